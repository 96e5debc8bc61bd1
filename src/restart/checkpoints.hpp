// A run's checkpoints: when they are due, what goes into them, and the way back to the last.
#pragma once

#include <chrono>

#include "output/history.hpp"
#include "restart/fingerprint.hpp"
#include "restart/settled_data.hpp"

namespace thalweg {

/// Over all the sittings of a run, s.
struct Elapsed {
  double solving = 0;
  double in_all = 0;
};

/// Throws InputError unless `--resume` can do something in the folder without loss. Returns whether
/// there is a checkpoint; if not, the run has yet to reach its first.
bool check_resumable(const std::filesystem::path& folder);

/// The rules by which the case is to be read for `--resume`. Throws InputError.
int case_rules_in(const std::filesystem::path& folder);

class Checkpoints {
public:
  using FingerprintAt = std::function<Fingerprint(double time)>;

  Checkpoints(std::filesystem::path folder, const Simulation& simulation, Engine& engine,
              History& history, FingerprintAt fingerprint);

  /// Gives up an earlier run's checkpoint and results.
  void start_afresh();

  /// Restores the engine and the history, and takes the results back to its time. Nothing is
  /// changed in the folder if it throws InputError. Returns the time that the run had taken.
  Elapsed resume();

  /// The simulated time of the next one; infinite if they go by the wall clock.
  double next_time() const { return next_time_; }
  bool due() const;

  /// The results must be flushed, and hold all that is due up to now and nothing else.
  void write(const Elapsed& elapsed);

private:
  std::vector<std::filesystem::path> growing_files() const;
  void require_same_case(CheckpointReader& reader, double time) const;
  void write_partial(const Elapsed& elapsed);
  void plan_next();

  std::filesystem::path folder_;
  const Simulation& simulation_;
  Engine& engine_;
  History& history_;
  FingerprintAt fingerprint_;
  SettledData settled_;
  double next_time_ = HUGE_VAL;
  std::chrono::steady_clock::time_point last_;
};

}  // namespace thalweg
