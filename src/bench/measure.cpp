#include "bench/measure.hpp"

#include <malloc.h>

#include <algorithm>
#include <fstream>

#include "case/support.hpp"
#include "output/balance_table.hpp"
#include "run/backends.hpp"
#include "run/wall_clock.hpp"

namespace thalweg {
namespace {

double seconds_for(const std::function<void()>& work) {
  const auto start = WallClock::now();
  work();
  return seconds_since(start);
}

/// Linux keeps the peak of a process's memory, and can be told to start again.
void reset_peak_memory() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";
}

double peak_memory() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  double kibibytes = 0;
  status >> kibibytes;
  return 1024 * kibibytes;
}

/// In stretches of about a tenth of a second, which together take up half the time at most.
void time_steps(Engine& engine, double end_time, Measurement& result) {
  constexpr int stretches = 5;
  engine.advance_towards(end_time, 1);  // It touches memory for the first time.
  const double trial = seconds_for([&] { engine.advance_towards(end_time, 1); });
  const double room = end_time / engine.progress().step / (2 * stretches);
  const auto steps = static_cast<std::int64_t>(std::max(std::min(0.1 / trial, room), 2.0));
  std::vector<std::pair<double, double>> timings;
  for (int stretch = 0; stretch < stretches && engine.progress().time < end_time; ++stretch) {
    const Progress before = engine.progress();
    const double seconds = seconds_for([&] { engine.advance_towards(end_time, steps); });
    const Progress after = engine.progress();
    result.steps += after.steps - before.steps;
    timings.emplace_back(static_cast<double>(after.cell_updates - before.cell_updates) / seconds,
                         seconds / static_cast<double>(after.steps - before.steps));
  }
  std::sort(timings.begin(), timings.end());
  std::tie(result.updates_per_second, result.step_seconds) = timings.at(timings.size() / 2);
}

}  // namespace

Measurement measure(const Workload& workload, const DeviceRequest& device) {
  reset_peak_memory();
  Measurement result;
  Simulation simulation;
  std::unique_ptr<Engine> engine;
  result.set_up_seconds = seconds_for([&] {
    simulation = simulation_of(workload);
    engine = make_engine(simulation.model, device);
  });
  release_set_up(simulation.model);
  const Balance first = engine->balance();
  const double first_energy = watched_energy(workload, simulation.model, *engine);
  time_steps(*engine, simulation.end_time, result);

  const std::int64_t before = engine->progress().steps;
  result.kernel_seconds = choose_backend(device.backend).time_kernels([&] {
    engine->advance_towards(2 * simulation.end_time, std::max<std::int64_t>(result.steps / 10, 2));
  });
  for (auto& [label, seconds] : result.kernel_seconds) {
    seconds /= static_cast<double>(engine->progress().steps - before);
  }
  result.device = engine->device();
  result.cells = simulation.model.cell_count();
  result.footprint = engine->footprint();
  result.peak_bytes = peak_memory();
  result.checks = {check_answer(workload, simulation.model, *engine, first_energy),
                   {"volume error", relative_volume_error(first, engine->balance()),
                    workload.single ? 1e-6 : 1e-12}};
  return result;
}

}  // namespace thalweg
