#include "formats/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <sstream>

#include "formats/dates.hpp"
#include "formats/text.hpp"

namespace thalweg {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// A space as the separator stands for any run of spaces and tabs.
std::vector<std::string> split(std::string_view line, char separator) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (std::size_t next = 0; next < line.size(); ++next) {
    const char letter = line[next];
    if (letter == '"' && quoted && line.substr(next).starts_with("\"\"")) {
      fields.back() += line[next++];
    } else if (letter == '"' && (quoted || trim(fields.back()).empty())) {
      quoted = !quoted;
    } else if (!quoted && (letter == separator || (separator == ' ' && letter == '\t'))) {
      if (separator != ' ' || !fields.back().empty()) {
        fields.emplace_back();
      }
    } else {
      fields.back() += letter;
    }
  }
  for (std::string& field : fields) {
    field = std::string(trim(field));
  }
  while (!fields.empty() && fields.back().empty()) {
    fields.pop_back();
  }
  return fields;
}

std::optional<double> with_decimal_comma(std::string field) {
  std::replace(field.begin(), field.end(), ',', '.');
  return parse_number(field);
}

std::size_t count_numbers(const std::vector<std::string>& fields) {
  return std::count_if(fields.begin(), fields.end(),
                       [](const auto& field) { return with_decimal_comma(field).has_value(); });
}

/// A tab or a semicolon is never part of a number. Commas and spaces are told apart by which
/// leaves fewer fields that are not numbers.
char find_separator(const std::vector<Table::Row>& rows) {
  const std::size_t first = rows.size() - std::min<std::size_t>(rows.size(), 20);
  const auto score = [&](char separator) {
    std::ptrdiff_t total = 0;
    for (std::size_t row = first; row < rows.size(); ++row) {
      const auto fields = split(rows[row].source, separator);
      const auto numbers = static_cast<std::ptrdiff_t>(count_numbers(fields));
      total += fields.size() > 1 && numbers > 0 ? 1000 - (std::ssize(fields) - numbers) : 0;
    }
    return total;
  };
  char best = ',';
  std::ptrdiff_t best_score = 0;
  for (const char separator : {';', '\t', '|', ',', ' '}) {
    if (const std::ptrdiff_t candidate = score(separator); candidate > best_score) {
      best = separator;
      best_score = candidate;
    }
  }
  return best;
}

struct Heading {
  std::string name;
  std::string unit;
};

/// "Time (min)", "time [min] since noon", "time_min" and "time/min" are all `time` in `min`.
Heading parse_heading(std::string_view text) {
  std::string whole = lower_case(trim(text.substr(text.starts_with('#') ? 1 : 0)));
  for (const auto& [wide, plain] : {std::pair{"（", "("}, {"）", ")"}, {"［", "["}, {"］", "]"}}) {
    for (std::size_t place = 0; (place = whole.find(wide, place)) != std::string::npos;) {
      whole.replace(place, std::strlen(wide), plain);
    }
  }
  Heading heading{whole, ""};
  const auto part_at = [&](std::size_t mark, std::size_t end) {
    heading = {std::string(trim(whole.substr(0, mark))), whole.substr(mark + 1, end - mark - 1)};
  };
  const std::size_t opening = whole.find_first_of("([");
  const std::size_t closing = whole.find_first_of(")]", opening);
  if (closing != std::string::npos && is_unit(whole.substr(opening + 1, closing - opening - 1)) &&
      whole.find_first_of("([", closing) == std::string::npos) {
    part_at(opening, closing);
  } else if (opening != std::string::npos && (whole.ends_with(')') || whole.ends_with(']'))) {
    part_at(opening, whole.size() - 1);
  }
  for (std::size_t mark = 1; heading.unit.empty() && mark < whole.size(); ++mark) {
    // "u/s" and "d/s" are upstream and downstream.
    if (std::string_view("_ ,/").find(whole[mark]) != std::string::npos &&
        whole.substr(mark) != "/s" && is_unit(whole.substr(mark + 1))) {
      part_at(mark, whole.size());
    }
  }
  std::replace_if(
      heading.name.begin(), heading.name.end(), [](char c) { return c == ' ' || c == '-'; }, '_');
  return heading;
}

/// The places of the expected columns that a row names.
std::vector<std::optional<std::size_t>> match(const std::vector<std::string>& fields,
                                              const std::vector<Headings>& expected) {
  std::vector<std::optional<std::size_t>> places(expected.size());
  for (std::size_t column = 0; column < expected.size(); ++column) {
    for (const std::string& name : expected[column]) {
      for (std::size_t place = 0; place < fields.size() && !places[column]; ++place) {
        if (parse_heading(fields[place]).name == name) {
          places[column] = place;
        }
      }
    }
  }
  return places;
}

