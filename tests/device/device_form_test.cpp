// The "checked" module runs every kernel as an AMD GPU would, with bounds checks and sanitizers.
#include <gtest/gtest.h>

#include <cstdlib>

#include "device/comparison.hpp"
#include "support/event_counter.hpp"
#include "support/files.hpp"
#include "support/models.hpp"
#include "support/saved_state.hpp"

namespace thalweg::testing {
namespace {

class DeviceForm : public ::testing::TestWithParam<Variant> {};

/// Packs and scalars round differently, by fused multiply-adds, and no more than that.
void expect_same_as_cpu(const Model& model, const std::string& backend, int steps,
                        double tolerance) {
  const auto packed = make_engine(model, {"cpu"});
  const auto scalar = make_engine(model, {backend});
  packed->advance_towards(9, steps);
  scalar->advance_towards(9, steps);
  expect_near(read_engine(*packed, model), read_engine(*scalar, model), tolerance);
}

void expect_same_in_both_precisions(Model model, const std::string& backend) {
  if (model.scheme.local_steps) {
    // A whole step is too long to compare in single precision.
    expect_same_as_cpu(model, backend, 1, 1e-9);
    return;
  }
  expect_same_as_cpu(model, backend, 34, 1e-9);
  model.scheme.precision = Precision::single_precision;
  expect_same_as_cpu(model, backend, 2, 1e-3);
  // Single round-off can decide whether a drained cell counts as dry, and then the forms part by
  // more than round-off. So the longer run is under water.
  for (double& level : model.initial.level) {
    level += 2;
  }
  expect_same_as_cpu(model, backend, 8, 1e-3);
}

TEST_P(DeviceForm, GivesTheResultOfThePackedForm) {
  for (unsigned seed = 0; seed < (GetParam().on_rasters ? 4U : 3U); ++seed) {
    SCOPED_TRACE(seed);
    Model model = seed < 3 ? random_model(seed) : random_raster(seed);
    GetParam().apply(model);
    open_sides(model, 2 * seed);
    add_observers(model);
    expect_same_in_both_precisions(model, "checked");
    if (device_under_test().backend != "cpu") {
      expect_same_in_both_precisions(model, device_under_test().backend);
    }
  }
}

TEST(DeviceFormOfSystems, LinksAndSteeringGiveTheResultOfThePackedForm) {
  expect_systems_as_on_cpu("checked");
}

INSTANTIATE_TEST_SUITE_P(Options, DeviceForm, ::testing::ValuesIn(variants()),
                         [](const auto& test) { return test.param.name; });

class OtherMethods : public ::testing::TestWithParam<const char*> {};

TEST_P(OtherMethods, GiveTheSameInTheDeviceForm) {
  const Scratch scratch;
  scratch.write("valley.csv",
                "chainage,offset,elevation\n0,0,3\n0,2,1\n0,5,3\n9,0,3\n9,3,0.2\n9,4,0.4\n9,6,2\n"
                "20,0,2\n20,1,0\n20,4,2\n");
  const Model model = scratch
                          .read(std::string(GetParam()) + R"(
friction: {manning: 0.03}
initial: {depth: "x < 6 ? 1 : 0"}
rain: 100
boundaries: [{at: west, type: discharge, value: 1}, {at: east, type: level, value: 0.5}]
time: {end: 9})")
                          .model;
  for (const std::string& backend : {std::string("checked"), device_under_test().backend}) {
    const auto packed = make_engine(model, {"cpu"});
    const auto scalar = make_engine(model, {backend});
    EXPECT_NEAR(packed->advance_towards(9, 12).time, scalar->advance_towards(9, 12).time, 1e-6);
    EXPECT_LT(distance(packed->field(Field::level), scalar->field(Field::level)), 1e-5) << backend;
    EXPECT_NEAR(packed->balance().stored, scalar->balance().stored, 1e-5);
    EXPECT_EQ(packed->statistics().size(), scalar->statistics().size());
  }
}

INSTANTIATE_TEST_SUITE_P(
    Methods, OtherMethods,
    ::testing::Values(
        "mesh: {channel: {sections: valley.csv, spacing: 0.5}}",
        "mesh: {channel: {sections: valley.csv, spacing: 0.5}}\nscheme: {method: mast}",
        "mesh: {rectangle: {x: [0, 12], y: [0, 5], cells: [16, 6], shape: irregular}}\nscheme: "
        "{method: mast}",
        "mesh: {rectangle: {x: [0, 12], y: [0, 5], cells: [16, 6], shape: irregular}}\n"
        "scalars: [{name: dye, initial: x}]\nsediment: {law: grass, coefficient: 0.01, thickness: "
        "0.01}"));

/// The other tests have teams of one thread. The first engine of a process fixes the number.
TEST(DeviceTeams, AWavefrontOfThreadsGivesTheResultOfThePackedForm) {
  Model raster = random_raster(0, 30, 14);
  open_sides(raster, 0);
  Model triangles = random_model(0);
  triangles.scheme.method = Method::mast;
  triangles.scalars.clear();
  for (const Model& model : {raster, triangles}) {
    const auto packed = make_engine(model, {"cpu"});
    const auto wide = make_engine(model, {"checked", 64});
    packed->advance_towards(9, 2);
    wide->advance_towards(9, 2);
    EXPECT_EQ(wide->device().threads, 64);
    expect_near(read_engine(*packed, model), read_engine(*wide, model), 1e-8);
  }
}

TEST(DeviceState, GoesFromOneFormToTheOtherAndBack) {
  for (Model model : {random_model(2), random_raster(0)}) {
    open_sides(model, 0);
    model.rain = {{Series::constant(1e-3)}, {}};
    const auto unbroken = make_engine(model, {"cpu"});
    auto travelling = make_engine(model, {"cpu"});
    for (const char* backend : {"checked", "cpu", "checked"}) {
      SavedState state(*travelling);
      travelling = make_engine(model, {backend});
      travelling->restore(state);
      travelling->advance_towards(9, 5);
    }
    EXPECT_NEAR(unbroken->advance_towards(9, 15).time, travelling->progress().time, 1e-9);
    EXPECT_LT(distance(unbroken->field(Field::depth), travelling->field(Field::depth)), 1e-9);
    EXPECT_LT(distance(unbroken->field(Field::max_depth), travelling->field(Field::max_depth)),
              1e-9);
    EXPECT_NEAR(unbroken->balance().gains(), travelling->balance().gains(), 1e-9);
  }
}

Events events_in_320_steps(const Model& model) {
  const auto engine = make_engine(
      model, {device_under_test().backend == "cpu" ? "checked" : device_under_test().backend});
  engine->advance_towards(1e3, 32);
  events() = {};
  engine->advance_towards(1e3, 320);
  return events();
}

TEST(DeviceTraffic, AStepLaunchesFiveKernelsAndNeitherAllocatesNorWaits) {
  Model model = random_model(0);
  model.scalars.clear();
  const Events counted = events_in_320_steps(model);
  // Each batch of 32 steps ends with a tick, two kernels that relist the blocks, and the clock.
  EXPECT_EQ(counted.launches, 320 * 5 + 10 * 3);
  EXPECT_EQ(counted.allocations, 0);
  EXPECT_EQ(counted.copies, 10);
  EXPECT_LE(counted.copied_bytes, 10 * 200U);
}

TEST(DeviceTraffic, LocalStepsAreQueuedInBatchesToo) {
  Model model = random_model(0);
  model.scheme.local_steps = true;
  const auto engine = make_engine(model, {"checked"});
  events() = {};
  const std::int64_t steps = engine->advance_towards(1e3, 40).steps;
  EXPECT_EQ(events().allocations, 0);
  EXPECT_LE(events().copies, steps / 8);
}

TEST(DeviceTraffic, AStepOnARasterIsATickAndOneKernel) {
  Model model = random_raster(0);
  model.scalars.clear();
  const Events counted = events_in_320_steps(model);
  EXPECT_EQ(counted.launches, 320 * 2 + 10 * 2);
  EXPECT_EQ(counted.allocations, 0);
  EXPECT_EQ(counted.copies, 10);
}

TEST(DeviceTraffic, BoundariesAndScalarsStayOnTheDevice) {
  Model model = random_model(0);
  open_sides(model, 0);
  const Events counted = events_in_320_steps(model);
  EXPECT_EQ(counted.launches, 320 * (5 + 5 + 2 * 3) + 10 * 3);
  EXPECT_EQ(counted.allocations, 0);
  EXPECT_EQ(counted.copies, 10);
}

TEST(DeviceTraffic, GaugesAndTheBalanceCopyOnlyTheirNumbers) {
  Model model = random_model(0);
  model.scalars.clear();
  model.gauges = {{"one", {}, 5}};
  const auto engine = make_engine(model, {"checked"});
  events() = {};
  engine->at_gauges(Field::depth);
  engine->balance();
  EXPECT_EQ(events().copied_bytes, 2 * sizeof(double) + 6 * sizeof(std::int64_t));
  EXPECT_EQ(events().allocations, 0);
}

/// Kokkos reads these when the first engine starts it. The name changed with version 3.7.
[[maybe_unused]] const bool counter_named =
    setenv("KOKKOS_PROFILE_LIBRARY", EVENT_COUNTER, 1) == 0 &&
    setenv("KOKKOS_TOOLS_LIBS", EVENT_COUNTER, 1) == 0;

}  // namespace
}  // namespace thalweg::testing

/// The GPU runtimes map memory where AddressSanitizer keeps a guard.
extern "C" const char*
__asan_default_options() {  // NOLINT(bugprone-reserved-identifier,readability-identifier-naming)
  return "protect_shadow_gap=0:detect_leaks=0";
}
