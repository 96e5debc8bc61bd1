// Channels, by both of the methods that take surveyed sections.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <array>

#include "support/models.hpp"
#include "support/started.hpp"
#include "thalweg/errors.hpp"

namespace thalweg::testing {
namespace {

/// One section at chainage 0, and the same `fall` lower at `length`. A point is offset, elevation,
/// n.
std::string prism(const std::vector<std::array<double, 3>>& points, double length, double fall) {
  std::string text = "chainage,offset,elevation,manning\n";
  for (const double share : {0.0, 1.0}) {
    for (const auto& [offset, elevation, manning] : points) {
      text +=
          fmt::format("{},{},{},{}\n", share * length, offset, elevation - share * fall, manning);
    }
  }
  return text;
}

class River : public ::testing::TestWithParam<std::string> {
protected:
  static std::vector<std::string> method(std::vector<std::string> overrides = {}) {
    overrides.push_back("scheme.method=" + GetParam());
    return overrides;
  }
};

// A main channel 10 m wide and 2 m deep between flood plains of 20 m, with 3 m of water in it.
const double compound_discharge =
    (30 * std::pow(30.0 / 14, 2.0 / 3) / 0.03 + 2 * 20 * std::pow(20.0 / 21, 2.0 / 3) / 0.06) *
    std::sqrt(0.001);
const std::string compound = prism({{0, 5, 0.06},
                                    {0, 2, 0.06},
                                    {20, 2, 0.03},
                                    {20, 0, 0.03},
                                    {30, 0, 0.03},
                                    {30, 2, 0.06},
                                    {50, 2, 0.06},
                                    {50, 5, 0.06}},
                                   2000, 2);

std::string compound_case(const std::string& outlet) {
  return fmt::format(R"(mesh: {{channel: {{sections: sections.csv, spacing: 100}}}}
boundaries: [{{at: upstream, type: discharge, value: {}}}, {{at: downstream, {}}}]
time: {{end: 8 h}})",
                     compound_discharge, outlet);
}

TEST_P(River, EveryOutletGivesTheNormalDepthOfACompoundSection) {
  for (const std::string& outlet :
       {std::string("type: normal, slope: 0.001"), std::string("type: free"),
        std::string("type: level, value: 1"),
        fmt::format("type: rating, value: [[-2, 0], [1, {}], [3, 300]]", compound_discharge)}) {
    const Started river(compound_case(outlet), method(), compound);
    EXPECT_LT(distance(river.finish()->field(Field::depth), 3), 0.003) << outlet;
    EXPECT_LT(distance(river->field(Field::discharge), compound_discharge), 1e-3) << outlet;
    EXPECT_LT(river.volume_error(), 1e-12);
  }
}

TEST_P(River, ASteadyStartHasItsLateralInflowAndStaysAsItIs) {
  const Started river(
      compound_case("type: normal, slope: 0.001"),
      method({"initial=steady", "inflows=[{at: {chainage: [900, 1100]}, discharge: 10}]",
              "time.end=600"}),
      compound);
  const std::vector<double> first = river->field(Field::depth);
  EXPECT_NEAR(river->field(Field::discharge).back(), compound_discharge + 10, 1e-4);
  EXPECT_LT(distance(river.finish()->field(Field::depth), first), 1e-5);
  EXPECT_NEAR(river->balance().inflows, 6000, 1e-8);
}

TEST_P(River, ASteadyStartWithNoWayOutIsAnError) {
  EXPECT_THROW(Started(compound_case("type: wall"), method({"initial=steady"}), compound),
               RunError);
}

TEST_P(River, AMirroredChannelGivesTheMirroredResult) {
  const auto posed = [](const char* x, const char* head, const char* foot) {
    return fmt::format(
        R"yaml(mesh: {{channel: {{x: [0, 40], cells: 80, width: "2 + sin({0} / 3)"}}}}
bed: "0.3 * exp(-({0} - 25)^2) - 0.01 * {0}"
friction: {{manning: 0.02}}
initial: {{depth: "{0} < 12 ? 1 : 0"}}
boundaries: [{{at: {1}, type: discharge, value: 0.5}}, {{at: {2}, type: level, value: -0.2}}]
time: {{end: 20}})yaml",
        x, head, foot);
  };
  const Started forward(posed("x", "upstream", "downstream"), method({"time.step=0.02"}));
  const Started backward(posed("(40 - x)", "downstream", "upstream"), method({"time.step=0.02"}));
  std::vector<double> depth = backward.finish()->field(Field::depth);
  std::reverse(depth.begin(), depth.end());
  // MAST breaks ties by the cells' numbers, and stops its solver at a tolerance.
  EXPECT_LT(distance(forward.finish()->field(Field::depth), depth),
            GetParam() == "mast" ? 5e-3 : 1e-9);
  EXPECT_GT(forward->balance().boundary_outflow, 1);
}

