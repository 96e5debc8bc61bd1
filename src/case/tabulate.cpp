#include "case/tabulate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "case/expression.hpp"

namespace thalweg {
namespace {

double middle_of(Series::Knot start, Series::Knot end) {
  return 0.5 * (start.argument + end.argument);
}

double off_chord(Series::Knot start, Series::Knot middle, Series::Knot end) {
  return std::abs(middle.value - 0.5 * (start.value + end.value));
}

/// Finds what lies hidden between two samples. Bounds rule out most of the time between them.
class PulseSearch {
public:
  using Knot = Series::Knot;

  PulseSearch(const Entry& entry, Expression& expression, double end_time)
      : entry_(entry), expression_(expression), end_time_(end_time) {}

  /// False if the expression is known to stay within `height` of its chord, or the search is over.
  bool may_have(Knot start, Knot end, double height) {
    if (searches_left_ == 0) {
      return false;
    }
    const Enclosure bounds = expression_.formula().over({start.argument, end.argument});
    return !(bounds.value.width() <= height ||
             0.25 * (end.argument - start.argument) * bounds.slope.width() <= height);
  }

  /// A point that lies more than `height` off the chord of the piece, or of a part of it.
  std::optional<Knot> find(Knot start, Knot end, double height) {
    samples_left_ = 100000;
    const std::optional<Knot> found = bisect(start, end, height);
    if (!found && samples_left_ == 0) {
      --searches_left_;  // Or loose bounds would make reading the case take hours.
      doubt(start.argument,
            fmt::format("pulses of this expression that are shorter than {:.2g} of t may be missed "
                        "from t = {:.9g} s on",
                        (end.argument - start.argument) / end.argument, start.argument));
    }
    return found;
  }

  /// Warns once.
  void doubt(double time, const std::string& text) {
    if (time <= end_time_ && !std::exchange(warned_, true)) {
      entry_.warn(text + "; give the series as a list or a table");
    }
  }

private:
  std::optional<Knot> bisect(Knot start, Knot end, double height) {
    const double time = middle_of(start, end);
    if (samples_left_ == 0 || time == start.argument || time == end.argument ||
        !may_have(start, end, height)) {
      return std::nullopt;
    }
    --samples_left_;
    // The search runs into single points without a value, such as that of sin(t - 1) / (t - 1).
    const Knot middle{time, expression_.unchecked({time})};
    if (std::isfinite(middle.value) && off_chord(start, middle, end) > height) {
      return middle;
    }
    const std::optional<Knot> early = bisect(start, middle, height);
    return early ? early : bisect(middle, end, height);
  }

  const Entry& entry_;
  Expression& expression_;
  double end_time_;
  int searches_left_ = 20;  ///< That may end without an answer.
  int samples_left_ = 0;
  bool warned_ = false;
};

/// Halves each piece until its middle lies on its chord and it hides no pulse. No knot depends on
/// the end of the run or on later values, so a run that is extended has the table of one that was
/// long from the start.
class Tabulator {
public:
  using Knot = Series::Knot;

  Tabulator(const Entry& entry, double end_time)
      : entry_(entry),
        expression_(entry, {"t"}),
        pulses_(entry, expression_, end_time),
        takes_pulses_(entry.context().rules > 1),
        end_time_(end_time) {
    constexpr int pieces = 16381;  // A prime, so that no wave is met in one phase only.
    series.knots.push_back(sample(0));
    lowest_ = highest_ = series.knots.front().value;
    for (double from = 0, to = 1;; from = std::exchange(to, 2 * to)) {
      for (int piece = 1; piece <= pieces; ++piece) {
        if (!extend_to(from + (to - from) * piece / pieces)) {
          return;
        }
      }
    }
  }

  Series series;

private:
  /// The last steps look a little beyond the end. The expression need not make sense there, so the
  /// table stops where it has no value or first turns negative. Returns whether to go on.
  bool extend_to(double time) {
    if (time <= end_time_) {
      add_piece(time);
      return true;
    }
    const auto count = std::ssize(series.knots);
    const bool was_negative = lowest_ < 0;
    bool sound = false;
    try {
      add_piece(time);
      sound = was_negative || std::none_of(series.knots.begin() + count, series.knots.end(),
                                           [](Knot knot) { return knot.value < 0; });
    } catch (const InputError&) {
      sound = false;
    }
    if (!sound) {
      series.knots.resize(count);
      if (series.knots.back().argument < end_time_) {
        add_piece(end_time_);
      }
    }
    return sound && time < 1.1 * end_time_;
  }

  void add_piece(double time) {
    const Knot start = series.knots.back();
    const Knot end = sample(time);
    widen_range(end.value);
    const bool suspect = pulses_.may_have(start, end, least_pulse());
    // A pulse far beyond the range so far would be tabulated much more finely than it needs.
    while (suspect && takes_pulses_) {
      const auto peak = pulses_.find(start, end, 2 * (highest_ - lowest_) + least_pulse());
      if (!peak || (peak->value >= lowest_ && peak->value <= highest_)) {
        break;
      }
      widen_range(peak->value);
    }
    refine_to(end, 0, suspect);
  }

  void widen_range(double value) {
    lowest_ = std::min(lowest_, value);
    highest_ = std::max(highest_, value);
    tolerance_ = 1e-6 * (highest_ - lowest_) + 1e-14 * std::max(highest_, -lowest_) + 1e-12;
  }

  /// Well above the tolerance, which a sound piece may exceed away from its middle.
  double least_pulse() const { return 100 * tolerance_; }

  Knot sample(double time) { return {time, expression_({time})}; }

  void refine_to(Knot end, int depth, bool suspect) {
    constexpr int deepest = 24;
    constexpr std::size_t most_knots = 44000000;
    const Knot start = series.knots.back();
    const Knot middle = sample(middle_of(start, end));
    const auto hides_pulse = [&] { return suspect && pulses_.find(start, end, least_pulse()); };
    const bool straight = off_chord(start, middle, end) <= tolerance_;
    if (depth < deepest && (!straight || (takes_pulses_ && hides_pulse()))) {
      refine_to(middle, depth + 1, suspect);
      refine_to(end, depth + 1, suspect);
      return;
    }
    const bool at_jump = depth == deepest && std::abs(end.value - start.value) > least_pulse();
    if ((depth == deepest || !takes_pulses_) && !at_jump && hides_pulse()) {
      pulses_.doubt(start.argument,
                    fmt::format("this expression has a pulse at t = {:.9g} s that is left out, "
                                "since it lasts less than {:.2g} s",
                                start.argument, end.argument - start.argument));
    }
    if (series.knots.size() == most_knots) {
      entry_.fail("this expression varies too fast to be tabulated over the whole run");
    }
    series.knots.push_back(end);
  }

  const Entry& entry_;
  Expression expression_;
  PulseSearch pulses_;
  bool takes_pulses_;  ///< If not, it only warns of those that it finds.
  double end_time_;
  double lowest_ = 0;
  double highest_ = 0;
  double tolerance_ = 0;
};

}  // namespace

Series tabulate_expression(const Entry& entry, double end_time) {
  return std::move(Tabulator(entry, end_time).series);
}

}  // namespace thalweg
