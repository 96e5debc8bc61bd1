#include <gmock/gmock.h>

#include <cmath>

#include "case/series.hpp"
#include "support/files.hpp"

namespace thalweg::testing {
namespace {

using ::testing::DoubleEq;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsNan;

/// Four cells in a row, with centroids at x = 0.5 to 3.5; what follows starts on line 3.
const std::string four_cells =
    "mesh: {rectangle: {x: [0, 4], y: [0, 1], cells: [4, 1]}}\ntime: {end: 10}\n";

TEST(Case, LayersApplyInOrderWithinTheirRegions) {
  const Scratch scratch;
  scratch.write("east.csv", "x,y\n2,-1\n5,-1\n5,2\n2,2\n");
  const Model model = scratch
                          .read(four_cells + R"yaml(
bed: x
initial:
  depth:
    - {value: "bed + y"}
    - {value: "sqrt(2 - x)^2", where: {circle: [1.5, 0.5, 0.6]}}
    - {add: 10, where: {polygon: east.csv}}
    - {add: [{value: 100, where: "x > 3"}], where: {polygon: [[0, 0], [9, 0], [9, 1], [0, 1]]}}
)yaml")
                          .model;
  EXPECT_THAT(model.initial.depth,
              ElementsAre(DoubleEq(1), DoubleEq(0.5), DoubleEq(13), DoubleEq(114)));
}

TEST(Case, ALevelThatFollowsTheBedIsADepth) {
  const InitialState initial =
      Scratch()
          .read(four_cells + "bed: x\ninitial: {level: 'max(1.2, bed + (x > 3) / 4)'}")
          .model.initial;
  EXPECT_THAT(initial.level, ElementsAre(1.2, 1.2, IsNan(), IsNan()));
  EXPECT_THAT(initial.depth, ElementsAre(0, 0, 0, 0.25));
}

TEST(Case, ExpressionsMeanWhatTheySay) {
  const Model model =
      Scratch()
          .read(four_cells + "bed: '-2^2 + log(exp(3)) + cos(pi) + (x >= 1 && x != 2 ? 10 : 0)'")
          .model;
  EXPECT_THAT(model.mesh.bed[0], DoubleEq(-2));
  EXPECT_THAT(model.mesh.bed[1], DoubleEq(8));
}

TEST(Case, AnExpressionInTimeIsTheSameWhateverTheEnd) {
  const auto inflow = [](const std::string& expression, double end) {
    return Scratch()
        .read(four_cells + "inflows: [{at: x > 0, discharge: " + expression + "}]",
              {"time.end=" + std::to_string(end)})
        .model.inflows[0]
        .discharge;
  };
  const Series brief = inflow("1 + sin(t^2)", 3.3);
  const Series longer = inflow("1 + sin(t^2)", 20);
  for (int sample = 0; sample < 250; ++sample) {
    const double time = 0.0137 * sample;
    EXPECT_EQ(brief.at(time), longer.at(time));
    EXPECT_NEAR(brief.at(time), 1 + std::sin(time * time), 2e-6);
  }
  // These make no sense after the end.
  EXPECT_NEAR(inflow("sqrt(10 - t)", 10).at(9), 1, 4e-6);
  EXPECT_EQ(inflow("10 - t", 10).knots.back().value, 0);
}

TEST(Case, OverridesSetAddAndRemove) {
  const Simulation simulation =
      Scratch().read(four_cells +
                         "initial: {depth: &one 1, velocity_x: *one}\nfriction: {manning: "
                         "1}\nboundaries: [{at: west, type: free}]",
                     {"time.end=2 h", "scheme.flux=roe", "boundaries[0].type=wall", "friction=null",
                      "initial.depth=3"});
  EXPECT_EQ(simulation.end_time, 7200);
  EXPECT_EQ(simulation.model.scheme.flux, Flux::roe);
  EXPECT_EQ(simulation.model.boundaries[0].type, BoundaryType::wall);
  EXPECT_EQ(simulation.model.friction.law, FrictionLaw::frictionless);
  EXPECT_EQ(simulation.model.initial.depth[0], 3);
  EXPECT_EQ(simulation.model.initial.velocity_x[0], 1);
}

TEST(Case, AFileIsLookedForBesideTheCaseAndThenInTheData) {
  const Scratch scratch;
  const auto file = scratch.write("study/case.yaml", four_cells + "output: {gauges: gauges.csv}");
  scratch.write("data/gauges.csv", "far,1,1");
  EXPECT_EQ(read_case(file, {{}, scratch / "data"}).model.gauges[0].name, "far");
  scratch.write("study/gauges.csv", "Y (cm);X (cm);Name\n50;250;near");
  const Gauge gauge = read_case(file, {{}, scratch / "data"}).model.gauges[0];
  EXPECT_EQ(gauge.name, "near");
  EXPECT_EQ(gauge.cell, 2);
}

TEST(Case, EveryFormOfSeriesGivesItsValues) {
  const Scratch scratch;
  scratch.write("flow.csv", "time (min),other,flow (l/s)\n0,9,0\n0.1,9,3000\n");
  scratch.write("bare.txt", "0 0\n0.1 3000\n");
  for (const std::string form :
       {"'min(t, 6) / 2'", "[[0, 0], [6, 3]]", "{file: flow.csv, column: Flow}",
        "{file: flow.csv, column: 3}", "{file: bare.txt, time_unit: min, unit: l/s}"}) {
    const Series series = scratch
                              .read(four_cells + "boundaries: [{at: west, type: discharge}]",
                                    {"boundaries.0.value=" + form})
                              .model.boundaries[0]
                              .value;
    EXPECT_THAT(series.at(1), DoubleNear(0.5, 1e-5)) << form;
    EXPECT_THAT(series.at(9), DoubleNear(3, 1e-5)) << form;
  }
}

TEST(Case, FaultsAreNamedWithFileLineAndCause) {
  const Scratch scratch;
  scratch.write("wide.csv", "time,a,b\n0,1,2\n");
  for (const auto& refused : std::vector<std::pair<std::string, std::string>>{
           {"frictoin: {manning: 1}", ":3: frictoin: unknown key. Did you mean 'friction'?"},
           {"friction:\n  manning: -1", ":4: friction.manning: may not be negative"},
           {"friction: {manning: 0,03}", "a number needs a decimal point"},
           {"friction: {manning: 1, chezy: 1}", "give only one of: manning, chezy"},
           {"friction: {strickler: 0}", "must be above 0"},
           {"bed: 1,5", "a number needs a decimal point"},
           {"bed: 1 < x < 2", "write a < x && x < b"},
           {"bed: x = 2", "write == to compare"},
           {"bed: z + 1", "the variables here are x, y, bed"},
           {"bed: 1 / x", "has no finite value at x = 0"},
           {"bed: 1\nbed: 2", ":4: bed: this key is given twice"},
           {"bed: &loop [{value: *loop}]", "nested more than"},
           {"bed: [1", "not valid YAML"},
           {"---\nbed: 1", "a second case starts here"},
           {"initial: {depth: 1, level: 1}", "give only one of"},
           {"initial: {depth: }", "initial.depth: expected"},
           {"scheme: {flux: reo}", "unknown value 'reo'"},
           {"scheme: {cfl: 2}", "at most 1"},
           {"scheme: {limiter: wbap, limit_at: vertices}", "limits at no point"},
           {"scheme: {limiter: lcd, fluxes_at: end_points}", "limited there too"},
           {"rain: -1", "may not be negative"},
           {"rain: [{value: 1, add: 2}]", "unknown key"},
           {"inflows: [{at: 'x > 9', discharge: 1}]", "no cell lies there"},
           {"infiltration: {green_ampt: {conductivity: 1, suction: 1, moisture_deficit: 30}}",
            "at most 1"},
           {"output: {lines: [{name: a, line: [[9, 9], [9, 8]]}]}",
            "does not pass between any cells"},
           {"output: {variables: [dept]}", "Did you mean 'depth'?"},
           {"crs: EPSG:4326", "a projected system in metres"},
           {"physics: {wind_drag: 1}", "the key 'wind' is missing"},
           {"boundaries: [{at: wets, type: free}]", "Did you mean 'west'?"},
           {"boundaries: [{at: {line: [[9, 9], [9, 8]]}, type: free}]",
            "no edge of the mesh's boundary lies there"},
           {"boundaries: [{at: west, type: free}, {at: west, type: wall}]",
            "later boundaries take all"},
           {"boundaries: [{at: west, type: free, value: 1}]",
            "no meaning for a boundary of type free"},
           {"boundaries: [{at: west, type: normal, slope: 1}]", "no uniform flow without friction"},
           {"boundaries: [{at: west, type: level, value: [[1, 0], [0, 0]]}]", "the time must rise"},
           {"boundaries: [{at: west, type: level, value: {file: wide.csv}}]",
            "say which with 'column'"},
           {"boundaries: [{at: west, type: rating, value: [[0, 1], [1, 0]]}]", "may not fall"},
           {"boundaries: [{at: west, type: level, value: 1, concentrations: {dye: 1}}]",
            "has no scalars"},
           {"scalars: [{name: depth}]", "is taken"},
           {"scalars: [{name: a, dispersion: {xx: 1, xy: 2, yy: 1}}]", "may not exceed"},
           {"output: {gauges: [{name: a, x: 5, y: 0}]}",
            "gauge 'a' at (5, 0) is outside the domain"},
           {"output: {gauges: [{name: a, x: 1, y: 0}, {name: a, x: 2, y: 0}]}",
            "a name of its own"},
           {"output: {gauges: absent.csv}", "there is no file"},
           {"output: {every: 0}", "expected a number above 0"}}) {
    const std::string message = refusal([&] { scratch.read(four_cells + refused.first); });
    EXPECT_THAT(message, HasSubstr(refused.second));
    EXPECT_THAT(message, ::testing::ContainsRegex("case.yaml:[34]: "));
  }
  EXPECT_THAT(refusal([&] { scratch.read(four_cells, {"schme.flux=roe"}); }),
              HasSubstr("--set schme: unknown key"));
  EXPECT_THAT(refusal([&] { scratch.read(four_cells, {"mesh.rectangle.cells=[1e9, 1e9]"}); }),
              HasSubstr("more than the limit"));
  EXPECT_THAT(refusal([&] { scratch.read(four_cells + "bad: 1", {"time.end=1"}); }),
              HasSubstr("case.yaml:3: bad"));
}

}  // namespace
}  // namespace thalweg::testing