TEST_P(River, PoolsOnEitherSideOfADrySillKeepTheirLevels) {
  const Started river(R"(mesh: {channel: {x: [0, 10], cells: 10, width: "1 + x"}}
bed: "x == 5 ? 2 : 0"
initial: {level: "x < 5 ? 1.8 : 1.2"}
time: {end: 50})",
                      method());
  EXPECT_LT(river.finish().greatest(Field::max_speed), 1e-13);
}

TEST_P(River, WavesEnterAtTheirHeightAndLeave) {
  const Started river(R"yaml(mesh: {channel: {x: [0, 100], cells: 200}}
initial: {level: 1}
boundaries:
  - {at: upstream, type: wave, value: "1 + 0.02 * exp(-((t - 30) / 10)^2)"}
  - {at: downstream, type: free}
time: {end: 120})yaml",
                      method());
  EXPECT_NEAR(river.finish()->field(Field::max_level)[100], 1.02, 0.001);
  EXPECT_LT(distance(river->field(Field::level), 1), 2e-4);
}

TEST_P(River, ASupercriticalInflowKeepsItsDepthAndALowLevelIsAFreeFall) {
  const std::string flume = R"(mesh: {channel: {x: [0, 20], cells: 40}}
boundaries: [{at: upstream, type: discharge, value: 1, depth: 0.2}, {at: downstream, type: level, value: 0.1}]
time: {end: 200})";
  EXPECT_LT(distance(Started(flume, method()).finish()->field(Field::depth), 0.2), 1e-6);
  const Started slow(flume, method({"boundaries.0={at: upstream, type: discharge, value: 1}",
                                    "friction={manning: 0.03}"}));
  // The last cell's middle lies 0.25 m above the brink. Friction takes 2.6 mm of head on the way,
  // which the water has at 0.497 m, against the critical 0.467 m.
  EXPECT_NEAR(slow.finish()->field(Field::depth).back(), 0.497, 0.005);
  EXPECT_LT(slow->field(Field::froude).front(), 0.7);
}

INSTANTIATE_TEST_SUITE_P(Methods, River, ::testing::Values("catella", "mast"),
                         [](const auto& test) { return test.param; });

TEST(Sections, WallsOverhangsPoolsAndOvertoppingHaveTheirAreas) {
  // From the left: a wall, a floor at 0 under a ledge that overhangs it, a bar up to 2, and a pool
  // at 1.
  const std::string sections = prism(
      {{1, 3, 1}, {1, 2, 1}, {0, 1, 1}, {0, 0, 1}, {2, 0, 1}, {4, 2, 1}, {5, 1, 1}, {7, 3, 1}}, 10,
      0);
  for (const auto& [level, area, width] :
       {std::array{0.5, 1.125, 2.5}, {1.5, 4.25, 4.0}, {2.0, 6.5, 5.0}, {5.0, 24.0, 6.0}}) {
    const Started river(fmt::format("mesh: {{channel: {{sections: sections.csv}}}}\ninitial: "
                                    "{{level: {}}}\ntime: {{end: 1}}",
                                    level),
                        {}, sections);
    EXPECT_NEAR(river.finish()->field(Field::flow_area)[0], area, 1e-7);
    EXPECT_NEAR(river->field(Field::top_width)[0], width, 1e-7);
    EXPECT_NEAR(river->field(Field::level)[0], level, 1e-14);  // Found again from the area.
  }
}

TEST(Sections, GaugesAreReadAtTheirOwnChainage) {
  const Started river(
      compound_case("type: normal, slope: 0.001"),
      {"initial=steady", "output.gauges=[{name: a, chainage: 0}, {name: b, chainage: 1230}]"},
      compound);
  EXPECT_THAT(river->at_gauges(Field::level),
              ::testing::Pointwise(::testing::DoubleNear(0.003), {3.0, 1.77}));
}

