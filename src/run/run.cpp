#include "run/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>

#include "case/support.hpp"
#include "formats/text.hpp"
#include "output/balance_table.hpp"
#include "output/flood_maps.hpp"
#include "output/folder.hpp"
#include "output/gauge_table.hpp"
#include "output/json.hpp"
#include "output/line_table.hpp"
#include "output/profile_table.hpp"
#include "output/results_file.hpp"
#include "output/summary.hpp"
#include "report/report.hpp"
#include "run/conservation.hpp"
#include "run/schedule.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

struct Ending {
  RunRecord record;
  Json summary;
};

class Run {
public:
  /// `before` is the time that earlier sittings took.
  Run(const Simulation& simulation, const RunOptions& options, const StartedEngine& started,
      Checkpoints& checkpoints, History& history, Balance initial, const Elapsed& before)
      : simulation_(simulation),
        options_(options),
        engine_(*started.engine),
        begun_(started.begun),
        checkpoints_(checkpoints),
        history_(history),
        results_(options.folder, simulation, engine_),
        gauges_(options.folder, simulation.model),
        lines_(options.folder, simulation.model),
        balance_(options.folder, simulation.model, std::move(initial)),
        before_(before) {}

  /// Returns false if it was stopped before the end.
  bool to_end() {
    const double end = simulation_.end_time;
    Schedule frames(simulation_.frame_interval, end);
    Schedule samples(simulation_.gauge_interval, end);
    frames.pass(time());
    samples.pass(time());
    history_.add(engine_);
    if (!results_.continued()) {
      record(true, true, true);
      if (time() > 0) {
        checkpoint();  // The last one knows nothing of these files.
      }
    }
    for (bool going = true; going && time() < end;) {
      const double target = std::min(frames.next(), samples.next());
      going = advance_towards(target);
      const bool landed = time() == target;
      const bool frame = landed && frames.take(target);
      const bool sample = landed && samples.take(target);
      record(frame, sample, landed);
      if (steps_to_history() <= 0) {
        history_.add(engine_);
      }
      if (!going || time() == end || checkpoints_.due()) {
        checkpoint();
      }
      if (!going) {
        // After the checkpoint, since an unbroken run would not have these.
        record(!frame, !sample, !landed);
      }
    }
    results_.wait();
    return time() == end;
  }

  Ending finish(Outcome outcome, const std::string& error) {
    const Elapsed taken = elapsed();
    results_.finish(engine_);
    write_profile(options_.folder, simulation_.model, engine_);
    const Balance last = engine_.balance();
    const RunSummary summary{engine_.progress(), outcome == Outcome::completed, taken.solving,
                             relative_volume_error(balance_.initial(), last)};
    const RunRecord record{summary, outcome, error, taken.in_all, balance_.initial(), last};
    history_.add(engine_);
    return {record, write_summary(options_.folder, simulation_, engine_, record)};
  }

private:
  double time() const { return engine_.progress().time; }

  double steps_to_history() const {
    return simulation_.report ? history_.steps_to_next(engine_.progress()) : HUGE_VAL;
  }

  Elapsed elapsed() const {
    return {before_.solving + solve_seconds_, before_.in_all + seconds_since(begun_)};
  }

  /// A slice of about a tenth of a second, so that the caller hears of the progress. A checkpoint
  /// or the history ends it sooner, but cuts no step: neither may change the solution. Returns
  /// false to stop.
  bool advance_towards(double target) {
    const auto start = WallClock::now();
    const Progress before = engine_.progress();
    const double to_checkpoint = std::ceil((checkpoints_.next_time() - before.time) / before.step);
    const Progress progress = engine_.advance_towards(
        target, static_cast<std::int64_t>(
                    std::clamp(std::min(to_checkpoint, steps_to_history()), 1.0, slice_)));
    const double seconds = seconds_since(start);
    solve_seconds_ += seconds;
    slice_ =
        std::clamp(0.1 * static_cast<double>(progress.steps - before.steps) / seconds, 1.0, 1024.0);
    return !options_.on_progress || options_.on_progress(progress);
  }

  void record(bool frame, bool sample, bool balance) {
    if (frame) {
      results_.add_frame(engine_);
    }
    if (sample) {
      gauges_.add_rows(engine_);
      lines_.add_rows(engine_);
    }
    if (balance) {
      const Balance now = engine_.balance();
      balance_.add_row(time(), now);
      require_conserved(now);
    }
  }

