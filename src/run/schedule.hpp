#pragma once

#include <cstdint>

namespace thalweg {

/// The times 0, interval, 2 interval, ... and the end. An interval of 0 leaves the first and last.
class Schedule {
public:
  Schedule(double interval, double end) : interval_(interval > 0 ? interval : end), end_(end) {}

  double next() const {
    const double time = static_cast<double>(passed_) * interval_;
    return time < end_ - slack() ? time : end_;
  }

  /// If `time` is the next one, but for round-off, moves on and returns true.
  bool take(double time) {
    const bool due = next() < end_ ? time >= next() - slack() : time == end_;
    passed_ += due ? 1 : 0;
    return due;
  }

  /// Moves on beyond `time`, unless that is the end.
  void pass(double time) {
    while (next() < end_ && take(time)) {
    }
  }

private:
  double slack() const { return 1e-12 * end_; }

  double interval_;
  double end_;
  std::int64_t passed_ = 0;
};

}  // namespace thalweg
