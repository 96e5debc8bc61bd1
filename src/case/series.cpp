#include "case/series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "case/expression.hpp"
#include "case/times.hpp"
#include "formats/table.hpp"

namespace thalweg {
namespace {

using Knot = Series::Knot;

/// What the two columns of a list or table are.
struct Axes {
  Headings argument_headings;
  Quantity argument;
  Quantity value;
  bool rising_values;
};

/// Empty if the knot may follow those before it. One argument twice makes a jump.
std::string misfit(const Series& series, Knot knot, const Axes& axes) {
  const auto& knots = series.knots;
  const std::string& name = axes.argument_headings.front();
  if (knots.empty()) {
    return "";
  }
  if (knot.argument < knots.back().argument ||
      (axes.rising_values && knot.argument == knots.back().argument)) {
    return fmt::format("the {} must rise, but {:g} follows {:g}", name, knot.argument,
                       knots.back().argument);
  }
  return axes.rising_values && knot.value < knots.back().value
             ? "the discharge may not fall as the level rises"
             : "";
}

std::vector<double> column_in_si(const Table& table, std::size_t column, Quantity quantity,
                                 const Entry& unit) {
  if (!unit) {
    return table.numbers(column, quantity);
  }
  const auto factor = unit_factor(quantity, unit.text());
  if (!factor || quantity == Quantity::plain) {
    unit.fail(quantity == Quantity::plain ? "this value has no unit to convert"
                                          : "unknown unit " + excerpt(unit.text()) +
                                                suggestion(unit.text(), unit_names(quantity)));
  }
  const auto in_header = unit_factor(quantity, table.unit(column));
  if (in_header && *in_header != *factor) {
    unit.fail("the file's header says " + excerpt(table.unit(column)));
  }
  std::vector<double> values = table.numbers(column, Quantity::plain);
  for (double& value : values) {
    value *= *factor;
  }
  return values;
}

std::size_t value_column(const Table& table, const Entry& entry) {
  const Entry column = entry["column"];
  if (!column) {
    if (table.filled_columns() > 2) {
      entry.fail(fmt::format("the file has {} columns; say which with 'column'", table.columns()));
    }
    return table.expected(1);
  }
  if (const auto found = table.find(column.text())) {
    return *found;
  }
  if (!column.is_number()) {
    column.fail("the file has no column " + excerpt(column.text()) +
                suggestion(column.text(), table.header()));
  }
  if (static_cast<std::size_t>(column.count()) > table.columns()) {
    column.fail(fmt::format("the file has only {} columns", table.columns()));
  }
  return column.count() - 1;
}

Series read_knots(const Entry& entry, const Axes& axes) {
  Series series;
  if (entry.is_list()) {
    for (const Entry& item : entry.items()) {
      const Knot knot{item.point().x, customary_unit(axes.value) * item.point().y};
      if (const std::string problem = misfit(series, knot, axes); !problem.empty()) {
        item.fail(problem);
      }
      series.knots.push_back(knot);
    }
  } else {
    const std::string unit_key = axes.argument_headings.front() + "_unit";
    const bool in_time = axes.argument == Quantity::time;
    std::vector<std::string> keys{"file", "column", unit_key, "unit", "dates"};
    keys.resize(keys.size() - (in_time ? 0 : 1));
    entry.allow(keys);
    const Table table(entry.required("file").file(), {axes.argument_headings, {}});
    const auto clock_times =
        in_time ? read_clock_times(table, table.expected(0), entry) : std::nullopt;
    const auto arguments =
        clock_times ? *clock_times
                    : column_in_si(table, table.expected(0), axes.argument, entry[unit_key]);
    const bool bare =
        in_time && !clock_times && !entry[unit_key] && table.unit(table.expected(0)).empty();
    if (bare && arguments.front() > std::max(1e4, 10 * (arguments.back() - arguments.front()))) {
      entry.warn(
          fmt::format("this table starts at t = {:.10g} s. If its times are a spreadsheet's day "
                      "numbers or Unix times, save them as dates; if not, give time_unit: s",
                      arguments.front()));
    }
    const auto values = column_in_si(table, value_column(table, entry), axes.value, entry["unit"]);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const Knot knot{arguments[row], values[row]};
      if (const std::string problem = misfit(series, knot, axes); !problem.empty()) {
        table.fail(row, problem);
      }
      series.knots.push_back(knot);
    }
  }
  if (series.empty()) {
    entry.expected("at least one point");
  }
  return series;
}

/// Halves each piece until its middle lies on its chord. No knot depends on the end of the run or
/// on later values, so a run that is extended has the table of one that was long from the start.
class Tabulator {
public:
  Tabulator(const Entry& entry, double end_time)
      : entry_(entry), expression_(entry, {"t"}), end_time_(end_time) {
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
    const Knot end = sample(time);
    lowest_ = std::min(lowest_, end.value);
    highest_ = std::max(highest_, end.value);
    tolerance_ = 1e-6 * (highest_ - lowest_) + 1e-14 * std::max(highest_, -lowest_) + 1e-12;
    refine_to(end, 0);
  }

