#pragma once

namespace thalweg {

/// Where `is_beyond` turns from false to true between `from` and `to`, in either direction.
template <class Test>
double bisect(double from, double to, const Test& is_beyond) {
  for (int step = 0; step < 100; ++step) {
    const double middle = 0.5 * (from + to);
    (is_beyond(middle) ? to : from) = middle;
  }
  return 0.5 * (from + to);
}

}  // namespace thalweg
