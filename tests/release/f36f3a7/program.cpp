// Uses the public headers as commit f36f3a7 released them. It must build and pass unchanged.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <map>
#include <thalweg/simulation.hpp>

namespace {

void expect(bool holds, const char* what) {
  if (!holds) {
    throw std::logic_error(what);
  }
}

struct Memory final : thalweg::StateWriter, thalweg::StateReader {
  std::map<std::string, std::string> arrays;

  void write(const thalweg::StateArray& array, std::int64_t /*first*/, std::int64_t count,
             const void* items) override {
    arrays[array.name].append(static_cast<const char*>(items), count * array.item_bytes());
  }
  void read(const thalweg::StateArray& array, std::int64_t first, std::int64_t count,
            void* items) override {
    std::memcpy(items, &arrays.at(array.name)[first * array.item_bytes()],
                count * array.item_bytes());
  }
};

/// A program may have an engine of its own.
class Idle final : public thalweg::Engine {
public:
  thalweg::Progress advance_towards(double time, std::int64_t /*most_steps*/) override {
    return {time, 0, 0, 0};
  }
  thalweg::Progress progress() const override { return {}; }
  thalweg::Balance balance() override { return {1, 2, 3, {}, 4, 5, 6, {}}; }
  std::vector<double> field(thalweg::Field /*which*/) override { return {}; }
  std::vector<double> at_gauges(thalweg::Field /*which*/) override { return {}; }
  std::vector<thalweg::Passage> passages() override { return {}; }
  std::vector<thalweg::StepLimiter> step_limiters() const override { return {}; }
  thalweg::Device device() const override { return {"none", "idle", 1, 1}; }
};

void fill_a_basin() {
  thalweg::Model model;
  model.mesh.nodes = {{0, 0}, {10, 0}, {10, 10}, {0, 10}};
  model.mesh.bed = {0, 0, 0, 0};
  model.mesh.cells = {{0, 1, 2, thalweg::none}, {0, 2, 3, thalweg::none}};
  thalweg::connect(model.mesh);
  model.initial = {{1}, {}, {}, {}};
  model.friction = {thalweg::FrictionLaw::manning, {0.03}};
  model.boundaries = {{thalweg::BoundaryType::discharge, {{0, 0}}, thalweg::Series::constant(2)}};
  model.rain = {{thalweg::Series::constant(1e-3)}, {}};
  model.inflows = {{{1}, thalweg::Series::constant(0.5)}};
  model.gauges = {{"middle", {6, 3}, 0}};

  const std::unique_ptr<thalweg::Engine> engine = thalweg::make_engine(model, {"cpu", 1});
  engine->advance_to(5);
  Memory state;
  engine->save(state);
  const auto resumed = thalweg::make_engine(model, {"cpu", 1});
  resumed->restore(state);
  expect(engine->advance_to(10).steps == resumed->advance_to(10).steps, "the steps differ");
  expect(engine->field(thalweg::Field::depth) == resumed->field(thalweg::Field::depth),
         "the depths differ");
  expect(std::abs(engine->balance().stored - 126) < 1e-10, "the volume is wrong");
  expect(std::abs(engine->balance().gains() - 26) < 1e-10, "the gains are wrong");
  expect(engine->at_gauges(thalweg::Field::level).size() == 1, "the gauge is missing");
}

void run_a_case(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  std::ofstream(folder / "case.yaml") << "mesh: {channel: {x: [0, 9], cells: 9}}\ntime: {end: 1}";
  const thalweg::Simulation river =
      thalweg::read_case(folder / "case.yaml", {{"initial.depth=1"}, {}});
  const thalweg::RunOptions options{folder / "results", true, {"cpu", 1}, {}, {}};
  const thalweg::RunSummary summary = thalweg::run(river, options);
  expect(summary.completed && summary.progress.time == 1 && summary.volume_error < 1e-14,
         "the run failed");
  expect(thalweg::run_and_release(river, options).completed, "the second run failed");
}

}  // namespace

int main() try {
  fill_a_basin();
  run_a_case("released-program-files");
  Idle idle;
  expect(idle.advance_to(3).time == 3 && idle.balance().losses() == 9, "its own engine is wrong");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
