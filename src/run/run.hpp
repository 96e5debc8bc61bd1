// A run whose engine is made elsewhere.
#pragma once

#include "restart/checkpoints.hpp"
#include "run/wall_clock.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

struct StartedEngine {
  WallClock::time_point begun = WallClock::now();
  std::unique_ptr<Engine> engine;
  Checkpoints::FingerprintAt fingerprint;
};

/// If not, no fingerprint is needed.
inline bool uses_checkpoints(const Simulation& simulation, const RunOptions& options) {
  return options.resume || std::isfinite(simulation.checkpoint_interval);
}

/// Throws the InputError that can be foreseen before an engine is made.
void check_start(const Simulation& simulation, const RunOptions& options);

RunSummary run_with(StartedEngine started, const Simulation& simulation, const RunOptions& options);

}  // namespace thalweg
