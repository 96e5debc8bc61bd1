// Ordinary problems that a method for rivers must get right, each with its value from hydraulics.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/models.hpp"
#include "support/started.hpp"

namespace thalweg::testing {
namespace {

class Ordinary : public ::testing::TestWithParam<std::string> {
protected:
  static Started start(const std::string& text, std::vector<std::string> overrides = {},
                       const std::string& sections = "") {
    overrides.push_back("scheme.method=" + GetParam());
    return Started(text, overrides, sections);
  }
};

double manning_discharge(double area, double perimeter, double manning, double slope) {
  return area * std::pow(area / perimeter, 2.0 / 3) * std::sqrt(slope) / manning;
}

/// A section of offsets and elevations at chainage 0, and the same 1 m lower at 1000 m.
std::string two_sections(const std::vector<std::pair<double, double>>& points) {
  std::string text = "chainage,offset,elevation\n";
  for (const int down : {0, 1}) {
    for (const auto& [offset, elevation] : points) {
      text += fmt::format("{},{},{}\n", 1000 * down, offset, elevation - down);
    }
  }
  return text;
}

std::string uniform_case(const std::string& inflow) {
  return fmt::format(R"(mesh: {{channel: {{sections: sections.csv, spacing: 100}}}}
friction: {{manning: 0.03}}
boundaries: [{{at: upstream, type: discharge, value: {}}}, {{at: downstream, type: normal, slope: 0.001}}]
time: {{end: 12 h}})",
                     inflow);
}

TEST_P(Ordinary, AFloodLeavesALevelPlainOfTheChannelsRoughness) {
  const double low = manning_discharge(8 * 1.2, 8 + 2 * 1.2, 0.03, 0.001);
  const Started river = start(
      uniform_case(fmt::format("[[0, {0}], [1800, 120], [3600, {0}]]", low)), {"initial=steady"},
      two_sections({{0, 1.5}, {150, 1.5}, {150, 0}, {158, 0}, {158, 1.5}, {400, 1.5}}));
  EXPECT_LT(distance(river->field(Field::depth), 1.2), 1e-3);
  EXPECT_GT(river.finish().least(Field::max_depth), 1.7);
  EXPECT_LT(distance(river->field(Field::depth), 1.2), 1e-3);
}

TEST(Conveyance, NeverFallsAsTheWaterRises) {
  // A ledge, a terrace and a plain behind a levee.
  const std::string sections = two_sections({{0, 2.1},
                                             {90, 2},
                                             {92, 2.4},
                                             {95, 0.5},
                                             {95.5, 0.5},
                                             {96, 0},
                                             {104, 0},
                                             {105, 1},
                                             {130, 1},
                                             {132, 3}});
  double before = 0;
  for (double discharge = 0.5; discharge < 200; discharge *= 1.15) {
    const Started river(uniform_case(fmt::format("{}", discharge)), {"initial=steady"}, sections);
    const double depth = river->field(Field::depth).front();
    EXPECT_LT(distance(river->field(Field::depth), depth), 1e-6) << discharge;
    // A second normal depth would show as a leap. In a wide channel the depth grows by 9%.
    EXPECT_TRUE(before == 0 || (depth > before && depth < 1.2 * before)) << discharge;
    before = depth;
  }
}

TEST_P(Ordinary, AHighTailwaterSendsAJumpUpAChute) {
  const std::string chute = R"yaml(mesh: {channel: {x: [0, 200], cells: 50}}
bed: "0.03 * (200 - x)"
friction: {manning: 0.02}
boundaries: [{at: upstream, type: discharge, value: 1}, {at: downstream, type: free}]
output: {gauges: [{name: outlet, chainage: 200}]}
time: {end: 1500})yaml";
  const auto level_under = [&](const std::string& outlet) {
    return start(chute, {"boundaries.1={at: downstream, " + outlet + "}"})
        .finish()
        ->at_gauges(Field::level)[0];
  };
  const auto normal_depth = [](double slope) { return std::pow(0.02 / std::sqrt(slope), 0.6); };
  EXPECT_NEAR(level_under("type: rating, value: [[1, 0], [1.8, 1], [2, 3]]"), 1.8, 0.01);
  EXPECT_NEAR(level_under("type: normal, slope: 1e-4"), normal_depth(1e-4), 0.01);
  // The sequent depth is 0.74 m.
  EXPECT_NEAR(level_under("type: rating, value: [[0, 0], [0.6, 1]]"), normal_depth(0.03), 0.01);
}

