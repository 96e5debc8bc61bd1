// The exact solutions against SWASHES 1.05 (Delestre and others 2013), whose command for each table
// is given beside it.
#include <gtest/gtest.h>

#include <cmath>

#include "support/files.hpp"
#include "verify/steady_solution.hpp"

namespace thalweg::testing {
namespace {

using Samples = std::vector<std::array<double, 3>>;

/// Rows of x, depth and velocity.
template <class Solution>
void expect_samples(const Solution& at, const Samples& samples) {
  for (const auto& sample : samples) {
    EXPECT_NEAR(at(sample[0]).depth, sample[1], 1e-5 * sample[1]) << "x = " << sample[0];
    EXPECT_NEAR(at(sample[0]).velocity, sample[2], 1e-5 * sample[2]) << "x = " << sample[0];
  }
}

TEST(Exact, DamBreaks) {
  const auto dam = [](double tailwater) {
    return [solution = RiemannSolution({0.005, 0}, {tailwater, 0}, 9.81)](double x) {
      return solution.at((x - 5) / 6);
    };
  };
  // swashes 1 3 1 1 10, and swashes 1 3 1 2 10
  expect_samples(dam(0.001), {{3.5, 0.005, 0},
                              {4.5, 0.003137032, 0.09209268},
                              {5.5, 0.002539365, 0.1272793},
                              {6.5, 0.001, 0}});
  expect_samples(dam(0),
                 {{5.5, 0.001464722, 0.2032038}, {7.5, 7.82121e-06, 0.425426}, {8.5, 0, 0}});
}

TEST(Exact, RarefactionsKeepTheirInvariantsAndShocksTheirMass) {
  const double celerity = std::sqrt(9.81);
  EXPECT_NEAR(RiemannSolution({1, -5}, {1, 5}, 9.81).at(0).depth,
              std::pow(celerity - 2.5, 2) / 9.81, 1e-14);
  EXPECT_EQ(RiemannSolution({0.1, -3}, {0.1, 3}, 9.81).at(0.9).depth, 0);
  EXPECT_NEAR(RiemannSolution({0, 0}, {1, 0}, 9.81).at(0).velocity, -2 * celerity / 3, 1e-14);
  const RiemannSolution collision({1, 2}, {1, -2}, 9.81);
  const double shock = 2 / (collision.at(0).depth - 1);
  EXPECT_GT(collision.at(shock - 1e-9).depth, 1.5);
  EXPECT_EQ(collision.at(shock + 1e-9).depth, 1);
}

TEST(Exact, FlowOverABump) {
  const auto bump = [](double discharge, double outlet) {
    const auto bed = [](double x) { return std::max(0.0, 0.2 - 0.05 * std::pow(x - 10, 2)); };
    return [solution = SteadySolution(bed, 0, 25, discharge, outlet, 9.81)](double x) {
      return solution.at(x);
    };
  };
  // swashes 1 1 1 1 25, swashes 1 1 1 2 25 and swashes 1 1 1 3 25
  expect_samples(bump(4.42, 2),
                 {{0.5, 2, 2.21}, {9.5, 1.727941, 2.557958}, {11.5, 1.879581, 2.351587}});
  expect_samples(
      bump(1.53, 0.66),
      {{0.5, 1.014447, 1.508211}, {10.5, 0.5536538, 2.76346}, {12.5, 0.4057809, 3.770507}});
  expect_samples(
      bump(0.18, 0.33),
      {{0.5, 0.4137357, 0.4350603}, {11.5, 0.08039693, 2.238891}, {13.5, 0.33, 0.18 / 0.33}});
}

TEST(Exact, MacDonaldsBed) {
  const Mesh mesh = Scratch()
                        .read(R"yaml(
mesh: {rectangle: {x: [0, 1000], y: [0, 1], cells: [4, 1]}}
bed:
  macdonald:
    depth: "(4 / 9.81)^(1/3) * (1 + 0.5 * exp(-16 * (x / 1000 - 0.5)^2))"
    unit_discharge: 2
    manning: 0.033
time: {end: 1})yaml")
                        .model.mesh;
  // swashes 1 2 1 2 20000, which sums the slope to first order, at points 2.5 cm further east.
  const std::vector<double> expected{6.951959, 4.513186, 3.311563, 2.378863, 0};
  for (std::size_t node = 0; node < expected.size(); ++node) {
    EXPECT_NEAR(mesh.bed[node], expected[node], 5e-4);
  }
}

}  // namespace
}  // namespace thalweg::testing
