#include "formats/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
#include <numeric>
#include <sstream>

#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string& bytes, const char* encoding) {
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(std::move(text)) : std::nullopt;
}

/// By the byte-order mark or, without one, by the zero that UTF-16 puts beside a Latin letter.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return "UTF-32";
  }
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    return "UTF-16";
  }
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  return nullptr;
}

std::string to_utf8(std::string bytes, const std::filesystem::path& file) {
  const char* wide = wide_encoding(bytes);
  if (wide == nullptr &&
      std::all_of(bytes.begin(), bytes.end(), [](char c) { return (c & 0x80) == 0; })) {
    return bytes;
  }
  std::optional<std::string> text = convert(bytes, wide != nullptr ? wide : "UTF-8");
  if (!text && wide == nullptr && bytes.find('\0') == std::string::npos) {
    text = convert(bytes, "WINDOWS-1252");
    warn(file.string() + " is not UTF-8; its letters are read as Windows-1252");
  }
  if (!text) {
    refuse_file(file, "this is not text in a known encoding; save it as UTF-8");
  }
  return std::move(*text);
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t column = 1; column <= b.size(); ++column) {
      const std::size_t replaced = diagonal + (letter == b[column - 1] ? 0 : 1);
      diagonal = row[column];
      row[column] = std::min({replaced, row[column] + 1, row[column - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

bool is_there(const std::filesystem::path& file) {
  std::error_code ignored;
  return std::filesystem::exists(file, ignored);
}

std::string extension_of(const std::filesystem::path& file) {
  return lower_case(file.extension().string());
}

void refuse_file(const std::filesystem::path& file, const std::string& cause) {
  throw InputError(file.string() + ": " + cause);
}

void refuse_line(const std::filesystem::path& file, std::int64_t line, const std::string& cause) {
  throw InputError(fmt::format("{}:{}: {}", file.string(), line, cause));
}

std::string read_bytes(const std::filesystem::path& file) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) {
    refuse_file(file, "this is a folder, not a file");
  }
  std::ifstream stream(file, std::ios::binary);
  std::string bytes;
  std::string piece(1U << 16U, '\0');
  while (stream.read(piece.data(), std::ssize(piece)) || stream.gcount() > 0) {
    bytes.append(piece, 0, stream.gcount());
  }
  if (!stream.eof()) {
    throw InputError(fmt::format("{}: cannot be read: {}", file.string(), std::strerror(errno)));
  }
  return bytes;
}

std::string decode_text(std::string bytes, const std::filesystem::path& file) {
  std::string text = to_utf8(std::move(bytes), file);
  if (text.find('\0') != std::string::npos) {
    refuse_file(file, "this is not a text file");
  }
  std::size_t next = 0;
  while (std::string_view(text).substr(next).starts_with("\xEF\xBB\xBF")) {
    next += 3;
  }
  std::size_t kept = 0;
  for (; next < text.size(); ++next) {
    const bool before_line_feed = text[next] == '\r' && text[next + 1] == '\n';
    const bool dos_end_mark = text[next] == '\x1A' && next + 1 == text.size();
    if (!before_line_feed && !dos_end_mark) {
      text[kept++] = text[next] == '\r' ? '\n' : text[next];
    }
  }
  text.resize(kept);
  return text;
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {" "sv, "\t"sv, "\r"sv, "\n"sv, "\xC2\xA0"sv}) {
      text.remove_prefix(text.starts_with(blank) ? blank.size() : 0);
      text.remove_suffix(text.ends_with(blank) ? blank.size() : 0);
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

std::vector<std::string> split_at(const std::string& text, char separator) {
  std::vector<std::string> pieces;
  std::istringstream stream(text);
  for (std::string piece; std::getline(stream, piece, separator);) {
    pieces.push_back(piece);
  }
  return pieces;
}

std::optional<double> parse_number(std::string_view text) {
  constexpr std::string_view typographic_minus = "\xE2\x88\x92";
  double sign = 1;
  if (text.starts_with('+') || text.starts_with(typographic_minus)) {
    sign = text.starts_with('+') ? 1 : -1;
    text.remove_prefix(sign > 0 ? 1 : typographic_minus.size());
    if (text.starts_with('-')) {
      return std::nullopt;
    }
  }
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const bool whole = error == std::errc() && end == text.data() + text.size();
  return whole && std::isfinite(number) ? std::optional(sign * number) : std::nullopt;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 80;
  std::string shown(text.substr(0, longest));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return c >= 0 && c < ' '; }, '?');
  return "'" + shown + (text.size() > longest ? "...'" : "'");
}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
  const std::string lower = lower_case(word.substr(0, 100));
  const auto distance = [&](const std::string& other) {
    return edit_distance(lower, lower_case(other));
  };
  const auto nearest = std::min_element(
      known.begin(), known.end(), [&](auto& a, auto& b) { return distance(a) < distance(b); });
  if (nearest != known.end() && distance(*nearest) <= std::min<std::size_t>(2, lower.size() / 2)) {
    return fmt::format(". Did you mean '{}'?", *nearest);
  }
  return fmt::format(". Expected one of: {}", fmt::join(known, ", "));
}

namespace {
bool warnings_wanted = true;
}  // namespace

void warn(const std::string& message) {
  if (warnings_wanted) {
    fmt::print(stderr, "warning: {}\n", message);
  }
}

void silence_warnings() { warnings_wanted = false; }

}  // namespace thalweg
