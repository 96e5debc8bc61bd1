// Reads a mesh file whose lines are its records.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace thalweg {

class LineReader {
public:
  /// A remark runs from one of the `remark_marks` to the end of its line.
  LineReader(std::filesystem::path file, std::string remark_marks);
  LineReader(const LineReader&) = delete;
  LineReader& operator=(const LineReader&) = delete;

  /// Moves to the next line with a word on it. Returns false at the end of the file.
  bool next();

  /// The same, for a line that must be there.
  void expect(const std::string& what);
  void skip_line();
  void rewind();

  std::size_t words() const { return words_.size(); }

  // Words count from 0. One that is missing is an error.
  std::string_view word(std::size_t number) const;
  std::int64_t integer(std::size_t number) const;
  double real(std::size_t number) const;

  /// From that word to the end of the line, without quotes.
  std::string name(std::size_t number) const;

  /// Of lines to come. It is refused if the rest of the file is too short for them.
  std::size_t count(std::size_t number, const char* what) const;

  [[noreturn]] void fail(const std::string& cause) const;

private:
  std::string_view take_line();
  void split(std::string_view line, std::string_view separators);

  std::filesystem::path file_;
  std::string remark_marks_;
  std::string text_;
  std::size_t position_ = 0;
  std::int64_t line_ = 0;
  std::vector<std::string_view> words_;
};

}  // namespace thalweg
