#pragma once

#include <chrono>
#include <string>

#include "thalweg/engine.hpp"

namespace thalweg {

/// Such as "42 s", "3 min 05 s" or "2 h 10 min".
std::string format_duration(double seconds);

/// One line that rewrites itself on a terminal. In a log, a plain line for each tenth of the run,
/// and at least one a minute.
class ProgressLine {
public:
  explicit ProgressLine(double end_time, const Progress& first = {});
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(const Progress& progress);

private:
  using Clock = std::chrono::steady_clock;

  double end_time_;
  bool on_terminal_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point shown_at_ = start_;
  Progress first_;
  Progress shown_;
};

}  // namespace thalweg
