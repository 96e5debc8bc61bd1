// The course of a run in a few hundred moments, however seldom it writes its results.
#pragma once

#include <vector>

#include "thalweg/engine.hpp"

namespace thalweg {

class History {
public:
  /// Volumes in m3; `gains` and `losses` are totals since the start.
  struct Entry {
    double time, steps, stored, gains, losses;
  };

  explicit History(double end_time) : interval_(end_time / 200) {}

  /// About how many steps there are to go until the next entry. At 0 or below it is due.
  double steps_to_next(const Progress& progress) const;

  /// Does nothing if there is an entry for this step.
  void add(Domain& domain);

  const std::vector<Entry>& entries() const { return entries_; }

  /// For a checkpoint: the entries' members, one after the other.
  std::vector<double> numbers() const;
  void restore(const std::vector<double>& numbers);

private:
  double interval_;  ///< s
  std::vector<Entry> entries_;
};

}  // namespace thalweg
