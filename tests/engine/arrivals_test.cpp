// Water that comes from outside: its loads, and the steps in which it arrives.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "support/models.hpp"
#include "support/started.hpp"

namespace thalweg::testing {
namespace {

struct EngineSetting {
  std::string name;
  std::vector<std::string> overrides;
};

std::string name_of_setting(const ::testing::TestParamInfo<EngineSetting>& test) {
  return test.param.name;
}

const EngineSetting raster_setting{"raster", {"mesh.rectangle.shape=raster"}};
const EngineSetting quads_setting{"quads", {"mesh.rectangle.shape=quads"}};
const EngineSetting triangles_setting{"triangles", {"mesh.rectangle.shape=triangles"}};
const EngineSetting local_setting{"local_steps",
                                  {"mesh.rectangle.shape=irregular", "scheme.local_steps=true"}};
const EngineSetting upwind_setting{"upwind",
                                   {"mesh.rectangle.shape=triangles", "scheme.method=roe-upwind"}};
const EngineSetting mast_setting{"mast", {"mesh.rectangle.shape=triangles", "scheme.method=mast"}};

class Load : public ::testing::TestWithParam<EngineSetting> {};

TEST_P(Load, IsTheIntegralOfDischargeTimesConcentration) {
  // 0.1 t (80 - 2 t) from 0 to 30 s, and (12 - 0.3 t) (80 - 2 t) from there to 40 s.
  constexpr double load = 1800 + 200;
  for (const char* way :
       {"inflows: [{at: x < 90, discharge", "boundaries: [{at: west, type: discharge, value"}) {
    for (const double depth : {0.0, 0.4}) {
      const Started run(fmt::format(R"(
mesh: {{rectangle: {{x: [0, 600], y: [0, 180], cells: [8, 3]}}}}
friction: {{manning: 0.04}}
initial: {{depth: {}}}
scalars: [{{name: oil}}]
{}: [[0, 0], [30, 3], [40, 0]], concentrations: {{oil: [[0, 80], [40, 0]]}}}}]
time: {{end: 300}})",
                                    depth, way),
                        GetParam().overrides);
      const ScalarBalance oil = run.finish()->balance().scalars[0];
      EXPECT_NEAR(oil.inflow, load, 1e-12 * load) << way << depth;
      EXPECT_NEAR(oil.stored, load, 1e-12 * load) << way << depth;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Engines, Load,
                         ::testing::Values(raster_setting, triangles_setting, local_setting,
                                           upwind_setting),
                         name_of_setting);

class LateRain : public ::testing::TestWithParam<EngineSetting> {};

TEST_P(LateRain, CostsLittleMoreThanTheSameStormAtOnce) {
  const auto outcome = [](double start) {
    const Started run(fmt::format(R"(
mesh: {{rectangle: {{x: [0, 120], y: [0, 40], cells: [12, 4]}}}}
bed: 0.01 * x
friction: {{manning: 0.04}}
rain: [[{}, 45], [{}, 0]]
time: {{end: {}}})",
                                  start, start + 1200, start + 1800),
                      GetParam().overrides);
    EXPECT_NEAR(run.finish()->balance().stored, 0.015 * 4800, 1e-8);
    return std::pair(run->progress().steps, run.greatest(Field::max_depth));
  };
  const auto [steps, depth] = outcome(0);
  const auto [late_steps, late_depth] = outcome(30 * 86400);
  // Each dry step at least halves the wait.
  EXPECT_LT(late_steps, 1.05 * static_cast<double>(steps) + std::log2(30 * 86400));
  EXPECT_NEAR(late_depth / depth, 1, 0.02);
}

INSTANTIATE_TEST_SUITE_P(Engines, LateRain,
                         ::testing::Values(raster_setting, triangles_setting, local_setting,
                                           upwind_setting, mast_setting),
                         name_of_setting);

class DryGround : public ::testing::TestWithParam<EngineSetting> {};

