#include "formats/scanner.hpp"

#include <fmt/format.h>

#include <charconv>

#include "formats/text.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

bool is_blank(char letter) {
  return letter == ' ' || letter == '\n' || letter == '\t' || letter == '\r';
}

std::string found(std::string_view word) {
  return word.empty() ? "but the file ends" : "found " + excerpt(word);
}

}  // namespace

std::string_view Scanner::word() {
  while (position_ < content_.size() && is_blank(content_[position_])) {
    ++position_;
  }
  const std::size_t start = position_;
  while (position_ < content_.size() && !is_blank(content_[position_])) {
    ++position_;
  }
  return std::string_view(content_).substr(start, position_ - start);
}

std::string_view Scanner::rest_of_line() {
  const std::size_t end = std::min(content_.find('\n', position_), content_.size());
  const std::string_view line = std::string_view(content_).substr(position_, end - position_);
  position_ = std::min(end + 1, content_.size());
  return trim(line);
}

std::int64_t Scanner::integer() {
  const std::string_view text = word();
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) {
    fail("expected a whole number, " + found(text));
  }
  return number;
}

double Scanner::real() {
  const std::string_view text = word();
  const auto number = parse_number(text);
  if (!number) {
    fail("expected a number, " + found(text));
  }
  return *number;
}

std::string_view Scanner::bytes(std::size_t count) {
  if (count > remaining()) {
    fail("the file ends too early");
  }
  position_ += count;
  return std::string_view(content_).substr(position_ - count, count);
}

void Scanner::skip_past(const std::string& marker) {
  const std::size_t start = content_.find(marker, position_);
  if (start == std::string::npos) {
    fail("the file ends without " + excerpt(marker));
  }
  position_ = start + marker.size();
}

std::size_t Scanner::plausible(std::int64_t count, std::size_t least_bytes_each,
                               const char* what) const {
  if (count < 0 || static_cast<std::size_t>(count) > remaining() / least_bytes_each) {
    fail(fmt::format("the file claims {} {}, but ends too early to hold them", count, what));
  }
  return count;
}

void Scanner::fail(const std::string& cause) const {
  if (!has_lines) {
    throw InputError(fmt::format("{}: at byte {}: {}", file_.string(), position_, cause));
  }
  const std::string_view before = std::string_view(content_).substr(0, position_);
  const auto line = 1 + std::count(before.begin(), before.end(), '\n');
  refuse_line(file_, line, cause);
}

}  // namespace thalweg
