#include "formats/dates.hpp"

#include <fmt/chrono.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <string>

#include "formats/text.hpp"

namespace thalweg {
namespace {

/// Takes the parts of a date off the front of its text. What it does not find is -1.
class DateParts {
public:
  explicit DateParts(std::string_view text) : text_(lower_case(trim(text))) {}

  bool done() const { return next_ == text_.size(); }
  char peek() const { return text_[next_]; }
  std::size_t digits() const {
    return std::min(text_.find_first_not_of("0123456789", next_), text_.size()) - next_;
  }

  bool take(std::string_view word) {
    const bool found = std::string_view(text_).substr(next_).starts_with(word);
    next_ += found ? word.size() : 0;
    return found;
  }

  void skip(const char* marks) {
    next_ = std::min(text_.find_first_not_of(marks, next_), text_.size());
  }

  int number(std::size_t fewest, std::size_t most) {
    const std::size_t count = std::min(digits(), most);
    next_ += count;
    return count < fewest ? -1 : std::stoi(text_.substr(next_ - count, count));
  }

  /// From 1, by its English name or that name's first three letters.
  int month() {
    constexpr std::array names{"january",   "february", "march",    "april",
                               "may",       "june",     "july",     "august",
                               "september", "october",  "november", "december"};
    for (int number = 1; const std::string_view name : names) {
      if (take(name) || take(name.substr(0, 3))) {
        return number;
      }
      ++number;
    }
    return -1;
  }

  double fraction() {
    if (!take(".") && !take(",")) {
      return 0;
    }
    const std::size_t count = digits();
    next_ += count;
    return parse_number("0." + text_.substr(next_ - count, count)).value_or(0);
  }

private:
  std::string text_;
  std::size_t next_ = 0;
};

std::optional<std::int64_t> take_day(DateParts& parts, DateOrder order) {
  constexpr const char* marks = "-/., ";
  const auto month_in_any_form = [&] {
    return parts.digits() > 0 ? parts.number(1, 2) : parts.month();
  };
  const auto then = [&](int value) {
    parts.skip(marks);
    return value;
  };
  int year = -1;
  int month = -1;
  int day = -1;
  if (parts.digits() == 4) {
    year = then(parts.number(4, 4));
    month = then(month_in_any_form());
    day = parts.digits() <= 2 ? parts.number(1, 2) : -1;
  } else if (parts.digits() <= 2) {
    const bool named_first = parts.digits() == 0;
    const int first = month_in_any_form();
    const bool points = parts.peek() == '.';
    parts.skip(marks);
    const bool named_second = parts.digits() == 0;
    const int second = parts.digits() <= 2 ? then(month_in_any_form()) : -1;
    const bool month_first =
        named_first || (order == DateOrder::month_first && !points && !named_second);
    month = month_first ? first : second;
    day = named_first && named_second ? -1 : (month_first ? second : first);
    year = parts.digits() == 4 ? parts.number(4, 4) : -1;
  }
  const std::chrono::year_month_day date{std::chrono::year(year),
                                         std::chrono::month(std::max(month, 0)),
                                         std::chrono::day(std::max(day, 0))};
  return year > 0 && date.ok()
             ? std::optional(std::chrono::sys_days(date).time_since_epoch().count())
             : std::nullopt;
}

/// Adds h:mm or h:mm:ss, on either clock of the day. Returns false if it is no such time.
bool take_time(DateParts& parts, Moment& moment) {
  int hours = parts.number(1, 2);
  const int minutes = parts.take(":") ? parts.number(2, 2) : -1;
  const int seconds = parts.take(":") ? parts.number(2, 2) : 0;
  moment.fraction = parts.fraction();
  parts.skip(" ");
  if (const bool afternoon = parts.take("pm"); afternoon || parts.take("am")) {
    hours = hours >= 1 && hours <= 12 ? hours % 12 + (afternoon ? 12 : 0) : -1;
  }
  const int total = 3600 * hours + 60 * minutes + seconds;
  moment.seconds += total;
  return std::min({hours, minutes, seconds}) >= 0 && std::max(minutes, seconds) < 60 &&
         total <= 86400;
}

bool take_zone(DateParts& parts, Moment& moment) {
  parts.skip(" ");
  moment.zoned = parts.take("z") || parts.take("utc") || parts.take("gmt");
  if (const bool east = parts.take("+"); east || parts.take("-")) {
    const int hours = parts.number(2, 2);
    parts.take(":");
    const int minutes = parts.done() ? 0 : parts.number(2, 2);
    moment.seconds -= (east ? 1 : -1) * (3600 * hours + 60 * minutes);
    moment.zoned = true;
    return hours >= 0 && hours <= 14 && minutes >= 0 && minutes < 60;
  }
  return true;
}

}  // namespace

std::optional<Moment> parse_moment(std::string_view text, DateOrder order) {
  constexpr std::size_t shortest = 8;  // As in 1/2/2024.
  if (text.size() < shortest || parse_number(text)) {
    return std::nullopt;
  }
  DateParts parts(text);
  const auto day = take_day(parts, order);
  Moment moment{86400 * day.value_or(0)};
  parts.skip("t, ");
  const bool sound =
      day && (parts.done() || (take_time(parts, moment) && take_zone(parts, moment)));
  return sound && parts.done() ? std::optional(moment) : std::nullopt;
}

std::string format_moment(const Moment& moment) {
  const std::string whole = fmt::format("{:%Y-%m-%d %H:%M:%S}", fmt::gmtime(moment.seconds));
  const double fraction = std::min(moment.fraction, 0.999999);
  return fraction > 0 ? whole + fmt::format("{:.6f}", fraction).substr(1) : whole;
}

std::optional<double> parse_elapsed(std::string_view text) {
  DateParts parts(text);
  const int hours = parts.number(1, 6);
  const int minutes = parts.take(":") ? parts.number(2, 2) : -1;
  const int seconds = parts.take(":") ? parts.number(2, 2) : -1;
  const double fraction = parts.fraction();
  const bool sound =
      parts.done() && std::min({hours, minutes, seconds}) >= 0 && std::max(minutes, seconds) < 60;
  return sound ? std::optional(3600.0 * hours + 60 * minutes + seconds + fraction) : std::nullopt;
}

}  // namespace thalweg
