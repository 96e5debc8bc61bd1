// summary.json
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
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

using SummaryJson = nlohmann::ordered_json;

/// Returns what it wrote, with NaN where the file has null.
SummaryJson write_summary(const std::filesystem::path& folder, const Simulation& simulation,
                          Domain& domain, const RunRecord& record);

}  // namespace thalweg
