// The results folder and the text files in it.
#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

namespace thalweg {

inline constexpr const char* checkpoint_name = "checkpoint.h5";

/// The name of one of the results in the folder, or null.
const char* find_result(const std::filesystem::path& folder);

/// Throws InputError if the folder holds results that may not be overwritten.
void check_folder(const std::filesystem::path& folder, bool overwrite);

/// Removes earlier results but for those to be `kept`, and GDAL's overviews and statistics of any.
/// If one of them cannot be removed, it throws InputError and none is.
void remove_results(const std::filesystem::path& folder,
                    const std::vector<std::filesystem::path>& kept);

/// Throws InputError if the file is read-only, or another program has locked it.
void require_writable(const std::filesystem::path& file);

/// Makes the folder, and keeps other runs out of it. Throws InputError.
class FolderLock {
public:
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

private:
  int descriptor_ = -1;
};

/// Throws RunError. The `cause` is a value of errno.
[[noreturn]] void fail_to_write(const std::filesystem::path& path, int cause);

/// Each write reaches the file at once, or throws RunError.
class TextFile {
public:
  explicit TextFile(std::filesystem::path path);

  /// A table, which goes on below its rows if it is there already.
  TextFile(std::filesystem::path path, const std::string& header);

  void write(std::string_view text);

  /// The next write replaces the last `count` bytes.
  void back_up(std::size_t count);

private:
  std::filesystem::path path_;
  std::ofstream stream_;
};

/// Text as one field of a CSV row. What a spreadsheet would run as a formula gets a ' before it.
std::string csv_field(std::string text);

}  // namespace thalweg
