// A file that grows, as it stood at a checkpoint. Whatever is written to it later, and however that
// is cut short, it can be taken back there.
#pragma once

#include <filesystem>
#include <vector>

#include "restart/checkpoint_file.hpp"

namespace thalweg {

/// Bytes of a file.
struct Extent {
  std::int64_t begin = 0;
  std::int64_t end = 0;
};

class Bookmark {
public:
  /// Brings the file to disk, and copies all that lies outside the extents that are `settled`.
  /// Those must never be written again.
  Bookmark(std::filesystem::path file, std::vector<Extent> settled);
  Bookmark(std::filesystem::path file, CheckpointReader& reader);

  void save(CheckpointWriter& writer) const;

  /// Whether this is the file, and nothing is missing from it.
  bool fits() const;
  void go_back() const;

private:
  std::string name_of(const char* array) const;

  std::filesystem::path file_;
  std::int64_t length_ = 0;
  std::vector<std::int64_t> edges_;  ///< The beginning and the end of each copied extent.
  std::vector<char> copy_;
  std::int64_t sample_offset_ = 0;
  std::vector<char> sample_;  ///< The last settled bytes, by which the file is known.
};

/// Waits until a file's content, or a folder's names, would outlast a power cut. Throws RunError.
void bring_to_disk(const std::filesystem::path& path);

}  // namespace thalweg
