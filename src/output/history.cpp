#include "output/history.hpp"

#include <algorithm>
#include <cmath>

namespace thalweg {

double History::steps_to_next(const Progress& progress) const {
  constexpr double fewest_steps = 16;  // An entry sums over every cell, which costs a part of one.
  const Entry& last = entries_.back();
  const double remaining = last.time + interval_ - progress.time;
  return std::max(last.steps + fewest_steps - static_cast<double>(progress.steps),
                  remaining > 0 ? std::ceil(remaining / progress.step) : 0);
}

void History::add(Domain& domain) {
  const Progress progress = domain.progress();
  const auto steps = static_cast<double>(progress.steps);
  if (entries_.empty() || entries_.back().steps < steps) {
    const Balance balance = domain.balance();
    entries_.push_back({progress.time, steps, balance.stored, balance.gains(), balance.losses()});
  }
}

std::vector<double> History::numbers() const {
  std::vector<double> all;
  for (const Entry& entry : entries_) {
    all.insert(all.end(), {entry.time, entry.steps, entry.stored, entry.gains, entry.losses});
  }
  return all;
}

void History::restore(const std::vector<double>& numbers) {
  for (auto next = numbers.begin(); numbers.end() - next >= 5; next += 5) {
    entries_.push_back({next[0], next[1], next[2], next[3], next[4]});
  }
}

}  // namespace thalweg
