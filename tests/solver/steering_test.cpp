// Setting fields and values between steps, for every scheme.
#include <gmock/gmock.h>

#include "output/balance_table.hpp"
#include "support/models.hpp"
#include "support/saved_state.hpp"
#include "support/systems.hpp"

namespace thalweg::testing {
namespace {

using ::testing::HasSubstr;

class Steered : public ::testing::TestWithParam<Strip> {
protected:
  /// The model is gone by the time that this returns.
  static Solver start(const std::string& text, double length = 20) {
    return Solver(GetParam().model(0, length, static_cast<int>(2.5 * length), text),
                  device_under_test());
  }
  static const Model& model_of(const Solver& solver) { return solver.system().domains[0]; }
  static bool is_single() { return GetParam().scheme.find("single") != std::string::npos; }
  /// Its solves are iterative, and start from the last step's solution.
  static bool is_mast() { return GetParam().name.starts_with("mast"); }
  static double round_off() { return is_single() ? 2e-5 : 1e-11; }

  /// The mean difference of depth, m.
  static double difference(Solver& one, Solver& other) {
    const std::vector<double> first = one.domain().field(Field::depth);
    const std::vector<double> second = other.domain().field(Field::depth);
    double sum = 0;
    for (std::size_t cell = 0; cell < first.size(); ++cell) {
      sum += std::abs(first[cell] - second[cell]) / static_cast<double>(first.size());
    }
    return sum;
  }
};

/// Most of the grid is dry and inactive when the water is put on it.
TEST_P(Steered, WaterThatIsSetFlowsAsIfItHadBeenThereAtTheStart) {
  Solver steered = start("initial: {depth: 'x < 1 ? 0.01 : 0'}", 160);
  const Balance first = steered.balance();
  const double time = steered.advance_towards(1000, 33).time;
  steered.set_field(Field::depth,
                    along(model_of(steered), [](double x) { return x > 156 ? 1 : 0; }));
  steered.set_field(Field::velocity_x, {-0.5});
  EXPECT_NEAR(steered.balance().steered_in - steered.balance().steered_out, 4 - first.stored,
              round_off());
  steered.advance_to(time + 1);
  EXPECT_LT(relative_volume_error(first, steered.balance()), round_off());

  Solver fresh = start("initial: {depth: 'x > 156', velocity_x: -0.5}", 160);
  fresh.advance_to(1);
  EXPECT_LT(difference(steered, fresh), is_mast() ? 1e-6 : round_off());
  EXPECT_GT(steered.domain().field(Field::arrival_time).back(), 0.999 * time);
}

TEST_P(Steered, AFieldThatIsSetToItselfChangesNothing) {
  Model model = GetParam().model(
      0, 20, 50, "bed: '0.1 * sin(x)'\ninitial: {level: '1 + 0.1 * cos(0.3 * x + 1)'}");
  // The step after a setting is shorter, unless it is fixed. MAST also takes its Courant number
  // from it.
  if (!model.scheme.local_steps) {
    model.scheme.fixed_step = 0.025;
  }
  const bool exact = model.scheme.fixed_step && !is_mast();
  Solver steered(model, device_under_test());
  Solver left_alone(model, device_under_test());
  for (int turn = 1; turn <= 40; ++turn) {
    steered.advance_to(0.05 * turn);
    left_alone.advance_to(0.05 * turn);
    const Field field = std::array{Field::depth, Field::level, Field::velocity_x}[turn % 3];
    steered.set_field(field, steered.domain().field(field));
  }
  EXPECT_LT(difference(steered, left_alone), exact ? round_off() : 5e-4);
  EXPECT_LT(steered.balance().steered_in + steered.balance().steered_out, 20 * round_off());
}

/// The solver queues steps in batches, of which the last few may find the target reached.
TEST_P(Steered, LookingAtARunOftenChangesNoBit) {
  const std::string text = "bed: '0.1 * sin(x)'\ninitial: {level: 'x < 8 ? 1 : 0.3'}";
  Solver batched = start(text);
  Solver stepwise = start(text);
  for (int turn = 1; turn <= 30; ++turn) {
    batched.advance_to(0.37 * turn);
    while (stepwise.progress().time < 0.37 * turn) {
      stepwise.advance_towards(0.37 * turn, 1);
    }
  }
  EXPECT_EQ(SavedState(batched).differences(SavedState(stepwise)), "");
}

TEST_P(Steered, ALevelThatIsSetIsALakeAtRest) {
  Solver solver = start("bed: 'sin(x)'\ninitial: {depth: 0.1}\nfriction: {manning: 0.03}");
  solver.advance_to(1);
  solver.set_field(Field::level, {0.4});
  solver.set_field(Field::velocity_x, {0});
  if (!model_of(solver).channel) {
    solver.set_field(Field::velocity_y, {0});
  }
  solver.advance_to(10);
  EXPECT_LT(distance(solver.domain().field(Field::velocity_x), 0), 100 * round_off());
}

TEST_P(Steered, ValuesThatAreSetBringTheirVolumes) {
  Solver solver = start(R"(
friction: {manning: 0.03}
boundaries: [{at: west, type: discharge, value: 0, name: river}]
inflows: [{at: {circle: [10.1, 0.1, 0.5]}, discharge: 0, name: drain}]
rain: [{value: 0, name: storm}])");
  solver.advance_to(10);
  solver.set_value("river", 0.1);
  solver.set_value("storm", 1e-4);
  solver.advance_to(20);
  Series long_record;
  for (int knot = 0; knot <= 3000; ++knot) {
    long_record.knots.push_back({20 + knot / 300.0, knot % 2 * 0.04});
  }
  solver.set_value("drain", long_record);
  solver.set_value("river", Series{{{20, 0.1}, {30, 0.3}}});
  solver.advance_to(30);
  const Balance balance = solver.balance();
  EXPECT_NEAR(balance.boundary_inflow, 1 + 2, 3 * round_off());
  EXPECT_NEAR(balance.rain, 1e-4 * 20 * 20, round_off());
  EXPECT_NEAR(balance.inflows, 0.02 * 10, round_off());
  EXPECT_LT(relative_volume_error({}, balance), round_off());
}

TEST_P(Steered, ALevelThatIsRaisedOverDryLandSendsAFrontIn) {
  Solver steered = start("boundaries: [{at: west, type: level, value: -1, name: sea}]");
  steered.advance_to(50);
  steered.set_value("sea", 0.5);
  steered.advance_to(52);
  Solver fresh = start("boundaries: [{at: west, type: level, value: 0.5}]");
  fresh.advance_to(2);
  EXPECT_LT(difference(steered, fresh), 5e-3);
}

TEST_P(Steered, ANewRoughnessAndBedGiveTheirUniformFlow) {
  Solver solver = start(R"(
bed: -0.001 * x
friction: {manning: 0.05}
boundaries: [{at: west, type: discharge, value: 0.2}, {at: east, type: normal, slope: 0.002}])");
  Domain& domain = solver.domain();
  solver.advance_to(30);
  const std::vector<double> depths = domain.field(Field::depth);
  const Model& model = model_of(solver);
  std::vector<double> bed = model.raster ? model.raster->bed : model.mesh.bed;
  if (model.channel) {
    bed.clear();
    for (const CrossSection& section : model.channel->sections) {
      bed.push_back(section.thalweg());
    }
  }
  for (double& elevation : bed) {
    elevation = 7 + 2 * elevation;
  }
  solver.set_bed(bed);
  solver.set_roughness({0.02});
  EXPECT_LT(distance(domain.field(Field::depth), depths), round_off());
  EXPECT_NEAR(domain.field(Field::level)[0], model.bed(0) + depths[0], round_off());
  EXPECT_GT(model.bed(0), 6.9);
  solver.advance_to(500);
  const double normal = std::pow(0.02 * 0.2 / std::sqrt(0.002), 0.6);
  EXPECT_LT(distance(domain.field(Field::depth), normal), 0.03 * normal);
  EXPECT_LT(relative_volume_error({}, solver.balance()), round_off());
}

TEST_P(Steered, ARunResumesToTheSameBits) {
  Solver unbroken =
      start("initial: {depth: 0.2}\nboundaries: [{at: west, type: level, value: 0.3, name: sea}]");
  unbroken.advance_to(1);
  unbroken.set_value("sea", 0.5);
  unbroken.set_field(Field::depth, along(model_of(unbroken), [](double x) { return x / 40; }));
  SavedState state(unbroken);
  Solver resumed(unbroken.system(), device_under_test());
  resumed.restore(state);
  EXPECT_EQ(resumed.advance_to(4).steps, unbroken.advance_to(4).steps);
  EXPECT_EQ(SavedState(resumed).differences(SavedState(unbroken)), "");
}

INSTANTIATE_TEST_SUITE_P(Schemes, Steered,
                         ::testing::Values(on_triangles, on_raster, by_catella, by_upwind,
                                           Strip{"local_steps", "quads", "{local_steps: true}"},
                                           Strip{"single", "raster", "{precision: single}"},
                                           Strip{"mast", "triangles", "{method: mast}"},
                                           Strip{"mast_in_a_channel", "channel", "{method: mast}"}),
                         [](const auto& test) { return test.param.name; });

TEST(Steering, AScalarThatIsSetIsCounted) {
  for (const Strip& strip : {on_triangles, on_raster, by_upwind}) {
    Solver solver(
        strip.model(0, 20, 50, "initial: {depth: 'x < 8'}\nscalars: [{name: dye, initial: 2}]"),
        device_under_test());
    solver.advance_to(0.5);
    solver.set_field(Field::concentration, {5});
    EXPECT_NEAR(solver.balance().scalars[0].inflow, 3 * 8, 1e-12);
    // What is put on dry ground is clean.
    solver.set_field(Field::depth, {1});
    EXPECT_EQ(solver.domain().field(Field::concentration).back(), 0);
    solver.advance_to(3);
    const ScalarBalance dye = solver.balance().scalars[0];
    EXPECT_NEAR(dye.stored, 16 + dye.inflow - dye.outflow, 1e-11);
  }
}

TEST(Steering, ALevelIsSetOverABedThatHasMoved) {
  Solver solver(
      by_upwind.model(0, 20, 50,
                      "initial: {depth: 'x < 8'}\nsediment: {law: grass, coefficient: 0.01}"),
      device_under_test());
  solver.advance_to(1);
  EXPECT_GT(distance(solver.domain().field(Field::bed), 0), 1e-3);
  solver.set_field(Field::level, {2});
  EXPECT_LT(distance(solver.domain().field(Field::level), 2), 1e-14);
}

TEST(Steering, ARiverGoesBackToItsSteadyStart) {
  Solver solver(by_catella.model(0, 20, 50, R"(
bed: -0.002 * x
friction: {manning: 0.03}
initial: steady
boundaries: [{at: west, type: discharge, value: 0.2}, {at: east, type: normal, slope: 0.002}])"),
                device_under_test());
  SavedState start(solver);
  solver.set_roughness({0.06});
  solver.advance_to(20);
  solver.set_roughness({0.03});
  solver.restore(start);
  EXPECT_EQ(solver.progress().time, 0);
  solver.advance_to(20);
  EXPECT_LT(
      distance(solver.domain().field(Field::depth), std::pow(0.03 * 0.2 / std::sqrt(0.002), 0.6)),
      1e-6);
  EXPECT_TRUE(solver.system().domains[0].initial.steady);
}

TEST(Steering, BadInputIsRefusedAndChangesNothing) {
  Solver solver(on_quads.model(0, 20, 50, R"(
initial: {depth: 'x < 8'}
friction: {manning: 0.03}
boundaries: [{at: east, type: free, name: outlet}]
rain: [{value: 10, name: storm}])"),
                device_under_test());
  solver.advance_to(1);
  Solver untouched(solver.system(), device_under_test());
  untouched.advance_to(1);
  const auto expect_refused = [](const char* cause, const std::function<void()>& action) {
    EXPECT_THAT(refusal(action), HasSubstr(cause));
  };
  expect_refused("out of range", [&] { solver.set_field(Field::depth, {-1}); });
  expect_refused("out of range", [&] { solver.set_field(Field::velocity_x, {std::nan("")}); });
  expect_refused("out of range", [&] { solver.set_field(Field::level, {HUGE_VAL}); });
  expect_refused("beyond all reason", [&] { solver.set_field(Field::depth, {1e80}); });
  expect_refused("of another model", [&] {
    Solver other(on_quads.model(0, 20, 40, ""), device_under_test());
    SavedState state(other);
    solver.restore(state);
  });
  expect_refused("2 values for 50 cells", [&] { solver.set_field(Field::depth, {1, 2}); });
  expect_refused("needs a value", [&] { solver.set_field(Field::depth, {}); });
  expect_refused("cannot be set", [&] { solver.set_field(Field::max_depth, {1}); });
  expect_refused("cannot be set", [&] { solver.set_field(Field::discharge, {1}); });
  expect_refused("cannot be set", [&] { solver.set_field(Field::concentration, {1}); });
  expect_refused("no domain number 1", [&] { solver.set_field(Field::depth, {1}, 1); });
  expect_refused("out of range", [&] { solver.set_roughness({-0.01}); });
  expect_refused("needs 102 elevations", [&] { solver.set_bed({0}); });
  expect_refused("beyond all reason", [&] { solver.set_bed(std::vector(102, std::nan(""))); });
  expect_refused("is named 'strom'", [&] { solver.set_value("strom", 1); });
  expect_refused("is named ''", [&] { solver.set_value("", 1); });
  expect_refused("has no value", [&] { solver.set_value("outlet", 1); });
  expect_refused("out of range", [&] { solver.set_value("storm", -1); });
  expect_refused("lacks its values", [&] { solver.set_value("storm", Series{}); });
  solver.set_roughness({0.03});  // Starts from what the model now holds.
  solver.advance_to(3);
  untouched.advance_to(3);
  EXPECT_EQ(SavedState(solver).differences(SavedState(untouched)), "");
}

TEST(Steering, ACaseMayNotUseANameTwice) {
  EXPECT_THAT(refusal([] {
                on_quads.model(
                    0, 20, 50,
                    "boundaries: [{at: east, type: free, name: a}]\nrain: [{value: 1, name: a}]");
              }),
              HasSubstr("a name of its own"));
}

}  // namespace
}  // namespace thalweg::testing
