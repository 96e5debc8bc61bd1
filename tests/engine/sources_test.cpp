// Rain, inflows, infiltration and lines, on meshes and rasters alike.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "output/balance_table.hpp"
#include "support/files.hpp"
#include "support/models.hpp"

namespace thalweg::testing {
namespace {

class Sources : public ::testing::TestWithParam<std::string> {
protected:
  /// A closed basin of 200 m by 100 m.
  Engine& start(const std::string& rest, const std::vector<std::string>& overrides = {}) {
    engine_.reset();
    model_ = scratch
                 .read(fmt::format("mesh: {{rectangle: {{x: [0, 200], y: [0, 100], cells: [20, "
                                   "10], shape: {}}}}}\ntime: {{end: 2 d}}\n"
                                   "friction: {{manning: 0.05}}\n{}",
                                   GetParam(), rest),
                       overrides)
                 .model;
    engine_ = make_engine(model_, device_under_test());
    return *engine_;
  }

  /// Runs to `time`, and returns the volume that the basin has gained.
  static double gained(Engine& engine, double time) {
    const double before = engine.balance().stored;
    engine.advance_to(time);
    return engine.balance().stored - before;
  }

  static constexpr double area = 20000;
  Scratch scratch;

private:
  Model model_;
  std::unique_ptr<Engine> engine_;
};

TEST_P(Sources, DrizzleIsStoredAtAnyDatumAndPrecision) {
  for (const int datum : {0, 3000}) {
    for (const std::string precision : {"double", "single"}) {
      // A step brings a lake of 2 m less than its last digit in single precision.
      Engine& engine =
          start(fmt::format("bed: {0} + 0.015 * x\ninitial: {{level: {0} + 2}}\nrain: 0.2", datum),
                {"scheme.precision=" + precision});
      EXPECT_NEAR(gained(engine, 3600) / (2e-4 * area), 1, precision == "double" ? 1e-10 : 2e-3)
          << datum << ' ' << precision;
      EXPECT_NEAR(engine.balance().rain / (2e-4 * area), 1, 1e-12);
    }
  }
}

TEST_P(Sources, OneStormAtAnyIntervalGivesOneTotal) {
  for (const int minutes : {5, 60, 1440}) {
    std::string table = "time (min),rain (mm/h)\n";
    for (int minute = 0; minute < 1440; minute += minutes) {
      table += fmt::format("{},{}\n", minute, minutes == 1440 ? 1 : 2 * (minute / minutes % 2));
    }
    scratch.write("storm.csv", table + "1440,0\n");
    EXPECT_NEAR(gained(start("rain: {file: storm.csv}"), 1.1 * 86400), 0.024 * area, 1e-9)
        << minutes;
  }
}

TEST_P(Sources, RainOnDryGroundDoesNotStartWithOneHugeStep) {
  Engine& engine = start("bed: 0.1 * x\nrain: 50");
  const double step = engine.advance_towards(86400, 1).time;
  // The waves of the film that it brings cross less than a cell.
  EXPECT_LT(step * std::sqrt(9.81 * 0.05 / 3600 * step), 10);
}

TEST_P(Sources, RainFallsByRegionAndByGrid) {
  EXPECT_NEAR(gained(start("rain: [{value: 36, where: 'x < 50'}, {value: [[10, 72], [20, 0]], "
                           "where: 'x < 20'}]"),
                     100),
              3000 * 1e-3 + 2000 * 2e-4, 1e-12);
  const std::string header = "ncols 3\nnrows 1\nxllcorner -100\nyllcorner -20\ncellsize 150\n";
  scratch.write("radar9.asc", header + "36 0 999\n");
  scratch.write("radar10.asc", header + "0 72 999\n");
  const double expected = 60 * (5000 * 1e-5 + 15000 * 2e-5);
  EXPECT_NEAR(gained(start("rain: {grids: 'radar*.asc', every: 1 min}"), 500), expected, 1e-11);
  EXPECT_NEAR(gained(start("rain: {grids: [[0, radar9.asc], [60, radar10.asc]]}"), 120), expected,
              1e-11);
  EXPECT_NEAR(gained(start("rain: {grids: 'radar*.asc', every: 1 min}"), 60), 60 * 5000 * 1e-5,
              1e-11);
}

TEST_P(Sources, AnInflowOntoDryGroundStoresQTFromTheFirstStep) {
  Engine& engine = start(
      "bed: 0.01 * x\ninflows: [{at: {circle: [101, 52, 0.1]}, discharge: 3}, {at: {circle: [100, "
      "50, 25]}, discharge: 4}]");
  for (const int steps : {1, 1, 100}) {
    const double time = engine.advance_towards(1e5, steps).time;
    EXPECT_NEAR(engine.balance().stored / (7 * time), 1, 1e-14);
    EXPECT_NEAR(engine.balance().inflows / (7 * time), 1, 1e-14);
    EXPECT_LT(distance(engine.field(Field::max_depth), 0), 1);
  }
}

TEST_P(Sources, ConstantInfiltrationTakesItsRateUntilTheGroundIsDry) {
  Engine& engine = start("initial: {depth: 0.01}\ninfiltration: {rate: 5}");
  EXPECT_NEAR(gained(engine, 3600), -0.005 * area, 1e-10);
  engine.advance_to(3 * 3600);
  EXPECT_EQ(engine.balance().stored, 0);
  EXPECT_NEAR(engine.balance().infiltration, 0.01 * area, 1e-10);
}

TEST_P(Sources, APondSoaksAwayByGreenAndAmpt) {
  Engine& engine = start(
      "initial: {depth: 0.1}\ninfiltration: {green_ampt: {conductivity: 10, suction: 0.11, "
      "moisture_deficit: 0.3}}");
  const double soaked = -gained(engine, 3600) / area;
  // With the falling head, dF/dt = K (0.7 F + 0.063) / F, whose integral gives the time.
  const double hours = (soaked - 0.09 * std::log(1 + soaked / 0.09)) / (0.7 * 0.01);
  EXPECT_NEAR(hours, 1, 1e-3);
}

TEST_P(Sources, RainDilutesAndInflowsBringScalars) {
  Engine& engine = start(
      "initial: {depth: 0.1}\nscalars: [{name: salt, initial: 6}]\nrain: 100\ninflows: [{at: '1', "
      "discharge: 20000 / 36000, concentrations: {salt: 3}}]");
  const Balance first = engine.balance();
  engine.advance_to(3600);
  EXPECT_LT(distance(engine.field({Field::concentration, 0}), (6 + 0 + 3) / 3.0), 1e-10);
  EXPECT_LT(relative_volume_error(first, engine.balance()), 1e-13);
}

TEST_P(Sources, WhatCrossesALineIsWhatLiesBeyondIt) {
  Engine& engine = start(R"(
initial: {depth: "x < 60"}
output:
  lines:
    - {name: through centres, line: [[105, -5], [105, 105]]}
    - {name: backwards and bent, line: [[100, 100], [130, 50], [100, 0]]}
    - {name: ring, line: [[140, 20], [180, 20], [180, 80], [140, 80], [140, 20]]})");
  engine.advance_to(2e4);
  const auto passages = engine.passages();
  // By then the water stands 0.3 m deep everywhere; a line counts whole cells.
  EXPECT_NEAR(passages[0].volume, 0.3 * 95 * 100, 0.3 * 5 * 100 + 10);
  EXPECT_NEAR(passages[1].volume, -0.3 * 85 * 100, 0.3 * 200);
  EXPECT_NEAR(passages[2].volume, -0.3 * 40 * 60, 0.5);
}

INSTANTIATE_TEST_SUITE_P(Grids, Sources, ::testing::Values("raster", "triangles", "quads"),
                         [](const auto& test) { return test.param; });

TEST(Raster, DryTilesAreSkippedAndChangeNoBit) {
  const auto outcome = [](const std::string& film) {
    const Model model = Scratch()
                            .read(
                                "mesh: {rectangle: {x: [0, 512], y: [0, 256], cells: [512, 256], "
                                "shape: raster}}\ntime: {end: 1}\n"
                                "initial: {depth: 'x^2 + y^2 < 900 ? 1 : " +
                                film + "'}")
                            .model;
    const auto engine = make_engine(model, device_under_test());
    engine->advance_to(3);
    engine->field(Field::max_speed);
    return std::pair(engine->advance_to(10).cell_updates, engine->field(Field::depth));
  };
  const auto skipping = outcome("0");
  const auto everywhere = outcome("1e-100");
  EXPECT_LT(distance(skipping.second, everywhere.second), 1e-99);
  EXPECT_LT(skipping.first, everywhere.first / 10);
}

TEST(Raster, AWallOfBuildingsThrowsAWaveBackAsAnEdgeDoes) {
  const auto depth = [](const std::string& wall) {
    const Model model = Scratch()
                            .read(
                                "mesh: {rectangle: {x: [0, 60], y: [0, 1], cells: [120, 1], shape: "
                                "raster}}\ntime: {end: 1}\n"
                                "initial: {depth: 'x < 50', velocity_x: 2}",
                                {wall})
                            .model;
    const auto engine = make_engine(model, device_under_test());
    engine->advance_to(5);
    return engine->field(Field::depth)[90];
  };
  // The bore that stops 1 m of water at 2 m/s: 2 = (h - 1) sqrt(g (h + 1) / (2 h)).
  EXPECT_NEAR(depth("bed=10 * (x > 50)"), 1.7179, 2e-3);
  EXPECT_NEAR(depth("mesh.exclude=x > 50"), 1.7179, 2e-3);
}

}  // namespace
}  // namespace thalweg::testing