/// Headings over aligned columns may hold single spaces: "time (s)    water level (m)".
std::vector<std::string> split_header(const Table::Row& row, std::size_t columns) {
  std::string marked = row.source.substr(row.source.starts_with('#') ? 1 : 0);
  for (std::size_t gap = 0; (gap = marked.find("  ", gap)) != std::string::npos;) {
    marked.replace(gap, marked.find_first_not_of(' ', gap) - gap, "\t");
  }
  std::vector<std::string> words;
  for (const std::string& word : split(marked, ' ')) {
    if (!words.empty() && (word.starts_with('(') || word.starts_with('['))) {
      words.back() += word;
    } else {
      words.push_back(word);
    }
  }
  for (const auto& fields : {row.fields, split(trim(marked), '\t'), words}) {
    if (fields.size() == columns) {
      return fields;
    }
  }
  return row.fields;
}

/// "1,234" could be a thousand and more; "0,234" and "1,23" could not.
bool could_be_thousands(std::string_view field) {
  field.remove_prefix(!field.empty() && !is_digit(field[0]) ? 1 : 0);
  const std::size_t comma = field.find(',');
  return comma >= 1 && comma <= 3 && field.size() == comma + 4 && field[0] != '0';
}

}  // namespace

Table::Table(std::filesystem::path file, const std::vector<Headings>& expected)
    : file_(std::move(file)) {
  std::istringstream lines(read_text(file_));
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    if (trim(line).find_first_not_of(",;\t\" ") != std::string::npos) {
      rows_.push_back({number, line, {}});
    }
  }
  const char separator = find_separator(rows_);
  for (Row& row : rows_) {
    row.fields = split(row.source, separator);
  }
  join_dates_and_times();
  fold_in_units(expected);
  split_off_header(expected);
  place_columns(expected);
  check_widths(*std::max_element(expected_.begin(), expected_.end()) + 1);
  for (const Row& row : rows_) {
    for (const std::string& field : row.fields) {
      decimal_comma_ |= !parse_number(field) && with_decimal_comma(field) &&
                        (separator == ';' || !could_be_thousands(field));
    }
  }
}

// A date and its time become one field, and so do their headings.
void Table::join_dates_and_times() {
  const std::size_t width = rows_.empty() ? 0 : rows_.back().fields.size();
  std::optional<std::size_t> joined;
  for (std::size_t row = rows_.size(); row-- > 0;) {
    std::vector<std::string>& fields = rows_[row].fields;
    for (std::size_t column = 0; column + 1 < fields.size() && column < 3; ++column) {
      const bool heading = column == joined && fields.size() == width && count_numbers(fields) == 0;
      const auto continues = [&] {
        return column + 1 < fields.size() && !parse_number(fields[column + 1]) &&
               !fields[column + 1].empty() && is_moment(fields[column]) &&
               is_moment(fields[column] + " " + fields[column + 1]);
      };
      if (heading) {
        fields.erase(fields.begin() + static_cast<std::ptrdiff_t>(column));
      }
      while (continues()) {
        fields[column] += " " + fields[column + 1];
        fields.erase(fields.begin() + static_cast<std::ptrdiff_t>(column) + 1);
        joined = column;
      }
    }
  }
}

// A row of units below the headings becomes part of them.
void Table::fold_in_units(const std::vector<Headings>& expected) {
  const auto data = std::find_if(rows_.begin(), rows_.end(), [](const Row& row) {
    return count_numbers(row.fields) > 0 && row.fields.size() > 1;
  });
  if (data == rows_.end() || data - rows_.begin() < 2) {
    return;
  }
  std::vector<std::string> units = (data - 1)->fields;
  std::vector<std::string>& headings = (data - 2)->fields;
  const auto named = match(units, expected);
  for (std::string& unit : units) {
    std::erase_if(unit, [](char letter) {
      return std::string_view("()[]").find(letter) != std::string::npos;
    });
  }
  const bool blank = std::all_of(units.begin(), units.end(), [](const std::string& unit) {
    return unit.empty() || unit == "-";
  });
  if ((!blank && std::none_of(units.begin(), units.end(), is_unit)) ||
      units.size() > headings.size() || headings.size() != data->fields.size() ||
      std::any_of(named.begin(), named.end(), [](auto place) { return place.has_value(); })) {
    return;
  }
  for (std::size_t column = 0; column < units.size(); ++column) {
    headings[column] +=
        units[column].empty() || units[column] == "-" ? "" : " (" + units[column] + ")";
  }
  rows_.erase(data - 1);
}