  Knot sample(double time) { return {time, expression_({time})}; }

  void refine_to(Knot end, int depth) {
    constexpr int deepest = 24;
    constexpr std::size_t most_knots = 44000000;
    const Knot start = series.knots.back();
    const Knot middle = sample(0.5 * (start.argument + end.argument));
    if (depth < deepest && std::abs(middle.value - 0.5 * (start.value + end.value)) > tolerance_) {
      refine_to(middle, depth + 1);
      refine_to(end, depth + 1);
    } else if (series.knots.size() < most_knots) {
      series.knots.push_back(end);
    } else {
      entry_.fail("this expression varies too fast to be tabulated over the whole run");
    }
  }

  const Entry& entry_;
  Expression expression_;
  double end_time_;
  double lowest_ = 0;
  double highest_ = 0;
  double tolerance_ = 0;
};

}  // namespace

Series read_series(const Entry& entry, Quantity quantity, double end_time) {
  if (entry.is_number()) {
    return Series::constant(customary_unit(quantity) * entry.number());
  }
  if (entry.is_list() || entry.is_map()) {
    Series series =
        read_knots(entry, {{"time", "t", "date", "datetime", "date_time", "date/time", "timestamp"},
                           Quantity::time,
                           quantity,
                           false});
    if (const Knot last = series.knots.back();
        last.argument < end_time && last.value != 0 && series.knots.size() > 1) {
      entry.remark(
          fmt::format("this series ends at t = {:g} s, and its last value holds until {:g} s",
                      last.argument, end_time));
    }
    return series;
  }
  Series series = Tabulator(entry, end_time).series;
  for (Knot& knot : series.knots) {
    knot.value *= customary_unit(quantity);
  }
  return series;
}

void require_not_negative(const Series& series, const Entry& entry) {
  for (const Knot knot : series.knots) {
    if (knot.value < 0) {
      entry.fail(fmt::format("may not be negative, but is so at t = {:g} s", knot.argument));
    }
  }
}

std::vector<Series> read_concentrations(const Entry& entry, const Model& model, double end_time) {
  std::vector<std::string> names;
  std::vector<Series> concentrations;
  for (const Scalar& scalar : model.scalars) {
    names.push_back(scalar.name);
    const Entry given = entry[scalar.name];
    concentrations.push_back(given ? read_series(given, Quantity::plain, end_time) : Series{});
  }
  if (entry && names.empty()) {
    entry.fail("the case has no scalars");
  }
  entry.allow(names);
  return concentrations;
}

Series read_rating(const Entry& entry) {
  Series rating =
      read_knots(entry, {{"level", "stage"}, Quantity::length, Quantity::discharge, true});
  if (rating.knots.size() < 2 || rating.knots.front().value < 0) {
    entry.fail("a rating needs at least two points of [level, discharge], none below 0 m3/s");
  }
  return rating;
}

double value_at(const Series& series, double argument) {
  const auto after = std::partition_point(series.knots.begin(), series.knots.end(),
                                          [&](Knot knot) { return knot.argument <= argument; });
  if (after == series.knots.begin() || after == series.knots.end()) {
    return after == series.knots.begin() ? after->value : series.knots.back().value;
  }
  const Knot before = *(after - 1);
  return std::lerp(before.value, after->value,
                   (argument - before.argument) / (after->argument - before.argument));
}

}  // namespace thalweg
