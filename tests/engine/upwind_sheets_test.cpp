// The method roe-upwind in water that is thin beside the bed's fall from cell to cell.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/models.hpp"
#include "support/started.hpp"

namespace thalweg::testing {
namespace {

/// A square of 60 m, or a channel of that length, that falls by `slope` at `angle` from x.
std::string hillside(const std::string& shape, int cells, double slope, double angle) {
  const std::string mesh =
      shape == "channel"
          ? fmt::format("channel: {{x: [0, 60], cells: {}}}", cells)
          : fmt::format("rectangle: {{x: [0, 60], y: [0, {}], cells: [{}, {}], shape: {}}}",
                        angle > 0 ? 60 : 120.0 / cells, cells, angle > 0 ? cells : 2, shape);
  return fmt::format(
      "mesh: {{{}}}\nbed: -{} * x - {} * y\nscheme: {{method: roe-upwind}}\ntime: {{end: 1}}\n"
      "boundaries: [{{at: {}, type: free}}{}]\n",
      mesh, slope * std::cos(angle), slope * std::sin(angle),
      shape == "channel" ? "downstream" : "east", angle > 0 ? ", {at: north, type: free}" : "");
}

/// Where the case has the cell.
Point place_of(const Started& run, Index cell) {
  return run.model().centroid(cell) + run.model().mesh.origin;
}

struct Storm {
  double slope;
  double manning;
  double rain;  ///< mm/h

