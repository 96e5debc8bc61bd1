// Reads a mesh file's words and binary numbers, and knows where it is when something is wrong.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <string>
#include <string_view>

namespace thalweg {

class Scanner {
public:
  Scanner(std::filesystem::path file, std::string content)
      : file_(std::move(file)), content_(std::move(content)) {}

  /// Empty at the end of the file.
  std::string_view word();
  std::string_view rest_of_line();
  std::int64_t integer();
  double real();

  std::string_view bytes(std::size_t count);

  template <class Number>
  Number binary() {
    std::array<char, sizeof(Number)> raw{};
    std::memcpy(raw.data(), bytes(raw.size()).data(), raw.size());
    if (swapped) {
      std::reverse(raw.begin(), raw.end());
    }
    Number number{};
    std::memcpy(&number, raw.data(), raw.size());
    return number;
  }

  /// Moves to just after the next `marker`.
  void skip_past(const std::string& marker);

  std::size_t remaining() const { return content_.size() - position_; }

  /// Refuses a count that the rest of the file cannot hold, before memory is set aside for it.
  std::size_t plausible(std::int64_t count, std::size_t least_bytes_each, const char* what) const;

  [[noreturn]] void fail(const std::string& cause) const;

  bool swapped = false;   ///< The file's byte order is not the machine's.
  bool has_lines = true;  ///< Otherwise messages give a byte offset.

private:
  std::filesystem::path file_;
  std::string content_;
  std::size_t position_ = 0;
};

}  // namespace thalweg