TEST_P(Ordinary, ANarrowsChokesAtItsCriticalHead) {
  for (const char* width : {"x == 50 ? 3 : 30", "min(30, 3 + abs(x - 50))"}) {
    const Started river =
        start(fmt::format(R"(mesh: {{channel: {{x: [0, 100], cells: 50, width: "{}"}}}}
initial: steady
boundaries: [{{at: upstream, type: discharge, value: 12}}, {{at: downstream, type: level, value: 1}}]
time: {{end: 60}})",
                          width));
    const double depth = river.finish()->field(Field::depth).front();
    const double head = depth + std::pow(12 / (30 * depth), 2) / (2 * 9.81);
    EXPECT_NEAR(head, 1.5 * std::cbrt(16 / 9.81), 0.02) << width;
  }
}

TEST_P(Ordinary, ASteadyStartFillsALakeThatWouldTakeAYear) {
  const Started river =
      start(R"yaml(mesh: {channel: {x: [0, 4000], cells: 40, width: "x < 3000 ? 5000 : 2"}}
bed: "0.001 * (4000 - x)"
friction: {manning: 0.03}
initial: steady
boundaries: [{at: upstream, type: discharge, value: 2}, {at: downstream, type: normal, slope: 0.001}]
time: {end: 1 d})yaml");
  const std::vector<double> depths = river->field(Field::depth);
  EXPECT_LT(distance(river.finish()->field(Field::depth), depths), 1e-8);
  EXPECT_NEAR(river->balance().boundary_outflow, 2 * 86400, 0.1);
}

TEST_P(Ordinary, ASteadyStartBetweenTwoLevelsHasManningsDischargeEitherWay) {
  for (const int way : {1, -1}) {
    const Started river = start(fmt::format(R"yaml(mesh: {{channel: {{x: [0, 1000], cells: 20}}}}
bed: "{} * (500 - x)"
friction: {{manning: 0.03}}
initial: steady
boundaries: [{{at: upstream, type: level, value: {}}}, {{at: downstream, type: level, value: {}}}]
time: {{end: 600}})yaml",
                                            0.001 * way, 2 + 0.5 * way, 2 - 0.5 * way));
    EXPECT_LT(distance(river.finish()->field(Field::discharge),
                       way * manning_discharge(2, 1, 0.03, 0.001)),
              1e-6);
  }
}

TEST_P(Ordinary, RainRunsOffAsTheKinematicWave) {
  const Started slope = start(R"yaml(mesh: {channel: {x: [0, 200], cells: 100}}
bed: "0.12 * (200 - x)"
friction: {manning: 0.05}
rain: 80
boundaries: [{at: downstream, type: free}]
time: {end: 1 h})yaml");
  const double discharge = 80 / 3.6e6 * 199;
  const double depth = std::pow(0.05 * discharge / std::sqrt(0.12), 0.6);
  EXPECT_NEAR(slope.finish()->field(Field::depth).back(), depth, 0.01 * depth);
  EXPECT_NEAR(slope.greatest(Field::max_speed), discharge / depth, 0.05 * discharge / depth);
}

TEST_P(Ordinary, AFilmSlidesAsGravityBids) {
  const Started film = start(R"yaml(mesh: {channel: {x: [0, 200], cells: 100}}
bed: "0.15 * (200 - x)"
initial: {depth: 0.004}
boundaries: [{at: downstream, type: free}]
time: {end: 5})yaml");
  EXPECT_NEAR(film.finish()->field(Field::velocity_x)[70], 9.81 * 0.15 * 5, 0.01);
}

TEST_P(Ordinary, AWaveRunsOntoDryLandAsCriticalFlow) {
  const Started shore = start(R"(mesh: {channel: {x: [0, 300], cells: 150}}
boundaries: [{at: upstream, type: wave, value: [[0, -1], [1e-3, 0.8]]}]
time: {end: 30})");
  const double volume = 30 * 0.8 * std::sqrt(9.81 * 0.8);
  EXPECT_NEAR(shore.finish()->balance().boundary_inflow, volume, 0.02 * volume);
}

