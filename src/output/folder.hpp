// The results folder and the text files in it.
#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace thalweg {

/// Throws InputError if the folder holds results that may not be overwritten.
void check_folder(const std::filesystem::path& folder, bool overwrite);

/// Makes the folder, and removes earlier results from it but nothing else.
void prepare_folder(const std::filesystem::path& folder);

/// Each write reaches the file at once, or throws RunError.
class TextFile {
public:
  explicit TextFile(std::filesystem::path path);
  void write(std::string_view text);

  /// The next write replaces the last `count` bytes.
  void back_up(std::size_t count);

private:
  std::filesystem::path path_;
  std::ofstream stream_;
};

/// Text as one field of a CSV row.
std::string csv_field(const std::string& text);

}  // namespace thalweg
