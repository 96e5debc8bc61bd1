// Tables of text, as people and spreadsheets save them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "formats/units.hpp"

namespace thalweg {

/// The headings that a column may have, in lower case and without a unit. None: any will do.
using Headings = std::vector<std::string>;

class Table {
public:
  /// The header is the row with all the `expected` headings; what stands above it is a title.
  /// A file without such a row has the expected columns first, in order.
  Table(std::filesystem::path file, const std::vector<Headings>& expected);

  std::size_t rows() const { return rows_.size(); }
  std::size_t columns() const { return rows_.front().fields.size(); }

  /// Without those that have neither a heading nor a value, such as a spreadsheet's margin.
  std::size_t filled_columns() const;

  /// Where the `number`th expected column stands.
  std::size_t expected(std::size_t number) const { return expected_[number]; }

  /// By its heading, with or without the unit, in any letter case.
  std::optional<std::size_t> find(const std::string& heading) const;
  const std::vector<std::string>& header() const { return header_; }

  const std::string& text(std::size_t row, std::size_t column) const;

  /// In SI units, if the heading names another.
  std::vector<double> numbers(std::size_t column, Quantity quantity) const;

  /// As the heading gives it; empty if it gives none.
  std::string unit(std::size_t column) const;

  [[noreturn]] void fail(std::size_t row, const std::string& cause) const;

  struct Row {
    int line = 0;
    std::string source;
    std::vector<std::string> fields;
  };

private:
  void join_dates_and_times();
  void fold_in_units(const std::vector<Headings>& expected);
  void split_off_header(const std::vector<Headings>& expected);
  void place_columns(const std::vector<Headings>& expected);
  bool is_blank(std::size_t column) const;
  void check_widths(std::size_t least);
  double number(std::size_t row, std::size_t column) const;

  std::filesystem::path file_;
  std::vector<std::string> header_;
  std::vector<Row> rows_;
  std::vector<std::size_t> expected_;
  bool decimal_comma_ = false;
};

}  // namespace thalweg
