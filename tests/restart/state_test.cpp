// An engine that is restored goes on with the bits of the one that was saved.
#include <gtest/gtest.h>

#include "mesh/crossings.hpp"
#include "support/files.hpp"
#include "support/models.hpp"
#include "support/saved_state.hpp"

namespace thalweg::testing {
namespace {

/// The stops fall within the batches of 32 steps, and at odd and even ones.
void expect_to_go_on_alike(const Model& model) {
  const auto unbroken = make_engine(model, device_under_test());
  for (const int steps : {7, 30, 45}) {
    SavedState earlier(*unbroken);
    const auto restored = make_engine(model, device_under_test());
    restored->restore(earlier);
    const double time = unbroken->advance_towards(1e3, steps).time;
    EXPECT_EQ(restored->advance_towards(1e3, steps).time, time);
    const SavedState later(*unbroken);
    EXPECT_EQ(SavedState(*restored).differences(later), "") << "after " << steps << " more steps";
    EXPECT_NE(earlier.differences(later), "");
    EXPECT_EQ(restored->balance().gains(), unbroken->balance().gains());
    EXPECT_EQ(restored->balance().losses(), unbroken->balance().losses());
    EXPECT_EQ(distance(restored->field(Field::max_level), unbroken->field(Field::max_level)), 0);
  }
}

class SavedOptions : public ::testing::TestWithParam<Variant> {};

TEST_P(SavedOptions, GoOnWithTheSameBits) {
  for (unsigned seed = 0; seed < (GetParam().on_rasters ? 4U : 2U); ++seed) {
    SCOPED_TRACE(seed);
    Model model = seed < 2 ? random_model(seed) : random_raster(seed);
    GetParam().apply(model);
    open_sides(model, seed);
    model.transects = {{"across", find_crossings(model, std::vector<Point>{{4, -1}, {5, 11}})}};
    model.scheme.precision =
        seed % 2 == 0 ? Precision::double_precision : Precision::single_precision;
    expect_to_go_on_alike(model);
  }
}

INSTANTIATE_TEST_SUITE_P(Options, SavedOptions, ::testing::ValuesIn(variants()),
                         [](const auto& test) { return test.param.name; });

class SavedCases : public ::testing::TestWithParam<std::string> {};

TEST_P(SavedCases, GoOnWithTheSameBits) {
  const Scratch scratch;
  scratch.write("valley.csv",
                "chainage,offset,elevation\n0,0,3\n0,2,1\n0,5,3\n30,0,2\n30,1,0\n30,4,2\n");
  expect_to_go_on_alike(scratch
                            .read(GetParam() + R"(
friction: {manning: 0.03}
initial: {depth: "x < 4 ? 1 : 0"}
time: {end: 1})")
                            .model);
}

const std::string saved_river = "mesh: {channel: {sections: valley.csv, spacing: 0.3}}\n";
const std::string saved_plain =
    "mesh: {rectangle: {x: [0, 30], y: [0, 5], cells: [60, 10], shape: irregular}}\n";
const std::string saved_supply =
    "rain: 100\nboundaries: [{at: west, type: discharge, value: 1}, {at: east, type: free}]\n";

// The last three have ground that sleeps and wakes.
INSTANTIATE_TEST_SUITE_P(
    Methods, SavedCases,
    ::testing::Values(
        saved_river + saved_supply, saved_river + saved_supply + "scheme: {method: mast}",
        saved_plain + saved_supply + "scheme: {method: mast}",
        saved_plain + saved_supply +
            "scalars: [{name: dye, initial: x}]\nsediment: {law: grass, coefficient: 0.01}",
        saved_plain + "scheme: {method: roe-upwind, fronts: gamma}", saved_plain + "bed: 0.1 * x",
        saved_plain + "bed: 0.1 * x\nscheme: {local_steps: true}",
        "mesh: {rectangle: {x: [0, 12], y: [0, 2], cells: [200, 40], shape: raster}}"));

TEST(SavedState, GoesOnlyIntoANewEngine) {
  const Model model = random_model(0);
  const auto engine = make_engine(model, device_under_test());
  SavedState state(*engine);
  engine->advance_towards(1, 1);
  EXPECT_NE(refusal([&] { engine->restore(state); }), "");
}

}  // namespace
}  // namespace thalweg::testing
