#include "report/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace thalweg {
namespace {

constexpr double rounding_slack = 1e-9;
constexpr std::array<TimeUnit, 4> time_units{{{"s", 1}, {"min", 60}, {"h", 3600}, {"d", 86400}}};

}  // namespace

std::string as_text(std::string_view text, std::size_t most) {
  std::string safe;
  for (std::size_t place = 0; place < text.size(); ++place) {
    const auto byte = static_cast<unsigned char>(text[place]);
    const bool within_letter = (byte & 0xC0U) == 0x80U;
    if (place >= most + (within_letter ? 3 : 0)) {
      return safe + "…";
    }
    if (std::string_view("&<>\"'").find(text[place]) != std::string_view::npos) {
      safe += fmt::format("&#{};", byte);
    } else {
      safe += byte < ' ' && byte != '\n' ? ' ' : text[place];
    }
  }
  return safe;
}

std::string as_figure(double value, int digits) {
  if (!std::isfinite(value)) {
    return "–";
  }
  const bool whole = std::abs(value) >= std::pow(10, digits - 1) && std::abs(value) < 1e12;
  return whole ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value + 0.0, digits);
}

std::string with_decimals(double value, int decimals) {
  return std::abs(value) < 1e12 ? fmt::format("{:.{}f}", value, decimals) : as_figure(value);
}

std::string html_table(const TableRow& header, const std::vector<TableRow>& rows) {
  std::string html = "<div class=\"table\"><table>\n";
  if (!header.empty()) {
    html += fmt::format("<tr><th>{}</th></tr>\n", fmt::join(header, "</th><th>"));
  }
  for (const TableRow& row : rows) {
    html += fmt::format("<tr><td>{}</td></tr>\n", fmt::join(row, "</td><td>"));
  }
  return html + "</table></div>\n";
}

std::string html_section(const std::string& id, const std::string& heading,
                         const std::string& content) {
  return content.empty()
             ? ""
             : fmt::format("<section id=\"{}\"><h2>{}</h2>\n{}</section>\n", id, heading, content);
}

std::string html_note(const std::string& text) { return "<p class=\"note\">" + text + "</p>\n"; }

std::string html_shortfall(std::size_t shown, std::size_t all, const char* what, const char* file) {
  return shown < all
             ? html_note(fmt::format("{} of the {} {}; {} has them all.", shown, all, what, file))
             : "";
}

std::string html_grid(const std::string& items) {
  return "<div class=\"plots\">\n" + items + "</div>\n";
}

double round_up(double value) {
  const double power = std::pow(10, std::floor(std::log10(value)));
  const double leading = value / power * (1 - rounding_slack);
  return power * (leading <= 1 ? 1 : (leading <= 2 ? 2 : (leading <= 5 ? 5 : 10)));
}

double round_down(double value) {
  const double power = std::pow(10, std::floor(std::log10(value) + rounding_slack));
  const double leading = value / power * (1 + rounding_slack);
  return power * (leading >= 5 ? 5 : (leading >= 2 ? 2 : 1));
}

TimeUnit TimeUnit::for_run(double duration) {
  constexpr double hour = 3600;
  return time_units[duration > 240 * hour
                        ? 3
                        : (duration > 2 * hour ? 2 : (duration > hour / 3 ? 1 : 0))];
}

TimeUnit TimeUnit::for_times(const std::vector<double>& times) {
  TimeUnit best = time_units.front();
  for (const TimeUnit unit : time_units) {
    const auto round = [&](double time) { return std::fmod(time, unit.seconds / 4) == 0; };
    if (unit.seconds <= for_run(times.back()).seconds &&
        std::all_of(times.begin(), times.end(), round)) {
      best = unit;
    }
  }
  return best;
}

}  // namespace thalweg
