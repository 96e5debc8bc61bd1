#include "formats/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/text.hpp"

namespace thalweg {

LineReader::LineReader(std::filesystem::path file, std::string remark_marks)
    : file_(std::move(file)), remark_marks_(std::move(remark_marks)), text_(read_text(file_)) {}

std::string_view LineReader::take_line() {
  const std::size_t end = std::min(text_.find('\n', position_), text_.size());
  const std::string_view line = std::string_view(text_).substr(position_, end - position_);
  position_ = std::min(end + 1, text_.size());
  ++line_;
  return line;
}

void LineReader::split(std::string_view line, std::string_view separators) {
  words_.clear();
  for (std::size_t start = 0; start < line.size();) {
    const std::size_t end = std::min(line.find_first_of(separators, start), line.size());
    std::string_view word = trim(line.substr(start, end - start));
    word.remove_suffix(word.ends_with(',') ? 1 : 0);
    if (!word.empty()) {
      words_.push_back(word);
    }
    start = end + 1;
  }
}

// Fortran takes commas for blanks. Among blanks, though, "1,5" may be a decimal, and is no number.
bool LineReader::next() {
  words_.clear();
  while (words_.empty() && position_ < text_.size()) {
    const std::string_view line = take_line();
    split(line.substr(0, line.find_first_of(remark_marks_)), " \t");
    if (words_.size() == 1) {
      split(words_.front(), ",");
    }
  }
  return !words_.empty();
}

void LineReader::expect(const std::string& what) {
  if (!next()) {
    fail("expected " + what + ", but the file ends");
  }
}

void LineReader::skip_line() { take_line(); }

void LineReader::rewind() {
  position_ = 0;
  line_ = 0;
}

std::string_view LineReader::word(std::size_t number) const {
  if (number >= words_.size()) {
    fail(fmt::format("expected at least {} items on this line, found {}", number + 1,
                     words_.size()));
  }
  return words_[number];
}

std::int64_t LineReader::integer(std::size_t number) const {
  const auto value = parse_number(word(number));
  if (!value || *value != std::floor(*value) || std::abs(*value) > 1e15) {
    fail("expected a whole number, found " + excerpt(word(number)));
  }
  return static_cast<std::int64_t>(*value);
}

double LineReader::real(std::size_t number) const {
  auto value = parse_number(word(number));
  if (!value) {
    std::string fortran = lower_case(word(number));
    std::replace(fortran.begin(), fortran.end(), 'd', 'e');
    value = parse_number(fortran);
  }
  if (!value) {
    fail("expected a number, found " + excerpt(word(number)));
  }
  return *value;
}

std::string LineReader::name(std::size_t number) const {
  std::string text(word(number).begin(), words_.back().end());
  std::erase(text, '"');
  return text;
}

std::size_t LineReader::count(std::size_t number, const char* what) const {
  const std::int64_t claimed = integer(number);
  if (claimed < 0 || static_cast<std::size_t>(claimed) > (text_.size() - position_ + 1) / 2) {
    fail(fmt::format("the file claims {} {}, but ends too early to hold them", claimed, what));
  }
  return claimed;
}

void LineReader::fail(const std::string& cause) const {
  refuse_line(file_, std::max<std::int64_t>(line_, 1), cause);
}

}  // namespace thalweg
