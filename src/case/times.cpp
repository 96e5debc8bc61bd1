#include "case/times.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thalweg {
namespace {

/// Up to the first row that is no date in this order.
std::vector<Moment> moments_in(const Table& table, std::size_t column, DateOrder order) {
  std::vector<Moment> moments;
  while (moments.size() < table.rows()) {
    const auto moment = parse_moment(table.text(moments.size(), column), order);
    if (!moment) {
      break;
    }
    moments.push_back(*moment);
  }
  return moments;
}

std::vector<Moment> read_moments(const Table& table, std::size_t column, const Entry& order) {
  std::vector<Moment> moments =
      moments_in(table, column,
                 order ? order.choice<DateOrder>({{"day_first", DateOrder::day_first},
                                                  {"month_first", DateOrder::month_first}})
                       : DateOrder::day_first);
  const std::vector<Moment> others =
      order ? moments : moments_in(table, column, DateOrder::month_first);
  const std::size_t read = std::max(moments.size(), others.size());
  if (read < table.rows()) {
    table.fail(read,
               "expected a date like those above, found " + excerpt(table.text(read, column)));
  }
  for (std::size_t row = 0; row < read && moments.size() == others.size(); ++row) {
    if (moments[row].since(others[row]) != 0) {
      table.fail(row, fmt::format("{} could have the day first or the month; give the series "
                                  "'dates: day_first' or 'dates: month_first'",
                                  excerpt(table.text(row, column))));
    }
  }
  return moments.size() == read ? moments : others;
}

std::vector<double> read_dates(const Table& table, std::size_t column, const Entry& series) {
  const std::vector<Moment> moments = read_moments(table, column, series["dates"]);
  CaseContext& context = series.context();
  if (!context.start) {
    context.start = moments.front();
    context.start_file = series["file"].text();
  }
  std::vector<double> times;
  for (const Moment& moment : moments) {
    if (moment.zoned != context.start->zoned) {
      table.fail(times.size(), "either all the case's dates must have a time zone, or none");
    }
    times.push_back(moment.since(*context.start));
  }
  if (!context.start_file.empty() && times.front() != 0) {
    table.fail(
        0, fmt::format(
               "this table starts at another time than {}; say when the run starts with time.start",
               context.start_file));
  }
  return times;
}

}  // namespace

std::optional<std::vector<double>> read_clock_times(const Table& table, std::size_t column,
                                                    const Entry& series) {
  const std::string& first = table.text(0, column);
  const bool dates = is_moment(first);
  if (series["dates"] && !dates) {
    series["dates"].fail("the table has no dates");
  }
  if (!dates && first.find_first_of(":/") == std::string::npos) {
    return std::nullopt;
  }
  if (const Entry unit = series["time_unit"]) {
    unit.fail("dates and times of day have no unit");
  }
  if (dates) {
    return read_dates(table, column, series);
  }
  std::vector<double> times;
  while (times.size() < table.rows()) {
    const std::string& text = table.text(times.size(), column);
    const auto seconds = parse_elapsed(text);
    if (!seconds) {
      table.fail(times.size(),
                 "expected a number, h:mm:ss, or a date with a year of four digits; found " +
                     excerpt(text));
    }
    times.push_back(*seconds);
  }
  return times;
}

}  // namespace thalweg