  void require_conserved(const Balance& now) const {
    require_conserved_volume(balance_.initial(), now, engine_.progress(),
                             simulation_.model.scheme.precision);
  }

  void checkpoint() {
    require_conserved(engine_.balance());  // A sound checkpoint must not give way to a spoilt one.
    results_.wait();
    checkpoints_.write(elapsed());
  }

  const Simulation& simulation_;
  const RunOptions& options_;
  Engine& engine_;
  WallClock::time_point begun_;
  Checkpoints& checkpoints_;
  History& history_;
  ResultsFile results_;
  GaugeTable gauges_;
  LineTable lines_;
  BalanceTable balance_;
  Elapsed before_;
  double slice_ = 1;  ///< Steps.
  double solve_seconds_ = 0;
};

/// Returns whether there is a checkpoint to go on from.
bool check_results(const RunOptions& options) {
  if (!options.resume) {
    check_folder(options.folder, options.overwrite);
  }
  return options.resume && check_resumable(options.folder);
}

/// A failure of `action` does not hide the run's own `error`, which may be empty.
template <class Action>
auto after_error(const std::string& error, const Action& action) {
  try {
    return action();
  } catch (const RunError& second) {
    throw RunError(error.empty() || error == second.what() ? second.what()
                                                           : error + "; and then " + second.what());
  }
}

/// Writes all but the flood maps and the report, also after a failure.
Ending run_engine(const StartedEngine& started, const Simulation& simulation,
                  const RunOptions& options, History& history) {
  Balance initial = started.engine->balance();
  Checkpoints checkpoints(options.folder, simulation, *started.engine, history,
                          started.fingerprint);
  Elapsed before;
  // Only now that the run can start are earlier results given up.
  if (check_results(options)) {
    before = checkpoints.resume();
    if (options.on_resume) {
      options.on_resume(started.engine->progress());
    }
  } else {
    if (options.resume) {
      warn(fmt::format("{} has no checkpoint yet, so the run starts from t = 0",
                       options.folder.string()));
    }
    checkpoints.start_afresh();
  }
  Run current(simulation, options, started, checkpoints, history, std::move(initial), before);
  Outcome outcome = Outcome::failed;
  std::string error;
  try {
    outcome = current.to_end() ? Outcome::completed : Outcome::stopped;
  } catch (const RunError& failure) {
    error = failure.what();
  }
  return after_error(error, [&] { return current.finish(outcome, error); });
}

/// The flood maps and the report, which are made from the other results.
void draw_results(std::unique_ptr<Engine> engine, const EndedRun& ended) {
  std::optional<Report> report;
  if (ended.simulation.report) {
    report.emplace(ended.simulation, *engine);
  }
  engine.reset();
  write_flood_maps(ended.folder, ended.simulation);
  if (report) {
    report->write(ended);
  }
}

}  // namespace

void check_start(const Simulation& simulation, const RunOptions& options) {
  if (!(simulation.end_time > 0)) {
    throw InputError("the end time must be above 0");
  }
  if (!(simulation.checkpoint_interval >= 0)) {
    throw InputError("the time between checkpoints may not be negative");
  }
  if (options.resume && options.overwrite) {
    throw InputError("give either --resume or --overwrite");
  }
  check_results(options);
}

RunSummary run_with(StartedEngine started, const Simulation& simulation,
                    const RunOptions& options) {
  if (options.on_start) {
    options.on_start(started.engine->device());
  }
  const FolderLock lock(options.folder);
  History history(simulation.end_time);
  const Ending ending = run_engine(started, simulation, options, history);
  const RunRecord& record = ending.record;
  after_error(record.error, [&] {
    draw_results(std::move(started.engine),
                 {options.folder, simulation, record, ending.summary, history});
  });
  if (!record.error.empty()) {
    throw RunError(record.error);
  }
  return record.summary;
}

RunSummary run(const Simulation& simulation, const RunOptions& options) {
  check_start(simulation, options);
  StartedEngine started;
  started.engine = make_engine(simulation.model, options.device);
  if (uses_checkpoints(simulation, options)) {
    started.fingerprint = [taker = Fingerprinter(simulation)](double time) {
      return taker.at(time);
    };
  }
  return run_with(std::move(started), simulation, options);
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
