// Dates and times of day, as loggers and spreadsheets write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace thalweg {

/// Of a date such as 01/02/2024. With points between its numbers the day is always first.
enum class DateOrder { day_first, month_first };

struct Moment {
  std::int64_t seconds = 0;  ///< Since 1970: in UTC if it is `zoned`, and else on its own clock.
  double fraction = 0;       ///< Of a second.
  bool zoned = false;

  double since(const Moment& earlier) const {
    return static_cast<double>(seconds - earlier.seconds) + (fraction - earlier.fraction);
  }
};

/// A date with a year of four digits, and perhaps a time and a zone.
std::optional<Moment> parse_moment(std::string_view text, DateOrder order);

inline bool is_moment(std::string_view text) {
  return parse_moment(text, DateOrder::day_first) || parse_moment(text, DateOrder::month_first);
}

/// As in 2024-03-01 06:00:00; in UTC if it is zoned.
std::string format_moment(const Moment& moment);

/// The seconds in h:mm:ss, with any number of hours.
std::optional<double> parse_elapsed(std::string_view text);

}  // namespace thalweg
