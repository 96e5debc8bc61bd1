#include <algorithm>
#include <chrono>
#include <exception>

#include "output/balance_table.hpp"
#include "output/flood_maps.hpp"
#include "output/folder.hpp"
#include "output/gauge_table.hpp"
#include "output/line_table.hpp"
#include "output/profile_table.hpp"
#include "output/results_file.hpp"
#include "output/summary.hpp"
#include "run/schedule.hpp"
#include "run/support.hpp"
#include "thalweg/errors.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {
namespace {

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

class Run {
public:
  Run(const Simulation& simulation, const RunOptions& options, Engine& engine)
      : simulation_(simulation),
        options_(options),
        engine_(engine),
        results_(options.folder, simulation),
        gauges_(options.folder, simulation.model),
        lines_(options.folder, simulation.model),
        balance_(options.folder, simulation.model, engine.balance()) {}

  /// Returns false if it was stopped before the end.
  bool to_end() {
    Schedule frames(simulation_.frame_interval, simulation_.end_time);
    Schedule samples(simulation_.gauge_interval, simulation_.end_time);
    for (double time = -1; time < simulation_.end_time;) {
      const bool landed = advance_to(std::min(frames.next(), samples.next()));
      time = engine_.progress().time;
      const bool frame = frames.take(time) || !landed;
      const bool sample = samples.take(time) || !landed;
      if (frame) {
        results_.add_frame(engine_);
      }
      if (sample) {
        gauges_.add_rows(engine_);
        lines_.add_rows(engine_);
      }
      balance_.add_row(engine_);
      if (!landed) {
        break;
      }
    }
    results_.wait();
    return engine_.progress().time == simulation_.end_time;
  }

  RunSummary finish(Outcome outcome, const std::string& error, double wall_seconds) {
    results_.finish(engine_);
    write_profile(options_.folder, simulation_.model, engine_);
    const Balance last = engine_.balance();
    const RunSummary summary{engine_.progress(), outcome == Outcome::completed, solve_seconds_,
                             relative_volume_error(balance_.initial(), last)};
    write_summary(options_.folder, simulation_, engine_,
                  {summary, outcome, error, wall_seconds, balance_.initial(), last});
    return summary;
  }

private:
  /// Goes in slices of about a tenth of a second, so that the caller hears of the progress.
  bool advance_to(double time) {
    while (engine_.progress().time < time) {
      const auto start = std::chrono::steady_clock::now();
      const std::int64_t before = engine_.progress().steps;
      const Progress progress = engine_.advance_towards(time, slice_);
      const double seconds = seconds_since(start);
      solve_seconds_ += seconds;
      const double fitting = 0.1 * static_cast<double>(progress.steps - before) / seconds;
      slice_ = static_cast<std::int64_t>(std::clamp(fitting, 1.0, 1024.0));
      if (options_.on_progress && !options_.on_progress(progress)) {
        return false;
      }
    }
    return true;
  }

  const Simulation& simulation_;
  const RunOptions& options_;
  Engine& engine_;
  ResultsFile results_;
  GaugeTable gauges_;
  LineTable lines_;
  BalanceTable balance_;
  std::int64_t slice_ = 1;
  double solve_seconds_ = 0;
};

struct Ending {
  RunSummary summary;
  std::string error;
};

/// Writes all but the flood maps, also after a failure.
Ending run_engine(const Simulation& simulation, const RunOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  const std::unique_ptr<Engine> engine = make_engine(simulation.model, options.device);
  if (options.on_start) {
    options.on_start(engine->device());
  }
  // Only now that the run can start are earlier results given up.
  prepare_folder(options.folder);
  Run current(simulation, options, *engine);
  Outcome outcome = Outcome::failed;
  std::string error;
  try {
    outcome = current.to_end() ? Outcome::completed : Outcome::stopped;
  } catch (const RunError& failure) {
    error = failure.what();
  }
  try {
    return {current.finish(outcome, error, seconds_since(start)), error};
  } catch (const RunError& second) {
    throw RunError(error.empty() || error == second.what() ? second.what()
                                                           : error + "; and then " + second.what());
  }
}

}  // namespace

RunSummary run(const Simulation& simulation, const RunOptions& options) {
  if (!(simulation.end_time > 0)) {
    throw InputError("the end time must be above 0");
  }
  check_folder(options.folder, options.overwrite);
  const Ending ending = run_engine(simulation, options);
  write_flood_maps(options.folder, simulation);
  if (!ending.error.empty()) {
    throw RunError(ending.error);
  }
  return ending.summary;
}

RunSummary run_and_release(Simulation simulation, const RunOptions& options) {
  RunOptions releasing = options;
  releasing.on_start = [&](const Device& device) {
    release_set_up(simulation.model);
    if (options.on_start) {
      options.on_start(device);
    }
  };
  return run(simulation, releasing);
}

}  // namespace thalweg
