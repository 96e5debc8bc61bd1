// Each engine, precision and option gives the CPU's result, and the same bits in whatever order the
// GPU's threads run. A warning of the emulator fails a test too.
#include <fmt/format.h>

#include "cuda_emulator/control.hpp"
#include "device/comparison.hpp"
#include "run/backends.hpp"
#include "support/files.hpp"
#include "support/saved_state.hpp"

namespace thalweg::testing {
namespace {

/// A run ends at whichever comes first.
struct Length {
  std::int64_t steps;
  double time = 9;
};

const std::vector<const char*> other_orders{"races,reverse", "races,shuffle,blocks=2",
                                            "lanes-apart"};

/// Returns the CPU's engine, at the end of its run.
std::unique_ptr<Engine> expect_sound(const Model& model, Length length, double tolerance,
                                     const std::vector<const char*>& orders = other_orders) {
  const auto run = [&](const char* backend, bool with_restart) {
    auto engine = make_engine(model, {backend});
    engine->advance_towards(length.time / 2, length.steps / 2);
    if (with_restart) {
      SavedState halfway(*engine);
      engine = make_engine(model, {backend});
      engine->restore(halfway);
    }
    engine->advance_towards(length.time, length.steps - length.steps / 2);
    return engine;
  };
  auto cpu = run("cpu", false);
  cuda_emulator_add_switches("races");
  const auto restored = run("cuda", true);
  const Readings readings = read_engine(*restored, model);
  expect_near(read_engine(*cpu, model), readings, tolerance);
  const SavedState state(*restored);
  for (const char* switches : orders) {
    cuda_emulator_add_switches(switches);
    const auto reordered = run("cuda", false);
    EXPECT_EQ(SavedState(*reordered).differences(state), "") << switches;
    EXPECT_TRUE(read_engine(*reordered, model) == readings) << switches;
  }
  return cpu;
}

Model model_of(const std::string& text) {
  const Scratch scratch;
  scratch.write("valley.csv",
                "chainage,offset,elevation\n0,0,3\n0,2,1\n0,5,3\n9,0,3\n9,3,0.2\n9,4,0.4\n9,6,2\n"
                "20,0,2\n20,1,0\n20,4,2\n");
  return scratch.read(text + "\ntime: {end: 9}").model;
}

class CudaOptions : public ::testing::TestWithParam<Variant> {};

TEST_P(CudaOptions, GiveTheResultOfTheCpuInAnyOrder) {
  // Triangles, a mixed mesh and a raster. The sides' boundaries take turns.
  for (unsigned grid = 0; grid < (GetParam().on_rasters ? 3U : 2U); ++grid) {
    for (const bool single : {false, true}) {
      SCOPED_TRACE(std::to_string(grid) + (single ? ", single" : ", double"));
      Model model = grid < 2 ? random_model(grid, 8, 7) : random_raster(0, 20, 10);
      GetParam().apply(model);
      open_sides(model, 2 * grid + (single ? 3 : 0));
      add_observers(model);
      model.scheme.precision = single ? Precision::single_precision : Precision::double_precision;
      const Length length = model.scheme.local_steps ? Length{2, 0.16} : Length{single ? 2 : 6};
      expect_sound(model, length, single ? 1e-3 : 1e-9);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Options, CudaOptions, ::testing::ValuesIn(variants()),
                         [](const auto& test) { return test.param.name; });

struct NamedCase {
  std::string name;
  std::string text;
};

class CudaMethods : public ::testing::TestWithParam<NamedCase> {};

TEST_P(CudaMethods, GiveTheResultOfTheCpuInAnyOrder) {
  Model model = model_of(GetParam().text + R"(
friction: {manning: 0.03}
rain: 100
boundaries: [{at: west, type: discharge, value: 1}, {at: east, type: level, value: 0.5}])");
  add_observers(model);
  expect_sound(model, {12}, 1e-8);
}

const std::string dam = "initial: {depth: 'x < 6 ? 1 : 0'}\n";
const std::string valley = "mesh: {channel: {sections: valley.csv, spacing: 0.25}}\n";
const std::string flume = "mesh: {channel: {x: [0, 12], cells: 80}}\n";
const std::string plain =
    "mesh: {rectangle: {x: [0, 12], y: [0, 5], cells: [10, 4], shape: irregular}}\n";
const std::string quads =
    "mesh: {rectangle: {x: [0, 12], y: [0, 5], cells: [14, 6], shape: quads}}\n";
const std::string dye = "scalars: [{name: dye, initial: x}]\n";

INSTANTIATE_TEST_SUITE_P(
    Methods, CudaMethods,
    ::testing::Values(
        NamedCase{"catella", valley + dam},
        NamedCase{"catella_logarithmic", valley + dam + "scheme: {profile: logarithmic}"},
        NamedCase{"catella_printed",
                  flume + "initial: {depth: 0.5}\nscheme: {assignment: printed, cfl: 0.2}"},
        NamedCase{"mast_in_a_channel", valley + dam + "scheme: {method: mast}"},
        NamedCase{"mast", plain + dam + "scheme: {method: mast}"},
        NamedCase{"upwind_in_a_channel", flume + dam + dye + "scheme: {method: roe-upwind}"},
        NamedCase{"upwind_gamma",
                  quads + dam + "scheme: {method: roe-upwind, fronts: gamma, friction: pointwise}"},
        NamedCase{"upwind_sheet", flume + "bed: '0.1 * (12 - x)'\nscheme: {method: roe-upwind}"},
        NamedCase{"upwind_solute_waves",
                  quads + dam + dye + "scheme: {method: roe-upwind, solute: waves}"},
        NamedCase{"upwind_solute_gamma",
                  quads + "initial: {depth: 0.5}\n" + dye +
                      "scheme: {method: roe-upwind, solute: waves, fronts: gamma}"},
        NamedCase{"upwind_grass",
                  plain + dam + dye + "sediment: {law: grass, coefficient: 0.01, thickness: 0.01}"},
        NamedCase{"upwind_meyer_peter_mueller",
                  quads + dam + "sediment: {law: meyer-peter-mueller, diameter: 0.001}"}),
    [](const auto& test) { return test.param.name; });

class CudaFronts : public ::testing::TestWithParam<NamedCase> {};

/// A dam breaks onto dry ground. The 32nd step ends a batch, and the blocks are listed anew.
TEST_P(CudaFronts, WakeGroundThatSleeps) {
  const Model model = model_of(GetParam().text + "\ninitial: {depth: 'x < 2.7 ? 1 : 0'}");
  const std::int64_t at_first = make_engine(model, {"cpu"})->advance_towards(9, 1).cell_updates;
  const auto cpu = expect_sound(model, {36}, 1e-9, {"races,reverse", "shuffle,lanes-apart"});
  EXPECT_GT(cpu->progress().cell_updates, model.scheme.local_steps ? at_first : 36 * at_first);
}

INSTANTIATE_TEST_SUITE_P(
    Grids, CudaFronts,
    ::testing::Values(
        NamedCase{"mesh",
                  "mesh: {rectangle: {x: [0, 24], y: [0, 1], cells: [96, 4], shape: quads}}"},
        NamedCase{"local_steps",
                  "mesh: {rectangle: {x: [0, 24], y: [0, 1], cells: [96, 4], shape: quads}}\n"
                  "scheme: {local_steps: true}"},
        NamedCase{"raster",
                  "mesh: {rectangle: {x: [0, 12], y: [0, 1], cells: [200, 4], shape: raster}}"}),
    [](const auto& test) { return test.param.name; });

// With `blocks`, a small case takes the paths of a large one.

const std::string swell = "initial: {depth: '2 + sin(x / 7) * cos(y / 5)'}\n";

TEST(CudaLaunches, OneBlockStepsSeveralTiles) {
  expect_sound(model_of(swell + "mesh: {rectangle: {x: [0, 48], y: [0, 16], cells: [48, 16], "
                                "shape: raster}}"),
               {2}, 1e-12, {"blocks=1", "races,blocks=2,reverse", "blocks=1,lanes-apart"});
}

/// A block of a scan takes 128 items in a pass, here tiles or blocks of cells, and a block of a
/// reduction 256. The sums of the balance have three levels.
TEST(CudaLaunches, ScansAndReductionsTakeSeveralPasses) {
  const std::string patches = "initial: {depth: 'sin(x / 9) > 0.995 ? 1 + x / 999 : 0'}\n";
  const std::vector<const char*> orders{"races,blocks=1", "races,blocks=2,shuffle"};
  expect_sound(model_of(patches + "mesh: {rectangle: {x: [0, 200], y: [0, 1], cells: [4400, 1], "
                                  "shape: raster}}"),
               {2}, 1e-12, orders);
  expect_sound(model_of(patches + "mesh: {rectangle: {x: [0, 70], y: [0, 1], cells: [2100, 8], "
                                  "shape: quads}}\nscheme: {local_steps: true}"),
               {2, 0.004}, 1e-12, orders);
}

/// Up to 256 cells are worked by one block of 128 threads, and up to 1024 are levelled by one.
TEST(CudaLaunches, WavefrontsAreWiderThanABlock) {
  for (const int width : {400, 2400}) {
    const Model model = model_of(fmt::format(R"(
mesh: {{rectangle: {{x: [0, {0}], y: [0, 2], cells: [{0}, 2], shape: irregular}}}}
initial: {{depth: 2 - 0.2 * y, velocity_y: 1}}
scheme: {{method: mast}})",
                                             width));
    const auto cpu = expect_sound(model, {1}, 1e-8, {"races,blocks=2,shuffle"});
    EXPECT_EQ(cpu->statistics().at(1).name, "wavefront_width");
    EXPECT_GT(cpu->statistics().at(1).value, width > 1024 ? 1024 : 128);
  }
}

/// In a channel, each crest of a ripple starts a wavefront of its own.
TEST(CudaLaunches, WavefrontsOfAChannelAreWiderThanABlock) {
  const Model model = model_of(R"yaml(
mesh: {channel: {x: [0, 6000], cells: 6000}}
initial: {depth: "2 + 0.1 * sin(1.5 * x)", velocity_x: "cos(1.5 * x)"}
scheme: {method: mast})yaml");
  const auto cpu = expect_sound(model, {1}, 1e-8, {"races,blocks=2,shuffle"});
  EXPECT_GT(cpu->statistics().at(1).value, 1024);
}

TEST(CudaLaunches, TheBandwidthIsMeasuredInTheMemoryThatIsFree) {
  cuda_emulator_add_switches("races,megabytes=12");
  EXPECT_GT(choose_backend("cuda").measure_bandwidth(0), 0);
}

TEST(CudaSystems, LinksAndSteeringGiveTheResultOfTheCpu) {
  cuda_emulator_add_switches("races,shuffle");
  expect_systems_as_on_cpu("cuda");
}

TEST(CudaState, GoesToTheCpuAndBack) {
  cuda_emulator_add_switches("races");
  for (Model model : {random_model(2, 8, 7), random_raster(0, 20, 10)}) {
    open_sides(model, 0);
    const auto unbroken = make_engine(model, {"cpu"});
    auto travelling = make_engine(model, {"cpu"});
    for (const char* backend : {"cuda", "cpu", "cuda"}) {
      SavedState state(*travelling);
      travelling = make_engine(model, {backend});
      travelling->restore(state);
      travelling->advance_towards(9, 3);
    }
    unbroken->advance_towards(9, 9);
    expect_near(read_engine(*unbroken, model), read_engine(*travelling, model), 1e-9);
  }
}

}  // namespace
}  // namespace thalweg::testing