/// A level flume whose width may change, between a shooting inflow and a tailwater.
struct Flume {
  double length, discharge, inflow_depth, tailwater, manning;
  std::string width;
  std::function<double(double)> width_at;

  /// Gradually varied flow, from one end as far as it stays clear of critical.
  std::vector<double> profile(bool from_inlet, int pieces) const {
    std::vector<double> depths(pieces + 1, std::nan(""));
    const double piece = (from_inlet ? length : -length) / pieces;
    double depth = from_inlet ? inflow_depth : tailwater;
    for (int done = 0; done <= pieces; ++done) {
      const int point = from_inlet ? done : pieces - done;
      const double x = length * point / pieces;
      const double area = width_at(x) * depth;
      const double squared_froude = discharge * discharge / (9.81 * area * area * depth);
      if (std::abs(1 - squared_froude) < 0.1) {
        break;
      }
      depths[point] = depth;
      const double slope = std::pow(manning * discharge / area, 2) /
                           std::pow(area / (width_at(x) + 2 * depth), 4.0 / 3);
      depth += (squared_froude * depth * (width_at(x + piece) / width_at(x) - 1) - slope * piece) /
               (1 - squared_froude);
    }
    return depths;
  }

  /// Where the two profiles have the same momentum function.
  double jump() const {
    constexpr int pieces = 20000;
    const std::vector<double> fast = profile(true, pieces);
    const std::vector<double> slow = profile(false, pieces);
    for (int point = 0; point <= pieces; ++point) {
      const double x = length * point / pieces;
      const auto thrust = [&](double depth) {
        return std::pow(discharge / width_at(x), 2) / depth + 9.81 * depth * depth / 2;
      };
      if (thrust(fast[point]) <= thrust(slow[point])) {
        return x;
      }
    }
    return std::nan("");
  }

  double computed_jump(const std::string& profile_option, int cells) const {
    const Started river(fmt::format(R"(mesh: {{channel: {{x: [0, {}], cells: {}, width: "{}"}}}}
friction: {{manning: {}}}
initial: steady
boundaries: [{{at: upstream, type: discharge, value: {}, depth: {}}}, {{at: downstream, type: level, value: {}}}]
scheme: {{profile: {}}}
time: {{end: 1}})",
                                    length, cells, width, manning, discharge, inflow_depth,
                                    tailwater, profile_option));
    const std::vector<double> froude = river->field(Field::froude);
    return length / cells *
           static_cast<double>(
               std::find_if(froude.begin(), froude.end(), [](double one) { return one < 1; }) -
               froude.begin());
  }
};

// Tests 2 and 3 of Catella, Paris and Solari (2008), with the cells that they use.
TEST(Jumps, StandWhereMomentumPutsThem) {
  const auto straight = [](double velocity, double depth, double tailwater) {
    return Flume{14,     0.46 * velocity * depth,    depth, tailwater, 0.014,
                 "0.46", [](double) { return 0.46; }};
  };
  const Flume divergent{
      2.5,
      0.0263,
      0.088,
      0.195,
      0.02,
      "min(0.46, max(0.155, 0.155 + 0.305 / 1.29 * (x - 0.65)))",
      [](double x) { return std::clamp(0.155 + 0.305 / 1.29 * (x - 0.65), 0.155, 0.46); }};
  for (const Flume& flume :
       {straight(3.831, 0.031, 0.265), straight(3.255, 0.024, 0.195), straight(3.578, 0.04, 0.286),
        straight(1.826, 0.064, 0.168), divergent}) {
    EXPECT_NEAR(flume.computed_jump("subsections", 50), flume.jump(), 1.5 * flume.length / 50)
        << flume.tailwater;
  }
}

TEST(Jumps, TheLogarithmicProfileHasMoreMomentumAndPushesThemOn) {
  const Flume flume{6, 0.0546, 0.031, 0.24, 0.014, "0.46", [](double) { return 0.46; }};
  EXPECT_GT(flume.computed_jump("logarithmic", 120), flume.computed_jump("subsections", 120));
}

}  // namespace
}  // namespace thalweg::testing
