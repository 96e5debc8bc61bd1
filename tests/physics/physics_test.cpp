// The pointwise functions, on scalars and on packs.
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "physics/boundary.hpp"
#include "physics/find_root.hpp"
#include "physics/friction.hpp"
#include "physics/limiter.hpp"
#include "physics/vfr.hpp"
#include "portable/transpose.hpp"

namespace thalweg::kernels {
namespace {

constexpr double gravity = 9.81;

template <class Real>
class Packs : public ::testing::Test {};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Packs, Precisions);

TYPED_TEST(Packs, RecordsAreTransposedBothWays) {
  using Value = Pack<TypeParam>;
  constexpr int lanes = lanes_of<Value>;
  std::vector<Record<TypeParam>> from(lanes);
  std::vector<Record<TypeParam>> to(lanes);
  for (int number = 0; number < 4 * lanes; ++number) {
    from[number / 4].numbers[number % 4] = static_cast<TypeParam>(number);
  }
  const auto columns = load_records<Value>([&](int number) -> auto& { return from[number]; });
  store_records(
      [&](int number) -> auto& { return to[lanes - 1 - number]; }, columns);
  for (int number = 0; number < 4 * lanes; ++number) {
    EXPECT_EQ(lane(columns[number % 4], number / 4), number);
    EXPECT_EQ(to[lanes - 1 - number / 4].numbers[number % 4], number);
  }
}

TYPED_TEST(Packs, TheInverseCubeRootIsRightToRoundOff) {
  for (int step = -3000; step < 3000; ++step) {
    const auto number = static_cast<TypeParam>(std::pow(10, step / 100.1));
    const double exact = 1 / std::cbrt(static_cast<double>(number));
    ASSERT_NEAR(inverse_cube_root(number) / exact, 1, 4 * epsilon<TypeParam>());
    ASSERT_NEAR(lane(inverse_cube_root(Pack<TypeParam>(number)), 1) / exact, 1,
                4 * epsilon<TypeParam>());
  }
}

TEST(Vfr, IsExactWhereThePaperIsNot) {
  // Over heights (0, 0, 1), the integral of (0.5 - z) 2 (1 - z) from 0 to 0.5.
  EXPECT_DOUBLE_EQ(Facet<double>(0, 0, 1).pool(0.5).depth, 5.0 / 24);
  EXPECT_DOUBLE_EQ(Facet<double>(1, 0, 0).pool(0.5).wet_share, 0.75);
  EXPECT_DOUBLE_EQ(Facet<double>(1, 2, 0).pool(0.5).depth, 0.125 / 6);
  EXPECT_DOUBLE_EQ(Facet<double>(1, 1, 1).pool(1.5).depth, 0.5);
  EXPECT_DOUBLE_EQ(edge_depth(0.5, 1.0, 0.0), 0.125);
}

TEST(Vfr, AQuadrilateralUnderAPlaneHoldsAWedge) {
  const Basin<double, 4> basin({{-1, 1, 1, -1}}, {{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}});
  for (const double height : {1e-5, 0.3, 1.0, 1.9}) {
    EXPECT_NEAR(basin.depth_at(height - 1) / (height * height / 4), 1, 1e-10);
  }
}

TEST(Vfr, ACellIsPartlyWetRightUpToItsHighestCorner) {
  const auto check = [](const auto& basin) {
    for (int power = 2; power < 50; ++power) {
      const double depth = 0.5 - std::ldexp(1.0, -power);
      EXPECT_LT(basin.surface_at(depth, depth), depth) << power;
      EXPECT_LT(basin.surface_at(depth, 0), depth) << power;
    }
    EXPECT_EQ(basin.surface_at(0.5, 0), 0.5);
  };
  check(Basin<double, 3>({{-0.375, -0.125, 0.5}}, {}));
  check(Basin<double, 4>({{-0.5, 0, 0.5, 0}}, {{{0, 0}, {1, 0}, {1, 1}, {0, 1}}}));
}

TEST(Vfr, IsInvertedFromAnyGuess) {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> random(0, 1);
  for (int trial = 0; trial < 20000; ++trial) {
    const double a = random(engine);
    const double b = trial % 5 == 0 ? a : random(engine);
    const double c = random(engine);
    const double d = trial % 7 == 0 ? b : random(engine);
    const auto check = [&](const auto& basin, double lowest) {
      const double surface = lowest + std::pow(10, -6 * random(engine));
      ASSERT_NEAR(basin.surface_at(basin.depth_at(surface), 3 * random(engine) - 1.5), surface,
                  1e-14);
    };
    const double mean = (a + b + c) / 3;
    check(Basin<double, 3>({{a - mean, b - mean, c - mean}}, {}), std::min({a, b, c}) - mean);
    const double hub = (a + b + c + d) / 4;
    check(Basin<double, 4>({{a - hub, b - hub, c - hub, d - hub}},
                           {{{0, 0}, {1, 0}, {1, 1}, {0, 1}}}),
          std::min({a, b, c, d}) - hub);
  }
}

using Solver = FaceFlux<double> (*)(const FaceState<double>&, const FaceState<double>&,
                                    const double&);
class Riemann : public ::testing::TestWithParam<Solver> {};

TEST_P(Riemann, GivesTheUpwindFluxInUniformAndSupercriticalFlow) {
  for (const auto& [left, right] :
       {std::pair<FaceState<double>, FaceState<double>>{{2, 1, 3}, {2, 1, 3}},
        {{1, 9, 2}, {1.2, 8, -1}}}) {
    const FaceFlux<double> flux = GetParam()(left, right, gravity);
    EXPECT_NEAR(flux.volume, left.h * left.u, 1e-14);
    EXPECT_NEAR(flux.normal_left, left.h * left.u * left.u, 1e-13);
    EXPECT_NEAR(flux.tangential, left.h * left.u * left.v, 1e-13);
  }
}

TEST_P(Riemann, IsSymmetricAndConservative) {
  std::mt19937 engine(2);
  std::uniform_real_distribution<double> random(-5, 5);
  for (int trial = 0; trial < 1000; ++trial) {
    const FaceState<double> left{std::abs(random(engine)), random(engine), random(engine)};
    const FaceState<double> right{std::max(random(engine), 0.0), random(engine), random(engine)};
    const FaceFlux<double> flux = GetParam()(left, right, gravity);
    const FaceFlux<double> back =
        GetParam()({right.h, -right.u, right.v}, {left.h, -left.u, left.v}, gravity);
    ASSERT_NEAR(flux.volume, -back.volume, 1e-11);
    ASSERT_NEAR(flux.normal_left, back.normal_right, 1e-11);
    ASSERT_NEAR(flux.tangential, -back.tangential, 1e-11);
    ASSERT_NEAR(flux.normal_left + gravity / 2 * square(left.h),
                flux.normal_right + gravity / 2 * square(right.h), 1e-11);
  }
}

TEST_P(Riemann, KeepsAShearLayerAndBreaksUpAnExpansionShock) {
  EXPECT_EQ(GetParam()({1, 0, 2}, {1, 0, -2}, gravity).tangential, 0);
  // A standing jump the wrong way round; the true rarefaction passes more water.
  const double discharge = std::sqrt(3 * gravity);
  EXPECT_GT(GetParam()({2, discharge / 2, 0}, {1, discharge, 0}, gravity).volume, 1.05 * discharge);
}

INSTANTIATE_TEST_SUITE_P(Solvers, Riemann, ::testing::Values(&hllc<false, double>, &roe<double>),
                         [](const auto& test) { return test.index == 0 ? "hllc" : "roe"; });

TEST(Limiters, KeepAPlaneAndFlattenAnExtreme) {
  const Array<double, 4> changes{{1, 0, -1, 0}};
  const Array<bool, 4> inner{{true, true, true, true}};
  EXPECT_EQ(barth_jespersen<double>(Array<double, 4>{{2, 0, -2, 0}}, changes, 1), 1);
  EXPECT_EQ(barth_jespersen<double>(Array<double, 4>{{3.5, 0, -0.5, 0}}, changes, 1), 0.5);
  EXPECT_EQ(barth_jespersen<double>(Array<double, 4>{{5, 0, 1, 0}}, changes, 1), 0);
  EXPECT_EQ(limited_central_difference(Array<double, 4>{{2, 0, -2, 0}}, changes, inner), 1);
  EXPECT_NEAR(limited_central_difference(Array<double, 4>{{3.5, 0, -0.5, -9}}, changes, inner), 0.5,
              1e-5);
  EXPECT_DOUBLE_EQ(wbap(Array<double, 4>{{1, 1, 1, 1}}, inner), 1);
  EXPECT_DOUBLE_EQ(wbap(Array<double, 4>{{0.5, 1, 1, 1}}, inner), std::sqrt(9.0 / 12));
  EXPECT_NEAR(wbap(Array<double, 4>{{-1, 1, 1, 1}}, inner), 0, 1e-14);
}

TEST(Friction, ASteadyFlowDoesNotDependOnTheStep) {
  const double resistance = resistance_of(true, gravity * square(0.1), 0.008);
  EXPECT_NEAR(resistance, gravity * 0.01 / std::pow(0.008, 4.0 / 3), 1e-12);
  for (const double step : {1e-3, 1.0, 1e3}) {
    const double pushed = 0.2 + step * resistance * square(0.2);
    EXPECT_NEAR(friction_factor(resistance, pushed, step) * pushed, 0.2, 1e-14);
  }
}

TEST(Friction, HaalandsTwoBranchesMeet) {
  EXPECT_NEAR(haaland_drag(0.1999, 1.0, 1.0) / haaland_drag(0.2001, 1.0, 1.0), 1, 0.03);
  // A smooth pipe at a Reynolds number of 4e5 has a Darcy factor of 0.0137 (Moody 1944).
  EXPECT_NEAR(8 * haaland_drag(0.0, 0.1, 1.0), 0.0137, 3e-4);
}

TEST(Characteristics, KeepTheOutgoingInvariant) {
  const Characteristics<double> waves({1, 0.3, 0}, gravity);
  for (const double inflow : {-0.8, 0.0, 0.5, 3.0}) {
    const FaceFlux<double> flux = waves.with_inflow(inflow, 0);
    EXPECT_NEAR(flux.volume, -inflow, 1e-14);
    // From u + 2c and |u| + c, the state on the boundary.
    const double invariant = 0.3 + 2 * std::sqrt(gravity);
    const double c = inflow > 0 ? (flux.speed + invariant) / 3 : invariant - flux.speed;
    if (flux.speed > 0.3 + std::sqrt(gravity)) {
      EXPECT_NEAR(square(c) / gravity * (invariant - 2 * c), -inflow, 1e-12);
    }
  }
}

/// The tail of a wave in still water gives such forces.
TEST(FindRoot, FindsARootOfAnySize) {
  for (int power = -300; power <= 3; power += 3) {
    const double root = std::pow(10.0, power);
    for (const double guess : {0.0, root / 7, 1.0}) {
      const double found = find_root([&](double x) { return 111 * (root - x) * (1 + x); }, guess);
      EXPECT_NEAR(found, root, 1e-10 * root + 1e-18) << guess;
    }
  }
}

}  // namespace
}  // namespace thalweg::kernels
