// The method roe-upwind, with its solute and its movable bed.
#include <gmock/gmock.h>

#include "support/models.hpp"
#include "support/started.hpp"
#include "thalweg/errors.hpp"

namespace thalweg::testing {
namespace {

const std::string paraboloid = R"yaml(
mesh: {rectangle: {x: [-2000, 2000], y: [-2000, 2000], cells: [40, 40]}}
bed: "20 * ((x^2 + y^2) / 1500^2 - 1)"
initial: {depth: "max(0, 31.25 * (1 - (x^2 + y^2) / 1200^2))"}
scheme: {method: roe-upwind}
time: {end: 238}
)yaml";

// 1 m2/s at its normal depth.
const std::string sloping = R"yaml(
mesh: {rectangle: {x: [0, 100], y: [0, 6], cells: [25, 3], shape: irregular}}
bed: "-0.002 * x"
friction: {manning: 0.03}
initial: {depth: "(0.03 / sqrt(0.002))^0.6", velocity_x: "(0.03 / sqrt(0.002))^-0.6"}
boundaries: [{at: west, type: discharge, value: 6}, {at: east, type: normal, slope: 0.002}]
scheme: {method: roe-upwind}
time: {end: 300}
)yaml";

TEST(Upwind, RedistributionKeepsTheCourantStepWhereGammaLosesIt) {
  const Started kept(paraboloid);
  // The Courant step of the deepest water at the start, in a square of 100 m.
  const double courant_steps = 238 / (0.9 * 50 / std::sqrt(9.81 * 31.25));
  EXPECT_LT(kept.finish()->progress().steps, 1.5 * courant_steps);

  const Started plain(paraboloid, {"scheme.fronts=gamma"});
  EXPECT_GT(plain.finish().statistic("steps_limited_by_sources"), 5 * courant_steps);
  EXPECT_LT(plain.volume_error(), 1e-13);
}

TEST(Upwind, AnOverdraftIsRedistributedOrItsStepIsHalved) {
  const std::string valley = R"yaml(
mesh: {rectangle: {x: [0, 100], y: [0, 100], cells: [10, 10]}}
bed: 0.05 * abs(y - 50) - 0.02 * x
friction: {manning: 0.03}
rain: 60
scheme: {method: roe-upwind}
time: {end: 900})yaml";
  for (const auto& [fronts, count] :
       {std::pair{"redistribute", "redistributions"}, {"gamma", "halved_steps"}}) {
    const Started run(valley, {std::string("scheme.fronts=") + fronts});
    EXPECT_GT(run.finish().statistic(count), 0) << fronts;
    EXPECT_NEAR(run->balance().stored, 0.015 * 1e4, 1e-11) << fronts;
    EXPECT_LT(run->balance().clamped, 1e-15 * run->balance().stored) << fronts;
  }
}

TEST(Upwind, RestIsKeptAmongIslands) {
  const Started lake(paraboloid, {"initial={level: -3}", "mesh.rectangle.shape=irregular",
                                  "bed=5 * sin(x / 300) * cos(y / 200)"});
  EXPECT_LT(lake.finish().greatest(Field::max_speed), 1e-12);
}

TEST(Upwind, UniformFlowOnIrregularTrianglesIsLeftAsItIs) {
  const Started river(sloping);
  const double depth = std::pow(0.03 / std::sqrt(0.002), 0.6);
  EXPECT_LT(distance(river.finish()->field(Field::depth), depth), 1e-10);
  EXPECT_LT(distance(river->field(Field::velocity_x), 1 / depth), 1e-10);
}

TEST(Upwind, AFilmHasItsKinematicDepthThoughFrictionIsStiff) {
  const Started film(R"yaml(mesh: {channel: {x: [0, 300], cells: 100}}
bed: "0.015 * (300 - x)"
friction: {manning: 0.12}
rain: 22
boundaries: [{at: downstream, type: free}]
scheme: {method: roe-upwind}
time: {end: 4 h})yaml");
  const double kinematic = std::pow(0.12 * 22 / 3.6e6 * 151.5 / std::sqrt(0.015), 0.6);
  EXPECT_NEAR(film.finish()->field(Field::depth)[50], kinematic, 0.03 * kinematic);
  EXPECT_GT(film.statistic("steps_limited_by_friction"), 0);
}

