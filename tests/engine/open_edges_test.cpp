// Open boundaries on a sea, across uneven roughness, and along a staircase.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "mesh/staircase.hpp"
#include "support/models.hpp"
#include "support/started.hpp"

namespace thalweg::testing {
namespace {

class OpenEdge : public ::testing::TestWithParam<std::string> {
protected:
  static std::vector<std::string> shape() { return {"mesh.rectangle.shape=" + GetParam()}; }
};

TEST_P(OpenEdge, RunOffNeitherDrainsNorFillsTheSea) {
  const Started coast(R"yaml(
mesh: {rectangle: {x: [0, 600], y: [0, 900], cells: [12, 18]}}
bed: "292 + 0.015 * y + cos(x / 70)"
friction: {manning: 0.03}
initial: {level: 300, velocity_y: -1e-6}
rain: [[0, 100], [1800, 0]]
boundaries: [{at: outline, type: free}]
time: {end: 2 h}
output: {gauges: [{name: sea, x: 310, y: 110}]})yaml",
                      shape());
  EXPECT_NEAR(coast.finish()->at_gauges(Field::level)[0], 300, 0.002);
}

TEST_P(OpenEdge, ACurrentInTheSeaDiesAwayByFriction) {
  const Started sea(R"(
mesh: {rectangle: {x: [0, 1000], y: [0, 1000], cells: [20, 20]}}
friction: {drag: 0.005}
initial: {depth: 5, velocity_x: 0.6, velocity_y: 0.8}
boundaries: [{at: outline, type: free}]
time: {end: 1000}
output: {gauges: [{name: middle, x: 510, y: 520}]})",
                    shape());
  // In an endless sea the speed is 1 / (1 + drag t / depth). A free side takes the surface beyond
  // it to slope as friction asks, which draws a little longer.
  const double over_exact = sea.finish()->at_gauges(Field::velocity_x)[0] / 0.3;
  EXPECT_GT(over_exact, 0.99);
  EXPECT_LT(over_exact, 1.25);
}

TEST_P(OpenEdge, WindTiltsABayAboutTheLevelOfTheSea) {
  for (const double wind : {15.0, -15.0}) {
    const Started bay(
        fmt::format("mesh: {{rectangle: {{x: [0, 200], y: [0, 2000], cells: [2, 20]}}}}\nbed: -4\n"
                    "friction: {{manning: 0.03}}\nphysics: {{wind: [0, {}], wind_drag: 0.002}}\n"
                    "initial: {{level: 0}}\nboundaries: [{{at: south, type: free}}]\n"
                    "time: {{end: 4 h}}\noutput: {{gauges: [{{name: head, x: 20, y: 1950}}]}}",
                    wind),
        shape());
    const double set_up = bay.model().physics.wind_stress.y * 1950 / (9.81 * 4);
    EXPECT_NEAR(bay.finish()->at_gauges(Field::level)[0] / set_up, 1, 0.05) << wind;
  }
}

TEST_P(OpenEdge, ARiverLeavesAtItsNormalDepthFromAnyStart) {
  for (const char* start : {"depth: 3", "depth: 0.1", "level: -0.1", "level: '3 - 0.001 * x'"}) {
    const Started river(
        fmt::format("mesh: {{rectangle: {{x: [0, 400], y: [0, 20], cells: [20, 1]}}}}\n"
                    "bed: -0.001 * x\nfriction: {{manning: 0.04}}\ninitial: {{{}}}\n"
                    "boundaries: [{{at: west, type: discharge, value: 20}}, {{at: east, type: "
                    "free}}]\ntime: {{end: 3 h}}",
                    start),
        shape());
    const double normal = std::pow(0.04 / std::sqrt(0.001), 0.6);
    EXPECT_LT(distance(river.finish()->field(Field::depth), normal), 0.01) << start;
  }
}

TEST_P(OpenEdge, ADischargeAndARatingAreSharedAsUniformFlowIs) {
  // 2 m of water on a smooth strip and a rough one, each 40 m wide.
  for (const char* law : {"manning", "drag"}) {
    const bool manning = law == std::string("manning");
    const auto speed = [&](double roughness) {
      return manning ? std::cbrt(4.0) * std::sqrt(0.0005) / roughness
                     : std::sqrt(9.81 * 2 * 0.0005 / roughness);
    };
    const double total = 2 * 40 * (speed(0.02) + speed(0.1));
    const Started river(
        fmt::format("mesh: {{rectangle: {{x: [0, 300], y: [0, 80], cells: [15, 4]}}}}\n"
                    "bed: 0.0005 * (300 - x)\nfriction: {{{}: 'y < 40 ? 0.02 : 0.1'}}\n"
                    "initial: {{depth: 2, velocity_x: 'y < 40 ? {} : {}'}}\n"
                    "boundaries: [{{at: west, type: discharge, value: {}}}, {{at: east, type: "
                    "rating, value: [[1, 0], [2, {}]]}}]\ntime: {{end: 1000}}\noutput: {{lines: "
                    "[{{name: inlet, line: [[0, 0], [0, 40]]}}, {{name: outlet, line: [[300, 0], "
                    "[300, 40]]}}]}}",
                    law, speed(0.02), speed(0.1), total, total),
        shape());
    for (const Passage& passage : river.finish()->passages()) {
      EXPECT_NEAR(passage.discharge / (2 * 40 * speed(0.02)), 1, 0.005) << law;
    }
  }
}

