// Pieces of HTML. All that a user has typed goes through as_text().
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace thalweg {

/// Safe in an element and in a quoted attribute. Cut short, with an ellipsis, after `most` bytes.
std::string as_text(std::string_view text, std::size_t most = 100);

/// To so many significant digits, or a dash if it is not a number.
std::string as_figure(double value, int digits = 4);

std::string with_decimals(double value, int decimals);

/// The cells are HTML already.
using TableRow = std::vector<std::string>;
std::string html_table(const TableRow& header, const std::vector<TableRow>& rows);

/// Nothing, if there is no content.
std::string html_section(const std::string& id, const std::string& heading,
                         const std::string& content);

std::string html_note(const std::string& text);

/// A note that points to the `file`, unless all are shown.
std::string html_shortfall(std::size_t shown, std::size_t all, const char* what, const char* file);

/// Plots and tables, side by side where there is room.
std::string html_grid(const std::string& items);

/// The next of 1, 2 or 5 times a power of ten, at or beyond a positive `value`.
double round_up(double value);
double round_down(double value);

struct TimeUnit {
  /// The one in which a run of this length is best told.
  static TimeUnit for_run(double duration);

  /// The same, or a shorter one if that keeps all these rising `times` round.
  static TimeUnit for_times(const std::vector<double>& times);

  std::string text(double time) const { return as_figure(time / seconds, 6) + " " + name; }

  const char* name;
  double seconds;
};

}  // namespace thalweg
