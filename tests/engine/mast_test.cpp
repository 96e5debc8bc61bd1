// MAST on triangles.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/models.hpp"
#include "support/started.hpp"
#include "thalweg/errors.hpp"

namespace thalweg::testing {
namespace {

const std::string islands = R"yaml(
mesh: {rectangle: {x: [0, 12], y: [0, 10], cells: [18, 15], shape: irregular}}
bed: "1000 + sin(x) * cos(y)"
friction: {manning: 0.03}
initial: {level: 1000.3}
scheme: {method: mast}
time: {end: 60}
)yaml";
const std::string breach = "initial.level='x < 4 ? 1002 : 0'";

TEST(Mast, StillWaterWithIslandsStaysStill) {
  const Started lake(
      islands, {"boundaries=[{at: west, type: level, value: 1000.3}, {at: east, type: free}]"});
  EXPECT_LT(lake.finish().greatest(Field::max_speed), 1e-10);
  EXPECT_EQ(lake.least(Field::depth), 0);
}

TEST(Mast, APondBesideAFloodStaysStill) {
  const Started basins(islands, {"bed='abs(x - 6) < 1.5 ? 1005 : 1000 + 0.1 * sin(x) * cos(y)'",
                                 "initial.level='x < 2 ? 1002 : 1001'", "time.end=5"});
  const std::vector<double> speeds = basins.finish()->field(Field::max_speed);
  double in_pond = 0;
  for (Index cell = 0; cell < basins.model().cell_count(); ++cell) {
    const double x = (basins.model().origin() + basins.model().centroid(cell)).x;
    in_pond = std::max(in_pond, x > 6 ? speeds[cell] : 0);
  }
  EXPECT_GT(basins.greatest(Field::max_speed), 1);
  EXPECT_LT(in_pond, 1e-10);
}

TEST(Mast, IsStableAndConservativeAtACourantNumberOfTen) {
  // Volume is kept however rough the solves are.
  for (const bool rough : {false, true}) {
    const Started flood(islands, {breach, "scheme.cfl=10",
                                  rough ? "scheme.tolerance=0.3" : "title=fine", "rain=200"});
    for (int second = 1; second <= 6; ++second) {
      flood->advance_to(10 * second);
      ASSERT_GE(flood.least(Field::depth), 0);
    }
    EXPECT_GT(flood.statistic("greatest_courant"), 9.5);
    EXPECT_LT(flood.volume_error(), 1e-13);
    // Ritter's front, for the whole fall of 3 m.
    EXPECT_TRUE(rough || flood.greatest(Field::max_speed) < 2 * std::sqrt(9.81 * 3));
  }
}

TEST(Mast, ASolveThatDoesNotConvergeIsAnErrorWithItsResidual) {
  const Started flood(islands, {breach, "scheme.iterations=2"});
  EXPECT_THAT([&] { flood.finish(); },
              ::testing::ThrowsMessage<RunError>(::testing::HasSubstr("relative residual is")));
}

/// A sixtieth of a wavelength long, so all its level follows the tide.
const std::string tidal_bay = R"yaml(
mesh: {rectangle: {x: [0, 6000], y: [0, 2000], cells: [45, 15], shape: irregular}}
bed: "-10 + 0.0012 * x + 3 * ((y - 1000) / 1000)^2"
friction: {manning: 0.025}
initial: {level: 1}
boundaries: [{at: west, type: level, value: "cos(2 * pi * t / 44000)"}]
scheme: {method: mast}
time: {end: 33000}
)yaml";

TEST(Mast, ATideDoesNotLagAtLongSteps) {
  const Started tide(tidal_bay, {"scheme.cfl=30"});
  // It is rising through its mean, by 14 mm in half a step.
  EXPECT_LT(distance(tide.finish()->field(Field::level), 0), 0.01);
}

TEST(Mast, TheResidualOfTheSolveDoesNotGrowAtLongSteps) {
  const Started usual(tidal_bay, {"scheme.cfl=40"});
  const Started exact(tidal_bay, {"scheme.cfl=40", "scheme.tolerance=1e-8"});
  const double speed = exact.finish().greatest(Field::max_speed);
  EXPECT_NEAR(usual.finish().greatest(Field::max_speed), speed, 0.1 * speed);
}