TEST_P(OpenEdge, NothingLeavesBelowARatingsTable) {
  const Started pond(R"(
mesh: {rectangle: {x: [0, 60], y: [0, 60], cells: [6, 6]}}
friction: {manning: 0.03}
initial: {level: 3.2}
boundaries: [{at: north, type: rating, value: [[3, 2], [4, 3]]}]
time: {end: 1 h})",
                     shape());
  pond.finish();
  EXPECT_NEAR(pond->balance().stored / 3600, 3, 0.02);
}

TEST_P(OpenEdge, AStaircaseLetsUniformFlowInAndOut) {
  for (const double degrees : {10.0, 27.0, 45.0, 70.0}) {
    // The channel runs along the grid, and the flow crosses its ends at an angle.
    const double skew = std::tan(degrees * std::numbers::pi / 180) / 2;
    const Started river(
        fmt::format("mesh: {{rectangle: {{x: [0, 400], y: [0, 80], cells: [80, 16]}}, within: 'x < "
                    "250.1 + {0} * y'}}\nbed: -0.002 * x\nfriction: {{manning: 0.03}}\n"
                    "initial: {{depth: 1, velocity_x: 1.49}}\nboundaries: [{{at: {{polygon: [[240, "
                    "0.1], [410, 0.1], [410, 79.9], [240, 79.9]]}}, type: normal, slope: 0.002}}, "
                    "{{at: west, type: discharge, value: {1}}}]\ntime: {{end: 500}}\n"
                    "output: {{gauges: [{{name: outlet, x: {2}, y: 41}}]}}",
                    skew, 80 * std::sqrt(0.002) / 0.03, 238 + 41 * skew),
        shape());
    EXPECT_NEAR(river.finish()->at_gauges(Field::depth)[0], 1, 0.1) << degrees;
  }
}

INSTANTIATE_TEST_SUITE_P(Shapes, OpenEdge, ::testing::Values("raster", "quads", "triangles"),
                         [](const auto& test) { return test.param; });

TEST(Staircase, HasTheNormalOfItsLineAndLeavesTrueCornersAlone) {
  for (const char* shape : {"raster", "quads"}) {
    for (const double degrees : {12.0, 27.0, 38.0, 45.0, 63.0}) {
      const Point normal{std::cos(degrees * std::numbers::pi / 180),
                         std::sin(degrees * std::numbers::pi / 180)};
      const Model model =
          Scratch()
              .read(fmt::format("mesh: {{rectangle: {{x: [0, 80], y: [0, 80], cells: [80, 80], "
                                "shape: {}}}, within: '{} * (x - 40) + {} * (y - 40) < 0.1'}}\n"
                                "boundaries: [{{at: outline, type: level, value: 0}}]\n"
                                "time: {{end: 1}}",
                                shape, normal.x, normal.y))
              .model;
      int checked = 0;
      for (const auto& [side, found] : staircase_normals(model)) {
        const Point place = model.origin() + model.centroid(side.first);
        EXPECT_GT(place.x + place.y, 20);
        if (std::hypot(place.x - 40, place.y - 40) < 25) {
          EXPECT_LT(std::abs(cross(found, normal)), 0.08) << shape << ' ' << degrees;
          ++checked;
        }
      }
      EXPECT_GT(checked, 48);
    }
  }
}

TEST(Staircase, AJetEntersItWithAllItsMomentum) {
  // 0.2 m at 5 m/s, across the diagonal of a square.
  const Started sheet(R"(
mesh:
  rectangle: {x: [0, 60], y: [0, 60], cells: [30, 30], shape: raster}
  within: "x + y > 59"
boundaries:
  - {at: outline, type: discharge, value: 84.85, depth: 0.2}
  - {at: north, type: free}
  - {at: east, type: free}
time: {end: 30}
output: {gauges: [{name: inlet, x: 31, y: 31}]})");
  sheet.finish();
  EXPECT_NEAR(sheet->at_gauges(Field::depth)[0], 0.2, 0.005);
  EXPECT_NEAR(sheet->at_gauges(Field::velocity_x)[0], 5 / std::sqrt(2), 0.1);
}

}  // namespace
}  // namespace thalweg::testing