TEST_P(DryGround, SleepsBesideAPondUntilWaterComes) {
  const std::string pond = R"(
mesh: {rectangle: {x: [0, 640], y: [0, 16], cells: [320, 8]}}
bed: "x > 10"
friction: {manning: 0.04}
initial: {level: 0.5}
time: {end: 32}
)";
  const Started alone(pond, GetParam().overrides);
  for (const char* source :
       {"rain: [[30, 3600]]", "inflows: [{at: '1', discharge: [[30, 0], [30, 10.24]]}]"}) {
    const Started run(pond + source, GetParam().overrides);
    const double before = run->balance().stored;
    EXPECT_LE(run->advance_to(29).cell_updates, 1.1 * alone->advance_to(29).cell_updates);
    EXPECT_NEAR(run.finish()->balance().stored - before, 0.002 * 640 * 16, 1e-9);
    EXPECT_NEAR(run->field(Field::depth).back(), 0.002, 1e-12);
  }
}

INSTANTIATE_TEST_SUITE_P(Engines, DryGround,
                         ::testing::Values(raster_setting, quads_setting, local_setting),
                         name_of_setting);

class Jet : public ::testing::TestWithParam<EngineSetting> {};

TEST_P(Jet, IsNowhereDeeperThanWhereItEntersADryFlume) {
  for (const char* discharge : {"3.6", "[[2, 0], [2, 3.6]]"}) {
    const Started run(fmt::format(R"(
mesh: {{rectangle: {{x: [0, 3], y: [0, 90], cells: [4, 60]}}}}
boundaries: [{{at: south, type: discharge, value: {}, depth: 0.08}}]
time: {{end: 4}})",
                                  discharge),
                      GetParam().overrides);
    EXPECT_NEAR(run.finish().greatest(Field::max_depth) / 0.08, 1, 0.1) << discharge;
  }
}

INSTANTIATE_TEST_SUITE_P(Engines, Jet,
                         ::testing::Values(raster_setting, quads_setting, triangles_setting,
                                           local_setting, upwind_setting, mast_setting),
                         name_of_setting);

TEST(JetInAChannel, HasTheSpeedThatItsSectionGives) {
  for (const std::string method : {"catella", "mast"}) {
    // 0.2 m deep, the notch has 0.2 m2 of its 10 m of width.
    const Started run(R"(
mesh: {channel: {sections: sections.csv, spacing: 1}}
boundaries: [{at: upstream, type: discharge, value: 2, depth: 0.2}]
time: {end: 3})",
                      {"scheme.method=" + method},
                      "chainage,offset,elevation\n0,0,1\n0,5,0\n0,10,1\n60,0,1\n60,5,0\n60,10,1\n");
    EXPECT_NEAR(run.finish().greatest(Field::max_depth) / 0.2, 1, 0.1) << method;
  }
}

TEST(LocalSteps, LeaveTheGreatestDepthsOfInflowsAndRainAsTheyAre) {
  const std::string spring = "inflows: [{at: {circle: [60, 45, 5]}, discharge: ";
  for (const std::string& source :
       {spring + "12}]", spring + "12}]\ninitial: {depth: 0.01}", spring + "[[25, 0], [25, 12]]}]",
        spring + "[[20, 0], [24, 30], [28, 0]]}]",
        spring + "4}, {at: {circle: [62, 45, 5]}, discharge: 8}]",
        std::string("rain: [[20, 900], [50, 0]]")}) {
    const auto greatest_depth = [&](const std::string& local) {
      const Started run(R"(
mesh: {rectangle: {x: [0, 120], y: [0, 90], cells: [28, 20], shape: irregular}}
bed: 0.004 * y
friction: {manning: 0.035}
time: {end: 60}
)" + source,
                        {"scheme.local_steps=" + local});
      return run.finish().greatest(Field::max_depth);
    };
    EXPECT_NEAR(greatest_depth("true") / greatest_depth("false"), 1, 0.1) << source;
  }
}

}  // namespace
}  // namespace thalweg::testing
