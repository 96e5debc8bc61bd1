// Each type of boundary on a channel that runs towards each point of the compass, and askew.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "support/files.hpp"
#include "support/models.hpp"

namespace thalweg::testing {
namespace {

/// The heading in degrees; from 360 on, the channel is a raster.
class Channel : public ::testing::TestWithParam<int> {
protected:
  /// 100 m by 6 m; `rest` is the remainder of the case, for a channel that runs east.
  Engine& start(const std::string& rest, std::vector<std::string> overrides = {}) {
    const bool on_raster = GetParam() >= 360;
    if (on_raster) {
      overrides.emplace_back(
          "mesh.rectangle={x: [0, 100], y: [0, 6], cells: [100, 4], shape: raster}");
    }
    engine_.reset();
    model_ = Scratch()
                 .read(
                     "mesh: {rectangle: {x: [0, 100], y: [0, 6], cells: [50, 3], shape: "
                     "irregular}}\ntime: {end: 1000}\n" +
                         rest,
                     overrides)
                 .model;
    for (int heading = 360; heading < GetParam(); heading += 90) {
      quarter_turn(model_);
    }
    if (!on_raster) {
      rotate(model_, angle());
    }
    engine_ = make_engine(model_, device_under_test());
    return *engine_;
  }

  std::vector<double> velocity_along() const {
    std::vector<double> along = engine_->field(Field::velocity_x);
    const std::vector<double> north = engine_->field(Field::velocity_y);
    for (std::size_t cell = 0; cell < along.size(); ++cell) {
      along[cell] = along[cell] * std::cos(angle()) + north[cell] * std::sin(angle());
    }
    return along;
  }

  /// 6 m3/s from the west down a slope of 1 in 500, onto a dry bed.
  void expect_uniform_flow(const std::string& friction, const std::string& outlet, double depth,
                           double tolerance = 1e-3) {
    Engine& engine =
        start(fmt::format("bed: -0.002 * x\nfriction: {}\nboundaries: [{{at: west, type: "
                          "discharge, value: 6}}, {{at: east, {}}}]",
                          friction, outlet));
    engine.advance_to(1500);
    EXPECT_LT(distance(engine.field(Field::depth), depth), tolerance * depth)
        << friction << ' ' << outlet;
    EXPECT_LT(distance(velocity_along(), 1 / depth), tolerance / depth)
        << friction << ' ' << outlet;
  }

  static double manning_depth() { return std::pow(0.03 / std::sqrt(0.002), 0.6); }

private:
  static double angle() { return GetParam() * std::numbers::pi / 180; }

