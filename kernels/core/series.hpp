// Piecewise linear series on the device. All of a domain's share one buffer.
#pragma once

#include <utility>
#include <vector>

#include "portable/memory.hpp"
#include "portable/value.hpp"
#include "thalweg/model.hpp"

namespace thalweg::kernels {

/// Where a series lies in the buffer. An empty one is 0.
struct SeriesPlace {
  Index begin = 0;
  Index end = 0;

  THALWEG_INLINE bool empty() const { return begin == end; }
};

/// The knots are in the memory of whoever reads them.
struct SeriesTable {
  const Series::Knot* knots;

  /// The first knot beyond `argument`.
  THALWEG_INLINE Index next_knot(SeriesPlace place, double argument) const {
    while (place.begin < place.end) {
      const Index middle = place.begin + (place.end - place.begin) / 2;
      if (knots[middle].argument <= argument) {
        place.begin = middle + 1;
      } else {
        place.end = middle;
      }
    }
    return place.begin;
  }

  THALWEG_INLINE double at(SeriesPlace place, double argument) const {
    if (place.empty()) {
      return 0;
    }
    const Index next = next_knot(place, argument);
    if (next == place.begin || next == place.end) {
      return knots[min(next, place.end - 1)].value;
    }
    const Series::Knot before = knots[next - 1];
    const Series::Knot after = knots[next];
    return before.value + (after.value - before.value) *
                              ((argument - before.argument) / (after.argument - before.argument));
  }

  /// The exact mean, so that a volume does not depend on the steps. A constant keeps its bits.
  THALWEG_INLINE double mean(SeriesPlace place, double from, double to) const {
    const double reference = at(place, 0.5 * (from + to));
    double excess = 0;
    double start = from;
    for (Index next = next_knot(place, from); start < to; ++next) {
      const double end = next < place.end ? min(knots[next].argument, to) : to;
      excess += (end - start) * (at(place, 0.5 * (start + end)) - reference);
      start = end;
    }
    return excess == 0 ? reference : reference + excess / (to - from);
  }

  /// The mean weighted by the positive part of another series, such as a concentration by its
  /// discharge. Between knots the product is a parabola, for which Gauss's two points are exact. A
  /// constant keeps its bits.
  THALWEG_INLINE double weighted_mean(SeriesPlace place, SeriesPlace weights, double from,
                                      double to) const {
    constexpr double gauss = 0.28867513459481288;  // 1 / sqrt(12)
    const double reference = at(place, 0.5 * (from + to));
    double excess = 0;
    double total = 0;
    for (double start = from; start < to;) {
      const double end = end_of_piece(place, start, end_of_piece(weights, start, to));
      for (int sign = -1; sign <= 1; sign += 2) {
        const double point = start + (0.5 + sign * gauss) * (end - start);
        const double weight = (end - start) * positive_part(at(weights, point));
        excess += weight * (at(place, point) - reference);
        total += weight;
      }
      start = end;
    }
    return excess == 0 ? reference : reference + excess / total;
  }

  /// How far the series is linear from `from` on, but no further than `to`.
  THALWEG_INLINE double end_of_piece(SeriesPlace place, double from, double to) const {
    const Index next = next_knot(place, from);
    return next < place.end ? min(knots[next].argument, to) : to;
  }

  /// The first jump after `from` and up to `to`; infinite if there is none.
  THALWEG_INLINE double next_jump(SeriesPlace place, double from, double to) const {
    for (Index next = next_knot(place, from); next + 1 < place.end && knots[next].argument <= to;
         ++next) {
      if (knots[next + 1].argument == knots[next].argument) {
        return knots[next].argument;
      }
    }
    return HUGE_VAL;
  }

  struct Range {
    double lowest;
    double highest;
  };

  THALWEG_INLINE Range range(SeriesPlace place, double from, double to) const {
    const double first = at(place, from);
    const double last = at(place, to);
    Range found{min(first, last), max(first, last)};
    for (Index next = next_knot(place, from); next < place.end && knots[next].argument <= to;
         ++next) {
      found = {min(found.lowest, knots[next].value), max(found.highest, knots[next].value)};
    }
    return found;
  }
};

/// Water that is about to arrive from outside limits the step, though the cells are still dry.
struct InflowLimit {
  enum class Kind { level, discharge, inflow, rain };

  Kind kind;
  SeriesPlace series;
  double scale;    ///< rate^2 per metre of a level's rise, and else rate^3 per unit of the series.
  double bed = 0;  ///< What a level rises from in the first step, m.
  SeriesPlace jet{};  ///< The rate of a discharge that enters with a given depth, 1/s.

  /// The inverse of the stable step, 1/s.
  THALWEG_INLINE double rate(const SeriesTable& table, double from, double to, bool first) const {
    const double peak = table.range(series, from, to).highest;
    if (kind == Kind::level) {
      return sqrt(scale * positive_part(peak - (first ? bed : max(bed, table.at(series, from)))));
    }
    return max(rate_of(peak), table.range(jet, from, to).highest);
  }

  /// The same for just the water that the series' mean would bring too early or too late.
  THALWEG_INLINE double rate_of_change(const SeriesTable& table, double from, double to) const {
    const SeriesTable::Range range = table.range(series, from, to);
    return rate_of(range.highest - range.lowest);
  }

private:
  THALWEG_INLINE double rate_of(double value) const {
    return scale * value > tiny<double>() ? 1 / inverse_cube_root(scale * value) : 0;
  }
};

struct SeriesCollection {
  std::vector<Series::Knot> knots;
  std::vector<InflowLimit> inflow_limits;
  std::vector<std::vector<Index>> limited_cells;  ///< For each limit, where its water arrives.

  void add_limit(const InflowLimit& inflow, std::vector<Index> cells) {
    inflow_limits.push_back(inflow);
    limited_cells.push_back(std::move(cells));
  }

  SeriesPlace add(const Series& series) {
    const auto begin = static_cast<Index>(knots.size());
    knots.insert(knots.end(), series.knots.begin(), series.knots.end());
    return {begin, static_cast<Index>(knots.size())};
  }

  /// Appends `count` places, empty ones where `series` runs out.
  void add_each(const std::vector<Series>& series, std::size_t count,
                std::vector<SeriesPlace>& places) {
    for (std::size_t number = 0; number < count; ++number) {
      places.push_back(number < series.size() ? add(series[number]) : SeriesPlace{});
    }
  }
};

}  // namespace thalweg::kernels