TEST(Upwind, ATransonicRarefactionHasNoFalseJump) {
  const auto fall_at_dam = [](int cells) {
    const Started dam(R"(mesh: {channel: {x: [-10, 10], cells: 2}}
initial: {depth: "x < 0 ? 1 : 0.01"}
scheme: {method: roe-upwind}
time: {end: 2})",
                      {"mesh.channel.cells=" + std::to_string(cells)});
    const std::vector<double> depth = dam.finish()->field(Field::depth);
    EXPECT_NEAR(depth[cells / 2], 4.0 / 9, 0.02);
    return depth[cells / 2 - 1] - depth[cells / 2];
  };
  // A false jump would stay as the cells get shorter.
  EXPECT_LT(fall_at_dam(800), fall_at_dam(200) / 3);
}

TEST(Upwind, ASoluteEntersCleanAndDryGroundWithinItsBounds) {
  const Started river(sloping, {"initial={depth: 'x < 30 ? 0.5 : 0'}", "scalars=[{name: dye}]",
                                "boundaries.0.concentrations={dye: 2}", "time.end=25"});
  const ScalarBalance dye = river.finish()->balance().scalars[0];
  EXPECT_NEAR(dye.inflow, 2 * 6 * 25, 1e-10);
  EXPECT_NEAR(dye.stored + dye.outflow, dye.inflow, 1e-10);
  EXPECT_GE(river.least(Field::concentration), 0);
  EXPECT_LE(river.greatest(Field::concentration), 2 + 1e-14);
}

TEST(UpwindSolute, TheWavesCarryWhatThePapersEquationsGive) {
  const Started pair(R"(mesh: {channel: {x: [0, 2], cells: 2}}
initial: {depth: "x < 1 ? 2 : 1", velocity_x: "x < 1 ? -0.3 : -0.1"}
scalars: [{name: dye, initial: "x < 1 ? 3 : 5"}]
scheme: {method: roe-upwind, solute: waves}
time: {end: 0.01, step: 0.01})");
  // Eq. 68 and 94 to 97. The waves of speeds u - c and u go left.
  const double root = std::sqrt(2.0);
  const double u = (-0.3 * root - 0.1) / (root + 1);
  const double c = std::sqrt(9.81 * 1.5);
  const double mean = (3 * root + 5) / (root + 1);
  const double gravity_wave = -0.5 - (0.5 + u) / (2 * c);
  const double solute_wave = (5 - 6) + mean;
  const double flux = -0.6 * 3 + (u - c) * gravity_wave * mean + u * solute_wave;
  EXPECT_NEAR(pair.finish()->field(Field::depth)[0] * pair->field(Field::concentration)[0],
              6 - 0.01 * flux, 1e-13);
}

TEST(UpwindSolute, TheWavesKeepItsMassAndItsSignAtCleanAndDryFronts) {
  const Started flood(
      paraboloid,
      {"mesh.rectangle.shape=irregular", "mesh.rectangle.cells=[20, 20]", "scheme.solute=waves",
       "scalars=[{name: dye, initial: x > 300}, {name: lack, initial: -(x > 300)}, "
       "{name: even, initial: 7}]"});
  const Balance first = flood->balance();
  const Balance last = flood.finish()->balance();
  for (int scalar = 0; scalar < 3; ++scalar) {
    EXPECT_NEAR(last.scalars[scalar].stored / first.scalars[scalar].stored, 1, 1e-13);
  }
  EXPECT_GT(flood.statistic("redistributions"), 0);
  EXPECT_GE(flood.least({Field::concentration, 0}), 0);
  const std::vector<double> depth = flood->field(Field::depth);
  const std::vector<double> dye = flood->field({Field::concentration, 0});
  const std::vector<double> lack = flood->field({Field::concentration, 1});
  const std::vector<double> even = flood->field({Field::concentration, 2});
  for (std::size_t cell = 0; cell < depth.size(); ++cell) {
    EXPECT_EQ(lack[cell], -dye[cell]);
    EXPECT_EQ(even[cell], depth[cell] > 0 ? 7 : 0);
  }
}

TEST(UpwindSolute, GammaShortensTheStepAtASteepFrontOfSolute) {
  // The slope sets still water going, so the sources dominate. Only the solute varies steeply.
  const auto second_step = [](const std::string& solute, const std::string& weak) {
    const Started run(
        R"(mesh: {channel: {x: [0, 20], cells: 20}}
bed: -0.05 * x
initial: {depth: 1 + 0.01 * x}
scheme: {method: roe-upwind, fronts: gamma}
time: {end: 10})",
        {"scheme.solute=" + solute, "scalars=[{name: dye, initial: 'x < 10 ? 1 : " + weak + "'}]"});
    const double first = run->advance_towards(10, 1).time;
    return run->advance_towards(10, 1).time - first;
  };
  EXPECT_EQ(second_step("waves", "1"), second_step("donor", "1e-4"));
  // Gamma is the lesser mass over the jump, Eq. 99.
  EXPECT_NEAR(second_step("waves", "1e-5") / second_step("waves", "1e-4"), 0.1, 0.002);
}