  double depth_at(double distance) const {
    return std::pow(manning * rain / 3.6e6 * distance / std::sqrt(slope), 0.6);
  }
  std::vector<std::string> until_steady() const {
    return {fmt::format("friction={{manning: {}}}", manning), fmt::format("rain={}", rain),
            fmt::format("time.end={}", 3 * depth_at(85) * 3.6e6 / rain)};
  }
};

TEST(UpwindSheets, RainRunsOffAsTheKinematicWave) {
  // From a fall of one depth in a cell to one of 300, and Froude numbers from 0.05 to 2.
  for (const Storm storm : {Storm{0.005, 0.03, 60}, Storm{0.02, 0.25, 40}, Storm{0.03, 0.05, 15},
                            Storm{0.1, 0.02, 150}, Storm{0.3, 0.04, 30}}) {
    for (const char* shape : {"channel", "triangles", "irregular"}) {
      SCOPED_TRACE(fmt::format("{}, slope {}", shape, storm.slope));
      const Started run(hillside(shape, 20, storm.slope, 0), storm.until_steady());
      const std::vector<double> depth = run.finish()->field(Field::depth);
      for (Index cell = 0; cell < run.model().cell_count(); ++cell) {
        if (const double x = place_of(run, cell).x; x > 15) {
          // The depth a whole cell further on is greater by 0.6 dx / x.
          EXPECT_NEAR(depth[cell] / storm.depth_at(x), 1, 0.6 * 3 / x) << "x " << x;
        }
      }
      const double foot_speed = storm.rain / 3.6e6 * 60 / storm.depth_at(60);
      EXPECT_NEAR(run.greatest(Field::max_speed) / foot_speed, 1, 0.1);
      EXPECT_LT(run->balance().clamped, 1e-15 * run->balance().gains());
    }
  }
}

TEST(UpwindSheets, RainLeavesATurnedSlopeBySkewedCells) {
  const double angle = 0.6;
  for (const Storm storm : {Storm{0.01, 0.08, 50}, Storm{0.2, 0.03, 50}}) {
    const Started run(hillside("irregular", 15, storm.slope, angle), storm.until_steady());
    const std::vector<double> depth = run.finish()->field(Field::depth);
    for (Index cell = 0; cell < run.model().cell_count(); ++cell) {
      const Point place = place_of(run, cell);
      const double run_off = std::min(place.x / std::cos(angle), place.y / std::sin(angle));
      if (run_off > 30) {
        EXPECT_NEAR(depth[cell] / storm.depth_at(run_off), 1, 0.15) << place.x << ", " << place.y;
      }
    }
  }
}

TEST(UpwindSheets, AFilmSlidesAsFastAsGravityDrivesIt) {
  for (const auto& [slope, depth] : {std::pair{0.005, 1e-4}, {0.08, 0.01}, {0.3, 1e-5}}) {
    for (const auto& [shape, angle] :
         {std::pair{"channel", 0.0}, {"quads", 0.5}, {"irregular", 0.9}}) {
      const double end = std::sqrt(2 * 3 / (9.81 * slope));  // It slides 3 m.
      const Started film(
          hillside(shape, 30, slope, angle),
          {fmt::format("initial={{depth: {}}}", depth), fmt::format("time.end={}", end)});
      const std::vector<double> speed = film.finish()->field(Field::velocity_x);
      for (Index cell = 0; cell < film.model().cell_count(); ++cell) {
        if (const Point place = place_of(film, cell);
            place.x > 30 && (angle == 0 || place.y > 30)) {
          EXPECT_NEAR(speed[cell] / (9.81 * slope * std::cos(angle) * end), 1, 1e-3)
              << shape << ", slope " << slope;
        }
      }
    }
  }
}

TEST(UpwindSheets, UniformFlowIsLeftAsItIsAtAnyFall) {
  for (const double depth : {0.2, 0.04, 0.02, 0.01, 0.001}) {
    const double speed = std::cbrt(depth * depth) * std::sqrt(0.02) / 0.1;
    const Started river(hillside("irregular", 12, 0.02, 0),
                        {"friction={manning: 0.1}",
                         fmt::format("initial={{depth: {}, velocity_x: {}}}", depth, speed),
                         fmt::format("boundaries=[{{at: west, type: discharge, value: {}}}, "
                                     "{{at: east, type: normal, slope: 0.02}}]",
                                     10 * depth * speed),
                         fmt::format("time.end={}", 120 / speed)});
    EXPECT_LT(distance(river.finish()->field(Field::depth), depth), 1e-10 * depth) << depth;
    EXPECT_LT(distance(river->field(Field::velocity_x), speed), 1e-10 * speed) << depth;
  }
}

TEST(UpwindSheets, ACoarseRiverOnAVaryingSlopeKeepsItsDischarge) {
  // The bed falls by up to three depths in a cell.
  const Started river(R"yaml(mesh: {channel: {x: [0, 12000], cells: 24}}
bed: "-0.002 * x + 0.4 * sin(x / 900)"
friction: {manning: 0.035}
initial: {depth: 0.5}
boundaries: [{at: upstream, type: discharge, value: 0.4}, {at: downstream, type: normal, slope: 0.002}]
scheme: {method: roe-upwind}
time: {end: 3 d})yaml");
  EXPECT_LT(distance(river.finish()->field(Field::discharge), 0.4), 1e-12);
}

TEST(UpwindSheets, WaterThatDrainsAwayDoesNotRunAway) {
  for (const char* shape : {"quads", "triangles", "irregular"}) {
    for (const char* ground :
         {"bed: 0.6 * sin(x / 4) * cos(y / 5)", "bed: ((x - 25)^2 + (y - 20)^2) / 500",
          "bed: (x < 20) + 0.5 * (y > 22)", "friction: {manning: 0.03}"}) {
      const Started flood(fmt::format(R"(
mesh: {{rectangle: {{x: [0, 50], y: [0, 40], cells: [14, 11], shape: {}}}}}
{}
initial: {{depth: "x < 17 ? 0.7 : 0", velocity_x: 3}}
scheme: {{method: roe-upwind}}
time: {{end: 60}})",
                                      shape, ground));
      // Ritter's front, after the longest fall that there is.
      const auto [low, high] = std::ranges::minmax(flood.model().mesh.bed);
      const double fall = high - low;
      const double fastest = std::hypot(3 + 2 * std::sqrt(9.81 * 0.7), std::sqrt(2 * 9.81 * fall));
      EXPECT_LT(flood.finish().greatest(Field::max_speed), fastest) << shape << ", " << ground;
      EXPECT_LT(flood->balance().clamped, 1e-15 * flood->balance().stored);
    }
  }
}

}  // namespace
}  // namespace thalweg::testing
