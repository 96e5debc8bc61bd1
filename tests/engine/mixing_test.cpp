// Dispersion and eddy viscosity act only through the water that joins two cells.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "support/started.hpp"

namespace thalweg::testing {
namespace {

/// The greatest size of a field where `chosen(centroid)`.
double greatest_where(const Started& run, Field field, const std::function<bool(Point)>& chosen) {
  const std::vector<double> values = run->field(field);
  double greatest = 0;
  for (Index cell = 0; cell < run.model().cell_count(); ++cell) {
    const bool counts = chosen(run.model().origin() + run.model().centroid(cell));
    greatest = std::max(greatest, counts ? std::abs(values[cell]) : 0);
  }
  return greatest;
}

class Mixing : public ::testing::TestWithParam<std::string> {
protected:
  static std::vector<std::string> grid() {
    if (GetParam() == "local_steps") {
      return {"mesh.rectangle.shape=triangles", "scheme.local_steps=true"};
    }
    return {"mesh.rectangle.shape=" + GetParam()};
  }

  /// A bank along y = 12: a line of nodes, or a row of a raster's cells.
  static std::string bank(double height) {
    return fmt::format("bed: 'y > 11.5 && y < 13.5 ? {} : 0'\n", height);
  }
};

TEST_P(Mixing, DyeCrossesADrownedBankButNotADryOne) {
  const auto dye_behind = [](double height) {
    const Started run(bank(height) + R"(
mesh: {rectangle: {x: [0, 9], y: [0, 24], cells: [3, 12]}}
initial: {level: 1.5}
scalars: [{name: dye, initial: "y < 12 ? x : 0", dispersion: {xx: 0.5, xy: 0.2, yy: 0.5}}]
time: {end: 100})",
                      grid());
    return greatest_where(run.finish(), {Field::concentration, 0},
                          [](Point at) { return at.y > 12; });
  };
  EXPECT_EQ(dye_behind(1.6), 0);
  EXPECT_GT(dye_behind(1), 0.5);
}

TEST_P(Mixing, ACurrentDragsWaterBeyondADrownedBankButNotADryOne) {
  const auto speed_behind = [](double height) {
    // The waves from the ends do not reach the middle.
    const Started run(bank(height) + R"(
mesh: {rectangle: {x: [0, 400], y: [0, 24], cells: [100, 12]}}
physics: {eddy_viscosity: 0.5}
initial: {level: 1.5, velocity_x: "y < 12 ? 0.2 : 0"}
time: {end: 10})",
                      grid());
    return greatest_where(run.finish(), Field::velocity_x,
                          [](Point at) { return at.y > 14 && std::abs(at.x - 200) < 20; });
  };
  EXPECT_LT(speed_behind(2.5), 1e-4);
  EXPECT_GT(speed_behind(0.5), 0.01);
}

TEST_P(Mixing, ASheetOnAHillsideDispersesAsOnLevelGround) {
  // The sheet is far thinner than the fall across a cell, and creeps at 1 cm/s.
  const Started run(R"yaml(
mesh: {rectangle: {x: [0, 80], y: [0, 80], cells: [40, 40]}}
bed: 0.04 * x + 0.03 * y
friction: {manning: 0.5}
initial: {depth: 0.003}
scalars: [{name: dye, initial: "exp(-((x - 40)^2 + (y - 40)^2) / 50)", dispersion: 1}]
time: {end: 12.5})yaml",
                    grid());
  // The variance grows by 2 D t, from 25 m2 to 50.
  EXPECT_NEAR(run.finish().greatest({Field::concentration, 0}), 0.5, 0.02);
}

INSTANTIATE_TEST_SUITE_P(Grids, Mixing,
                         ::testing::Values("raster", "quads", "triangles", "local_steps"),
                         [](const auto& test) { return test.param; });

TEST(MixingOnRasters, NeitherDyeNorStressClimbsAWaterfall) {
  // The waves from the ends do not reach the middle.
  const Started run(R"(
mesh: {rectangle: {x: [0, 40], y: [0, 300], cells: [20, 60], shape: raster}}
bed: "x < 20 ? 5 : 0"
physics: {eddy_viscosity: 1}
initial: {level: "x < 20 ? 5.1 : 1", velocity_y: x > 20}
scalars: [{name: dye, initial: x > 20, dispersion: 2}]
time: {end: 10})");
  const auto above = [](Point at) { return at.x < 20 && std::abs(at.y - 150) < 20; };
  EXPECT_EQ(greatest_where(run.finish(), {Field::concentration, 0}, above), 0);
  EXPECT_LT(greatest_where(run, Field::velocity_y, above), 1e-9);
}

}  // namespace
}  // namespace thalweg::testing
