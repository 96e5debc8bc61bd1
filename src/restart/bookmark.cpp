#include "restart/bookmark.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>

#include "output/folder.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

/// Returns false if the file ends too soon.
bool append_extent(std::ifstream& file, Extent extent, std::vector<char>& bytes) {
  const std::size_t before = bytes.size();
  bytes.resize(before + (extent.end - extent.begin));
  return file.seekg(extent.begin).read(bytes.data() + before, extent.end - extent.begin).good();
}

}  // namespace

void bring_to_disk(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int cause = descriptor >= 0 && fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  // Some file systems cannot do it for a folder.
  if (cause != 0 && cause != EINVAL) {
    fail_to_write(path, cause);
  }
}

Bookmark::Bookmark(std::filesystem::path file, std::vector<Extent> settled)
    : file_(std::move(file)) {
  constexpr std::int64_t sample_bytes = 1024;
  bring_to_disk(file_);
  length_ = static_cast<std::int64_t>(std::filesystem::file_size(file_));
  std::sort(settled.begin(), settled.end(), [](Extent a, Extent b) { return a.begin < b.begin; });
  std::ifstream stream(file_, std::ios::binary);
  if (!settled.empty()) {
    const std::int64_t end = std::min(settled.back().end, length_);
    sample_offset_ = std::max(settled.back().begin, end - sample_bytes);
    append_extent(stream, {sample_offset_, end}, sample_);
  }
  settled.push_back({length_, length_});
  std::int64_t passed = 0;
  for (const Extent extent : settled) {
    if (passed < extent.begin) {
      edges_.insert(edges_.end(), {passed, extent.begin});
      append_extent(stream, {passed, extent.begin}, copy_);
    }
    passed = extent.end;
  }
  if (!stream) {
    throw RunError(file_.string() + " cannot be read back for the checkpoint");
  }
}

Bookmark::Bookmark(std::filesystem::path file, CheckpointReader& reader)
    : file_(std::move(file)),
      length_(reader.get_one<std::int64_t>(name_of("length"))),
      edges_(reader.get<std::int64_t>(name_of("edges"))),
      copy_(reader.get<char>(name_of("copy"))),
      sample_offset_(reader.get_one<std::int64_t>(name_of("sample_offset"))),
      sample_(reader.get<char>(name_of("sample"))) {}

std::string Bookmark::name_of(const char* array) const {
  return fmt::format("files/{}/{}", file_.filename().string(), array);
}

void Bookmark::save(CheckpointWriter& writer) const {
  writer.put(name_of("length"), std::vector{length_});
  writer.put(name_of("edges"), edges_);
  writer.put(name_of("copy"), copy_);
  writer.put(name_of("sample_offset"), std::vector{sample_offset_});
  writer.put(name_of("sample"), sample_);
}

bool Bookmark::fits() const {
  std::int64_t copied = 0;
  for (std::size_t edge = 0; edge + 1 < edges_.size(); edge += 2) {
    if (edges_[edge] < 0 || edges_[edge + 1] < edges_[edge] || edges_[edge + 1] > length_) {
      return false;
    }
    copied += edges_[edge + 1] - edges_[edge];
  }
  std::ifstream stream(file_, std::ios::binary);
  std::vector<char> found;
  return copied == std::ssize(copy_) &&
         append_extent(stream, {sample_offset_, sample_offset_ + std::ssize(sample_)}, found) &&
         found == sample_;
}

void Bookmark::go_back() const {
  if (truncate(file_.c_str(), length_) != 0) {
    fail_to_write(file_, errno);
  }
  std::fstream stream(file_, std::ios::binary | std::ios::in | std::ios::out);
  const char* next = copy_.data();
  for (std::size_t edge = 0; edge + 1 < edges_.size(); edge += 2) {
    const std::int64_t count = edges_[edge + 1] - edges_[edge];
    stream.seekp(edges_[edge]).write(next, count);
    next += count;
  }
  if (!stream.flush()) {
    fail_to_write(file_, errno);
  }
}

}  // namespace thalweg
