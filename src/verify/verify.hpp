// Runs a case against its `expect` block.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "thalweg/simulation.hpp"

namespace thalweg {

/// What a finding's values are.
struct Labels {
  std::string place{};     ///< The gauge, or the table of gauges; empty for a whole field.
  std::string position{};  ///< x, chainage, time or gauge.
  std::string quantity{};
  std::string units{};
  std::string reference{};            ///< exact, measured or run.
  std::vector<std::string> gauges{};  ///< At each position, if the positions are gauges.
};

/// A figure, and the values behind it for a plot.
struct Finding {
  double value = 0;
  std::vector<double> positions{};  ///< x, the time, or a gauge's place in its table.
  std::vector<double> computed{};
  std::vector<double> reference{};
  Labels labels{};
};

/// A check's figure by its paper's own scheme. No limit applies to it.
struct PrintedFinding {
  std::optional<double> value;
  std::string breakdown{};  ///< Why there is no value.
};

struct Verdict {
  std::string name;
  std::optional<double> below;
  std::optional<double> above;
  std::optional<double> published;
  Finding finding;
  double solve_seconds = 0;
  std::string paper{};
  std::vector<std::string> overrides{};  ///< The check's own.
  double end_time = 0;                   ///< s
  std::optional<PrintedFinding> as_printed{};

  enum Status { met, missed, reported };

  /// A check without limits is never met, and is missed only by a NaN.
  Status status() const;
};

struct CaseReport {
  std::string title;
  std::vector<Verdict> verdicts;
  std::string skipped;  ///< Why, if the case's data is not at hand.
};

/// Checks the form of the `expect` block, if there is one, and returns the number of its checks.
std::size_t count_checks(const std::filesystem::path& file, const CaseOptions& options);

/// With `as_printed`, each check that has a paper is also run by that paper's own scheme.
CaseReport verify_case(const std::filesystem::path& file, const CaseOptions& options,
                       const DeviceRequest& device, bool as_printed = false);

}  // namespace thalweg