INSTANTIATE_TEST_SUITE_P(Methods, Ordinary, ::testing::Values("catella", "mast"),
                         [](const auto& test) { return test.param; });

class ReflectedBore : public ::testing::TestWithParam<std::tuple<std::string, std::string>> {};

// A stream 1 m deep meets a wall. The jump conditions give the stream that raises each depth.
TEST_P(ReflectedBore, RunsAtTheSpeedOfTheJumpConditions) {
  const auto& [mesh, scheme] = GetParam();
  for (const double depth : {1.3, 2.5, 4.0}) {
    const double stream = (depth - 1) * std::sqrt(9.81 / 2 * (1 + 1 / depth));
    const Started flume(fmt::format(R"(mesh: {0}
scheme: {1}
initial: {{depth: 1, velocity_x: {2}}}
boundaries: [{{at: west, type: discharge, value: {2}, depth: 1}}]
time: {{end: 25}})",
                                    mesh, scheme, stream));
    const std::vector<double> depths = flume.finish()->field(Field::depth);
    double behind = 0;
    double highest = 0;
    for (Index cell = 0; cell < flume.model().cell_count(); ++cell) {
      behind += depths[cell] > (1 + depth) / 2 ? flume.model().area(cell) : 0;
      highest = std::max(highest, flume.model().centroid(cell).x < 90 ? depths[cell] : 0);
    }
    const double speed = stream / (depth - 1);
    EXPECT_NEAR(behind / 25, speed, 0.03 * speed) << depth;
    EXPECT_LT(highest - depth, 0.2 * (depth - 1)) << depth;
  }
}

const std::string line_of_cells = "{channel: {x: [0, 100], cells: 200}}";
const std::string strip_of_triangles =
    "{rectangle: {x: [0, 100], y: [0, 1], cells: [100, 1], shape: triangles}}";

INSTANTIATE_TEST_SUITE_P(Methods, ReflectedBore,
                         ::testing::Values(std::tuple{line_of_cells, "{method: catella}"},
                                           std::tuple{line_of_cells, "{method: mast, cfl: 0.5}"},
                                           std::tuple{line_of_cells, "{method: mast}"},
                                           std::tuple{line_of_cells, "{method: mast, cfl: 12}"},
                                           std::tuple{strip_of_triangles, "{method: mast}"},
                                           std::tuple{strip_of_triangles,
                                                      "{method: mast, cfl: 8, weight: 1}"}));

TEST(Tailwater, SendsAJumpUpAChuteInTwoDimensions) {
  for (const char* method : {"godunov", "roe-upwind", "mast"}) {
    for (const auto& [outlet, level] :
         {std::pair{"type: rating, value: [[1, 0], [1.8, 4], [2, 12]]", 1.8},
          {"type: normal, slope: 1e-4", std::pow(0.02 / 0.01, 0.6)}}) {
      const Started chute(fmt::format(R"yaml(
mesh: {{rectangle: {{x: [0, 120], y: [0, 4], cells: [30, 1], shape: triangles}}}}
bed: "0.03 * (120 - x)"
friction: {{manning: 0.02}}
boundaries: [{{at: west, type: discharge, value: 4}}, {{at: east, {}}}]
scheme: {{method: {}}}
output: {{gauges: [{{name: outlet, x: 117, y: 2}}]}}
time: {{end: 600}})yaml",
                                      outlet, method));
      EXPECT_NEAR(chute.finish()->at_gauges(Field::level)[0], level, 0.05) << method << outlet;
    }
  }
}

