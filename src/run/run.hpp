// A run whose engine is made elsewhere.
#pragma once

#include <chrono>

#include "restart/checkpoints.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

struct Solver {
  std::chrono::steady_clock::time_point begun = std::chrono::steady_clock::now();
  std::unique_ptr<Engine> engine;
  Checkpoints::FingerprintAt fingerprint;
};

/// Throws the InputError that can be foreseen before an engine is made.
void check_start(const Simulation& simulation, const RunOptions& options);

RunSummary run_with(Solver solver, const Simulation& simulation, const RunOptions& options);

}  // namespace thalweg