TEST(UpwindSolute, GammaCollapsesTheStepAheadOfAFrontOverHills) {
  const Started flood(R"yaml(
mesh: {rectangle: {x: [0, 50], y: [0, 40], cells: [24, 18], shape: irregular}}
bed: sin(x / 4) * cos(y / 5)
initial: {depth: "x < 20 ? 2 : 0"}
scalars: [{name: dye, initial: y < 20}]
scheme: {method: roe-upwind, solute: waves, fronts: gamma}
time: {end: 1})yaml");
  EXPECT_THAT([&] { flood.finish(); },
              ::testing::ThrowsMessage<RunError>(::testing::HasSubstr("collapsed")));
  EXPECT_GE(flood.least(Field::concentration), 0);
}

TEST(Sediment, UniformFlowCarriesTheLoadOfMeyerPeterAndMueller) {
  const Started river(sloping, {"sediment={law: meyer-peter-mueller, diameter: 0.002}",
                                "mesh.rectangle.shape=quads"});
  const std::vector<double> bed = river->field(Field::bed);
  const double shields = std::pow(0.03 / std::sqrt(0.002), 0.6) * 0.002 / (1.65 * 0.002);
  const double load = 8 * std::sqrt(9.81 * 1.65 * 8e-9) * std::pow(shields - 0.047, 1.5);
  EXPECT_NEAR(river.finish()->balance().sediment.outflow, load * 6 * 300, 1e-8);
  EXPECT_LT(distance(river->field(Field::bed), bed), 1e-9);
}

TEST(Sediment, ClearWaterErodesDownToTheFloorAndNoFurther) {
  for (const char* floor : {"sediment.thickness=0.02", "sediment.floor=bed - 0.02"}) {
    const Started river(sloping, {"sediment={law: grass, coefficient: 0.005}", floor,
                                  "boundaries.0.sediment=0", "time.end=1500"});
    const std::vector<double> first = river->field(Field::bed);
    std::vector<double> change = river.finish()->field(Field::bed);
    std::transform(change.begin(), change.end(), first.begin(), change.begin(), std::minus<>());
    EXPECT_LT(distance(change, -0.02), 1e-3);
    EXPECT_GT(*std::min_element(change.begin(), change.end()), -0.02 - 1e-14);
    const ScalarBalance grains = river->balance().sediment;
    EXPECT_EQ(grains.inflow, 0);
    EXPECT_NEAR(grains.outflow, -grains.stored, 1e-11);
  }
}

TEST(Sediment, TheDatumPlaysNoPart) {
  const std::vector<std::string> dam{"sediment={law: grass, coefficient: 0.01}",
                                     "initial={depth: 'x < 30 ? 1 : 0.1'}", "time.end=15"};
  const Started low(sloping, dam);
  const Started high(sloping, {dam[0], dam[1], dam[2], "bed=1000 - 0.002 * x"});
  std::vector<double> bed = high.finish()->field(Field::bed);
  std::transform(bed.begin(), bed.end(), bed.begin(),
                 [](double elevation) { return elevation - 1000; });
  EXPECT_LT(distance(low.finish()->field(Field::bed), bed), 1e-9);
}

TEST(Sediment, TheResultsHaveTheBedAgainstTime) {
  const Scratch scratch;
  scratch.write("case.yaml", sloping + "sediment: {law: grass, coefficient: 0.005}\n");
  ASSERT_EQ(scratch
                .shell("thalweg run case.yaml --out out $device --set boundaries.0.sediment=0.1 "
                       "--set time.end=10")
                .status,
            0);
  const std::vector<double> bed = read_variable(scratch / "out/results.nc", "bed");
  ASSERT_EQ(bed.size(), 2U * 150);
  EXPECT_GT(bed[150], bed[0]);
  EXPECT_THAT(scratch.shell("cat out/balance.csv").out,
              ::testing::HasSubstr(",sediment_gained,sediment_inflow,sediment_outflow\n"));
}

}  // namespace
}  // namespace thalweg::testing
