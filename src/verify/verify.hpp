// Runs a case against its `expect` block.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "thalweg/simulation.hpp"

namespace thalweg {

/// A figure, and the values behind it for a plot.
struct Finding {
  double value = 0;
  std::vector<double> positions{};  ///< x, the time, or a gauge's place in its table.
  std::vector<double> computed{};
  std::vector<double> reference{};
};

struct Verdict {
  std::string name;
  std::optional<double> below;
  std::optional<double> above;
  std::optional<double> published;
  Finding finding;
  double solve_seconds = 0;

  /// A check without limits only reports, and fails only on a NaN.
  bool met() const;
};

struct CaseReport {
  std::string title;
  std::vector<Verdict> verdicts;
  std::string skipped;  ///< Why, if the case's data is not at hand.
};

/// Checks the form of the `expect` block, if there is one, and returns the number of its checks.
std::size_t count_checks(const std::filesystem::path& file, const CaseOptions& options);

CaseReport verify_case(const std::filesystem::path& file, const CaseOptions& options,
                       const DeviceRequest& device);

}  // namespace thalweg