TEST(Mast, ASteadyFlowKeepsItsPotential) {
  const Started river(R"yaml(
mesh: {rectangle: {x: [0, 100], y: [0, 12], cells: [20, 3], shape: irregular}}
bed: "0.002 * (100 - x)"
friction: {manning: 0.03}
boundaries: [{at: west, type: discharge, value: 12}, {at: east, type: free}]
scheme: {method: mast}
time: {end: 900})yaml");
  const auto iterations_until = [&](double time) {
    river->advance_to(time);
    return river.statistic("potential_iterations") * static_cast<double>(river->progress().steps);
  };
  const double early = iterations_until(600);
  EXPECT_GT(early, 0);
  EXPECT_NEAR(iterations_until(900), early, 0.5);
}

TEST(Mast, TheLevelSettlesOnASteepPieceOfARating) {
  for (const char* courant : {"scheme.cfl=3", "scheme.cfl=10"}) {
    const Started pool(R"yaml(
mesh: {rectangle: {x: [0, 100], y: [0, 6], cells: [25, 3], shape: irregular}}
bed: -0.002 * x
friction: {manning: 0.03}
boundaries:
  - {at: west, type: discharge, value: 6}
  - {at: east, type: rating, value: [[0, 0], [1.19, 0.1], [1.21, 11.9]]}
scheme: {method: mast}
output: {gauges: [{name: outlet, x: 99, y: 3}]}
time: {end: 1000})yaml",
                       {courant});
    EXPECT_NEAR(pool.finish()->at_gauges(Field::level)[0], 1.2, 0.002) << courant;
  }
}

TEST(Mast, EveryOutletGivesUniformFlow) {
  const double depth = std::pow(0.03 / std::sqrt(0.002), 0.6);
  for (const std::string& outlet :
       {std::string("type: normal, slope: 0.002"), std::string("type: free"),
        fmt::format("type: level, value: {}", depth),
        fmt::format("type: rating, value: [[0, 0], [{}, 12], [2, 50]]", depth)}) {
    const Started river(fmt::format(
        R"yaml(mesh: {{rectangle: {{x: [0, 100], y: [0, 12], cells: [20, 3], shape: irregular}}}}
bed: "0.002 * (100 - x)"
friction: {{manning: 0.03}}
boundaries: [{{at: west, type: discharge, value: 12}}, {{at: east, {}}}]
scheme: {{method: mast}}
output: {{lines: [{{name: middle, line: [[50, -1], [50, 13]]}}]}}
time: {{end: 900}})yaml",
        outlet));
    EXPECT_LT(distance(river.finish()->field(Field::depth), depth), 0.02 * depth) << outlet;
    EXPECT_NEAR(std::abs(river->passages()[0].discharge), 12, 0.06) << outlet;
    EXPECT_LT(river.volume_error(), 1e-13);
  }
}

TEST(Mast, RefusesByNameWhatItCannotDo) {
  for (const auto& [change, name] : std::vector<std::pair<std::string, std::string>>{
           {"mesh.rectangle.shape=quads", "quadrilaterals"},
           {"mesh.rectangle.shape=raster", "a raster"},
           {"scalars=[{name: dye}]", "scalars"},
           {"infiltration={rate: 1}", "infiltration"},
           {"physics={wind: [9, 0]}", "wind"},
           {"physics={coriolis: 1e-4}", "Coriolis"},
           {"physics={eddy_viscosity: 1}", "eddy viscosity"},
           {"friction={haaland: 0.01}", "Haaland"},
           {"sediment={law: grass, coefficient: 1}", "sediment"},
           {"scheme.precision=single", "single precision"},
           {"scheme.order=2", "an option of the method godunov"}}) {
    EXPECT_THAT(refusal([&, change = change] { Scratch().read(islands, {change}); }),
                ::testing::AllOf(::testing::HasSubstr(name), ::testing::HasSubstr("mast")));
  }
}

}  // namespace
}  // namespace thalweg::testing
