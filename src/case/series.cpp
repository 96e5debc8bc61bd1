#include "case/series.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/tabulate.hpp"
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
  const double factor = unit.unit(quantity);
  if (quantity == Quantity::plain) {
    unit.fail("this value has no unit to convert");
  }
  const auto in_header = unit_factor(quantity, table.unit(column));
  if (in_header && *in_header != factor) {
    unit.fail("the file's header says " + excerpt(table.unit(column)));
  }
  std::vector<double> values = table.numbers(column, Quantity::plain);
  multiply(values, factor);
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
  Series series = tabulate_expression(entry, end_time);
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

}  // namespace thalweg