  Model model_;
  std::unique_ptr<Engine> engine_;
};

TEST_P(Channel, ADischargeOntoADryBedBringsItsExactVolume) {
  for (const std::string stepping : {"hancock", GetParam() < 360 ? "rk4" : "hancock"}) {
    Engine& engine = start(
        "bed: 0.2 * abs(y - 2)\nboundaries: [{at: west, type: discharge, value: [[0, 0], [5, 0], "
        "[8.3, 4], [12, 1]]}]",
        {"scheme.stepping=" + stepping});
    engine.advance_to(20);
    EXPECT_NEAR(engine.balance().stored, 3.3 * 2 + 3.7 * 2.5 + 8, 1e-12);
    // It has run down the channel, and not been dropped at its head in a few long steps.
    EXPECT_LT(distance(engine.field(Field::max_depth), 0), 1);
  }
}

TEST_P(Channel, ADischargeBringsItsMomentum) {
  Engine& engine = start(
      "initial: {depth: 2, velocity_x: 1}\nboundaries: [{at: west, type: discharge, value: 12}, "
      "{at: east, type: discharge, value: -12}]");
  engine.advance_to(50);
  EXPECT_LT(distance(engine.field(Field::depth), 2), 1e-11);
  EXPECT_LT(distance(velocity_along(), 1), 1e-11);
}

TEST_P(Channel, ASupercriticalInflowKeepsItsDepthAndIgnoresALowTailwater) {
  for (const std::string outlet :
       {"type: free", "type: level, value: 0.3", "type: wave, value: -1"}) {
    Engine& engine =
        start("boundaries: [{at: west, type: discharge, value: 6, depth: 0.2}, {at: east, " +
              outlet + "}]");
    engine.advance_to(100);
    EXPECT_LT(distance(engine.field(Field::depth), 0.2), 1e-6) << outlet;
    EXPECT_LT(distance(velocity_along(), 5), 1e-5) << outlet;
  }
}

TEST_P(Channel, ATailwaterAboveTheSequentDepthDrownsASupercriticalInflow) {
  // The sequent depth of 0.2 m at 5 m/s is 0.91 m.
  Engine& engine = start(
      "initial: {depth: 0.2, velocity_x: 5}\nphysics: {eddy_viscosity: 1}\nboundaries: [{at: west, "
      "type: discharge, value: 6, depth: 0.2}, {at: east, type: level, value: 1.3}]");
  engine.advance_to(1500);
  EXPECT_LT(distance(engine.field(Field::depth), 1.3), 0.01);
}

TEST_P(Channel, ALowLevelLetsOutRittersDischarge) {
  Engine& engine = start("initial: {depth: 1}\nboundaries: [{at: east, type: level, value: -1}]");
  const double before = (engine.advance_to(15), engine.balance().losses());
  engine.advance_to(30);
  EXPECT_NEAR((engine.balance().losses() - before) / (15 * 6 * 8.0 / 27 * std::sqrt(9.81)), 1,
              0.005);
}

TEST_P(Channel, ARisingLevelFillsADryChannel) {
  Engine& engine = start(
      "bed: 0.005 * x\nfriction: {manning: 0.1}\nboundaries: [{at: west, type: level, value: [[0, "
      "-1], [600, 0.7], [900, 0.8]]}]");
  engine.advance_to(6000);
  EXPECT_LT(distance(engine.field(Field::level), 0.8), 2e-3);
}

TEST_P(Channel, AWaveEntersWithItsHeightAndItsReflectionLeaves) {
  Engine& engine = start(
      "initial: {level: 1}\nboundaries: [{at: west, type: wave, value: '1 + 0.001 * exp(-((t - 20) "
      "/ 5)^2)'}]");
  engine.advance_to(35);
  EXPECT_NEAR(distance(engine.field(Field::level), 1), 0.001, 2e-5);
  engine.advance_to(110);
  EXPECT_LT(distance(engine.field(Field::level), 1), 1e-5);
}

TEST_P(Channel, AWaveLeavesThroughAFreeBoundary) {
  Engine& engine = start(
      "initial: {level: '1 + 0.02 * exp(-((x - 50) / 10)^2)'}\nboundaries: [{at: west, type: "
      "free}, {at: east, type: free}]");
  engine.advance_to(500);
  EXPECT_LT(distance(engine.field(Field::level), 1), 0.001);
}

TEST_P(Channel, AFreeBoundaryOnDryLandLetsNoWaterIn) {
  Engine& engine = start(
      "bed: 0.01 * x\ninitial: {depth: 'x > 60 && x < 90'}\nboundaries: [{at: east, type: free}]");
  engine.advance_to(100);
  EXPECT_GT(engine.balance().losses(), 1);
  EXPECT_LT(engine.balance().gains(), 1e-9);
}

TEST_P(Channel, EveryOutletGivesUniformFlow) {
  const double level = manning_depth() - 0.2;
  expect_uniform_flow("{manning: 0.03}", "type: normal, slope: 0.002", manning_depth());
  expect_uniform_flow("{manning: 0.03}", "type: free", manning_depth(), 0.005);
  expect_uniform_flow("{manning: 0.03}", fmt::format("type: level, value: {}", level),
                      manning_depth());
  expect_uniform_flow(
      "{manning: 0.03}",
      fmt::format("type: rating, value: [[0, 0], [{}, 5], [{}, 7]]", level - 0.01, level + 0.01),
      manning_depth(), 0.01);
}

TEST_P(Channel, ASteepChannelLeavesItsNormalOutletSupercritically) {
  Engine& engine = start(
      "bed: -0.03 * x\nfriction: {manning: 0.03}\nboundaries: [{at: west, type: discharge, value: "
      "6, depth: 0.3493}, {at: east, type: normal, slope: 0.03}]");
  engine.advance_to(200);
  EXPECT_LT(distance(engine.field(Field::depth), std::pow(0.03 / std::sqrt(0.03), 0.6)), 2e-3);
}

TEST_P(Channel, EveryFrictionLawGivesItsNormalDepth) {
  const auto depth_for = [](double drag) { return std::cbrt(drag / (9.81 * 0.002)); };
  const std::string outlet = "type: normal, slope: 0.002";
  expect_uniform_flow("{strickler: 33.333333}", outlet, manning_depth());
  expect_uniform_flow("{chezy: 30}", outlet, depth_for(9.81 / 900));
  expect_uniform_flow("{drag: 0.01}", outlet, depth_for(0.01));
  double depth = 1;
  for (int round = 0; round < 50; ++round) {
    depth =
        depth_for(0.2044 / std::pow(std::log(1.72e-6 + std::pow(0.1 / (14.8 * depth), 1.11)), 2));
  }
  expect_uniform_flow("{haaland: 0.1}", outlet, depth);
}

TEST_P(Channel, AnInflowBringsItsConcentration) {
  Engine& engine = start(
      "scalars: [{name: salt, initial: 5}, {name: dye}]\ninitial: {depth: 1, velocity_x: 1}\n"
      "boundaries: [{at: west, type: discharge, value: 6, concentrations: {dye: [[0, 0], [10, "
      "2]]}}, {at: east, type: free}]");
  engine.advance_to(200);
  EXPECT_LT(distance(engine.field({Field::concentration, 0}), 0), 1e-6);
  EXPECT_LT(distance(engine.field({Field::concentration, 1}), 2), 1e-6);
  EXPECT_NEAR(engine.balance().scalars[1].inflow, 6 * (10 + 2 * 190), 1e-9);
}

INSTANTIATE_TEST_SUITE_P(Heading, Channel,
                         ::testing::Values(0, 90, 180, 270, 31, 360, 450, 540, 630),
                         ::testing::PrintToStringParamName());

}  // namespace
}  // namespace thalweg::testing
