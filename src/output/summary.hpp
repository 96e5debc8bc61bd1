// summary.json
#pragma once

#include <filesystem>
#include <string>

#include "thalweg/simulation.hpp"

namespace thalweg {

enum class Outcome { completed, stopped, failed };

struct RunRecord {
  RunSummary summary;
  Outcome outcome;
  std::string error;
  double wall_seconds;
  Balance first;
  Balance last;
};

void write_summary(const std::filesystem::path& folder, const Simulation& simulation,
                   Engine& engine, const RunRecord& record);

}  // namespace thalweg
