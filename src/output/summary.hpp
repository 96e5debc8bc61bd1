// summary.json
#pragma once

#include <filesystem>
#include <string>

#include "output/json.hpp"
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

/// Returns what it wrote, with NaN where the file has null.
Json write_summary(const std::filesystem::path& folder, const Simulation& simulation,
                   Domain& domain, const RunRecord& record);

}  // namespace thalweg
