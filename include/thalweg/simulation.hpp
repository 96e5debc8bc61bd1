#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "thalweg/engine.hpp"
#include "thalweg/model.hpp"

namespace thalweg {

/// What was measured at a gauge, for the report to set beside the results. In m and s.
struct Observed {
  Series level;
  Series depth;
  std::optional<double> max_level;
  std::optional<double> arrival_time;
};

/// The rules by which a case is read. By rules 1, `outline` takes in the edges of holes, and an
/// expression in time is not searched for pulses. Before rules 3, a channel without `spacing` has
/// one cell from each section to the next. A run is resumed by the rules that it began with.
inline constexpr int latest_case_rules = 3;

/// A model with the times at which it is looked at, in seconds.
struct Simulation {
  std::string title;
  Model model;
  double end_time = 0;
  double frame_interval = 0;           ///< 0: only the start and the end.
  double gauge_interval = 0;           ///< 0: only the start and the end.
  std::vector<std::string> variables;  ///< Those to write to results.nc; empty for all.
  /// 0: every ten minutes of wall time. Infinite: no checkpoint at all, not even at the end.
  double checkpoint_interval = 0;
  std::string case_text{};                         ///< The case with its overrides, for the record.
  std::string start_date = "1970-01-01 00:00:00";  ///< Of t = 0, in this form.
  bool report = true;                              ///< Whether to write report.html.
  std::map<std::string, Observed> observed{};      ///< By the gauge's name.
  int case_rules = latest_case_rules;              ///< Those by which it was read.
};

struct CaseOptions {
  std::vector<std::string> overrides;  ///< Each KEY=VALUE, as for `--set`.
  std::filesystem::path data;          ///< Where to look for files that are not beside the case.
  int rules = latest_case_rules;
};

/// Reads and validates a case file. Throws InputError with the file, the line and the cause.
Simulation read_case(const std::filesystem::path& file, const CaseOptions& options = {});

struct RunOptions {
  std::filesystem::path folder;  ///< For the results.
  bool overwrite = false;
  DeviceRequest device;
  std::function<void(const Device&)> on_start;
  /// Called between steps, several times a second. Returning false stops the run in good order.
  std::function<bool(const Progress&)> on_progress;
  bool resume = false;  ///< Go on from the folder's checkpoint.
  std::function<void(const Progress&)> on_resume{};
};

struct RunSummary {
  Progress progress;
  bool completed = false;
  double solve_seconds = 0;
  double volume_error = 0;  ///< Relative to all the water that took part.
};

/// Runs to the end and writes the results. After a RunError those so far are complete on disk.
RunSummary run(const Simulation& simulation, const RunOptions& options);

/// The same in less memory: it frees parts of the model once the engine has started.
RunSummary run_and_release(Simulation simulation, const RunOptions& options);

}  // namespace thalweg