void Table::split_off_header(const std::vector<Headings>& expected) {
  const auto is_comment = [](const Row& row) { return trim(row.source).starts_with('#'); };
  const auto is_data = [&](const Row& row) {
    return count_numbers(row.fields) > 0 && !is_comment(row);
  };
  const auto last_data = std::find_if(rows_.rbegin(), rows_.rend(), is_data);
  if (last_data == rows_.rend()) {
    refuse_file(file_, "the table has no rows of numbers");
  }
  const std::size_t width = last_data->fields.size();
  const auto names_all = [&](const Row& row) {
    const auto places = match(split_header(row, width), expected);
    return std::equal(places.begin(), places.end(), expected.begin(),
                      [](auto place, const Headings& names) { return place || names.empty(); });
  };
  const auto top_end = rows_.begin() + std::min<std::ptrdiff_t>(std::ssize(rows_), 100);
  const auto named = std::find_if(rows_.begin(), top_end, names_all);
  const auto body =
      named != top_end ? named + 1 : std::find_if(rows_.begin(), rows_.end(), is_data);
  if (body != rows_.begin()) {
    header_ = split_header(*(body - 1), width);
    if (named == top_end && header_.size() < expected.size()) {
      header_.clear();  // Only a title.
    }
  }

  rows_.erase(rows_.begin(), body);
  std::erase_if(rows_,
                [&](const Row& row) { return is_comment(row) && row.fields.size() != width; });
  if (rows_.empty()) {
    refuse_file(file_, "the table has no rows below its header");
  }
}

// Columns with other headings take, in order, the places that the known ones leave.
void Table::place_columns(const std::vector<Headings>& expected) {
  const auto places = match(header_, expected);
  std::size_t free_place = 0;
  for (const auto place : places) {
    while (!place &&
           (std::count(places.begin(), places.end(), free_place) > 0 || is_blank(free_place))) {
      ++free_place;
    }
    expected_.push_back(place ? *place : free_place++);
  }
}

bool Table::is_blank(std::size_t column) const {
  const auto blank = [&](const std::vector<std::string>& fields) {
    return column < fields.size() && fields[column].empty();
  };
  return (header_.empty() || blank(header_)) &&
         std::all_of(rows_.begin(), rows_.end(), [&](const Row& row) { return blank(row.fields); });
}

std::size_t Table::filled_columns() const {
  std::size_t count = 0;
  for (std::size_t column = 0; column < columns(); ++column) {
    count += is_blank(column) ? 0 : 1;
  }
  return count;
}

void Table::check_widths(std::size_t least) {
  const std::size_t most = header_.empty() ? columns() : header_.size();
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::size_t found = rows_[row].fields.size();
    if (found < least || found > most) {
      fail(row, fmt::format("expected {} columns, found {} in {}", found < least ? least : most,
                            found, excerpt(rows_[row].source)));
    }
    rows_[row].fields.resize(most);
  }
}

std::optional<std::size_t> Table::find(const std::string& heading) const {
  return match(header_, {{parse_heading(heading).name}}).front();
}

const std::string& Table::text(std::size_t row, std::size_t column) const {
  return rows_[row].fields[column];
}

std::string Table::unit(std::size_t column) const {
  return column < header_.size() ? parse_heading(header_[column]).unit : "";
}

std::vector<double> Table::numbers(std::size_t column, Quantity quantity) const {
  double factor = customary_unit(quantity);
  if (const std::string given = unit(column); !given.empty()) {
    factor =
        require_unit(quantity, given, file_, "the column " + excerpt(header_[column]) + " has");
  } else if (column < header_.size() && header_[column].size() > 1) {
    // As in "Hours". A lone letter is a symbol: h is a depth.
    factor = unit_factor(quantity, header_[column]).value_or(factor);
  }
  std::vector<double> values(rows());
  for (std::size_t row = 0; row < rows(); ++row) {
    values[row] = factor * number(row, column);
  }
  return values;
}

double Table::number(std::size_t row, std::size_t column) const {
  const std::string& field = text(row, column);
  const auto value = with_decimal_comma(field);
  if (!value) {
    fail(row, fmt::format("expected a number in column {}, found {}", column + 1, excerpt(field)));
  }
  if (field.find(decimal_comma_ ? '.' : ',') != std::string::npos) {
    fail(row, fmt::format("the mark in {} could be decimal or stand for thousands; write all "
                          "numbers with a decimal point and no other mark",
                          excerpt(field)));
  }
  return *value;
}

void Table::fail(std::size_t row, const std::string& cause) const {
  refuse_line(file_, rows_[row].line, cause);
}

}  // namespace thalweg
