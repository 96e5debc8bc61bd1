// One series made from several. Host code.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "storage/part.hpp"
#include "thalweg/model.hpp"

namespace thalweg::kernels {

/// Has a knot wherever one of `all` has, and two at a jump. Its value there is `combine(values)`,
/// which is not negative. Parts may have different series: all get the greatest of their results.
template <class Combine>
Series combined_series(const std::vector<Series>& all, const Part& part, const Combine& combine) {
  std::vector<std::size_t> passed(all.size());
  const auto next_time = [&] {
    double earliest = HUGE_VAL;
    for (std::size_t number = 0; number < all.size(); ++number) {
      if (passed[number] < all[number].knots.size()) {
        earliest = std::min(earliest, all[number].knots[passed[number]].argument);
      }
    }
    return part.least(earliest);
  };

  Series result;
  std::vector<double> before(all.size());
  std::vector<double> after(all.size());
  for (double time = next_time(); time < HUGE_VAL; time = next_time()) {
    for (std::size_t number = 0; number < all.size(); ++number) {
      const std::vector<Series::Knot>& knots = all[number].knots;
      std::size_t& next = passed[number];
      const Series::Knot ahead = knots[std::min(next, knots.size() - 1)];
      const Series::Knot behind = knots[std::max<std::size_t>(next, 1) - 1];
      const double span = ahead.argument - behind.argument;
      before[number] = after[number] =
          ahead.value -
          (span > 0 ? (ahead.value - behind.value) * ((ahead.argument - time) / span) : 0);
      for (; next < knots.size() && knots[next].argument == time; ++next) {
        after[number] = knots[next].value;
      }
    }
    const double arriving = combine(before);
    result.knots.push_back({time, part.largest(arriving)});
    if (const double leaving = part.largest(after == before ? arriving : combine(after));
        leaving != result.knots.back().value) {
      result.knots.push_back({time, leaving});
    }
  }
  return result;
}

}  // namespace thalweg::kernels