/// The normal depth of 30 m3/s on a slope of 0.001, in a section as HEC-RAS writes it.
double hec_ras_depth(const std::vector<std::pair<int, int>>& points,
                     const std::vector<std::pair<int, double>>& roughness,
                     const std::string& banks) {
  std::string text = "River Reach=river,reach\n";
  for (const int down : {0, 1}) {
    text += fmt::format("Type RM Length L Ch R = 1 ,{},1000,1000,1000\n#Sta/Elev= {}\n", 2 - down,
                        points.size());
    for (const auto& [offset, elevation] : points) {
      text += fmt::format("{:8}{:8}\n", offset, elevation + 1 - down);
    }
    text += fmt::format("#Mann= {} ,-1 , 0\n", roughness.size());
    for (const auto& [offset, manning] : roughness) {
      text += fmt::format("{:8}{:8}{:8}\n", offset, manning, 0);
    }
    text += "Bank Sta=" + banks + "\n";
  }
  const Scratch scratch;
  scratch.write("reach.g01", text);
  const Simulation simulation = scratch.read(R"(mesh: {channel: {sections: reach.g01, unit: m}}
initial: steady
boundaries: [{at: upstream, type: discharge, value: 30}, {at: downstream, type: normal, slope: 0.001}]
time: {end: 1})");
  return make_engine(simulation.model, device_under_test())->field(Field::depth).front();
}

TEST(HecRas, WallsAtBothBanksBelongToTheChannel) {
  const double depth = hec_ras_depth({{0, 6}, {20, 6}, {20, 0}, {28, 0}, {28, 6}, {50, 6}},
                                     {{0, 0.09}, {20, 0.025}, {28, 0.07}}, "20,28");
  EXPECT_NEAR(manning_discharge(8 * depth, 8 + 2 * depth, 0.025, 0.001), 30, 0.01);
}

TEST(HecRas, OnlyAChannelWithSteepSidesHasACompositeRoughness) {
  for (const int side : {2, 6}) {
    const int toe = 10 + 5 * side;
    const int bank = toe + 12 + 5 * side;
    const double depth =
        hec_ras_depth({{0, 5}, {10, 5}, {toe, 0}, {toe + 12, 0}, {bank, 5}, {bank + 10, 5}},
                      {{0, 0.1}, {10, 0.08}, {toe, 0.03}, {toe + 12, 0.08}, {bank, 0.1}},
                      fmt::format("10,{}", bank));
    const double slopes = 2 * depth * std::hypot(1, side);
    const double composite = std::pow(
        (12 * std::pow(0.03, 1.5) + slopes * std::pow(0.08, 1.5)) / (12 + slopes), 2.0 / 3);
    EXPECT_NEAR(side < 5
                    ? manning_discharge((12 + side * depth) * depth, 12 + slopes, composite, 0.001)
                    : manning_discharge(12 * depth, 12, 0.03, 0.001) +
                          manning_discharge(side * depth * depth, slopes, 0.08, 0.001),
                30, 0.01)
        << side;
  }
}

TEST(Spacing, ACheckpointsRulesKeepOneCellToAReach) {
  const Scratch scratch;
  scratch.write("sections.csv", "chainage,offset,elevation\n0,0,1\n0,90,1\n600,0,0\n600,9,0\n");
  const auto file =
      scratch.write("case.yaml", "mesh: {channel: {sections: sections.csv}}\ntime: {end: 1}");
  EXPECT_EQ(read_case(file, {{}, {}, 2}).model.cell_count(), 1);
  auto channel = *read_case(file).model.channel;
  EXPECT_FALSE(find_coarse_reach(channel));
  divide(channel, 200);
  EXPECT_EQ(find_coarse_reach(channel), 0);
}

TEST(Printed, ChokesOverABump) {
  const Started bump(R"yaml(mesh: {channel: {x: [0, 25], cells: 100}}
bed: "max(0, 0.2 - 0.05 * (x - 10)^2)"
initial: {level: 0.66}
boundaries: [{at: upstream, type: discharge, value: 1.53}, {at: downstream, type: level, value: 0.66}]
scheme: {assignment: printed, cfl: 0.5}
time: {end: 200})yaml");
  EXPECT_LT(distance(bump.finish()->field(Field::discharge), 1.53), 1e-6);
  // The depth whose head is that of critical flow on the crest.
  EXPECT_NEAR(bump->field(Field::depth).front(), 1.0144, 0.005);
  const Balance balance = bump->balance();
  EXPECT_LT(bump.volume_error(), 1e-12 + balance.clamped / balance.stored);
}

}  // namespace
}  // namespace thalweg::testing
