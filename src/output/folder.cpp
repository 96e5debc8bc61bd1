#include "output/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "formats/text.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

/// The checkpoint is the first to go, since it relies on the others.
constexpr std::array result_names{
    checkpoint_name,       "results.nc",       "results.xdmf",  "gauges.csv",    "balance.csv",
    "summary.json",        "lines.csv",        "max_depth.tif", "max_level.tif", "max_speed.tif",
    "max_depth_speed.tif", "arrival_time.tif", "profile.csv",   "report.html"};

[[noreturn]] void refuse_folder(const std::filesystem::path& folder, const std::string& cause) {
  throw InputError(fmt::format("results cannot be written to {}: {}", folder.string(), cause));
}

}  // namespace

const char* find_result(const std::filesystem::path& folder) {
  for (const char* name : result_names) {
    if (std::error_code ignored; std::filesystem::exists(folder / name, ignored)) {
      return name;
    }
  }
  return nullptr;
}

void check_folder(const std::filesystem::path& folder, bool overwrite) {
  if (const char* name = find_result(folder); name != nullptr && !overwrite) {
    throw InputError(fmt::format(
        "{} already holds results ({}); choose another --out, {}or replace them with --overwrite",
        folder.string(), name, name == result_names.front() ? "go on with --resume, " : ""));
  }
}

void remove_results(const std::filesystem::path& folder,
                    const std::vector<std::filesystem::path>& kept) {
  for (const char* name : result_names) {
    std::error_code failure;
    if (std::find(kept.begin(), kept.end(), folder / name) == kept.end()) {
      std::filesystem::remove(folder / name, failure);
    }
    if (failure) {
      refuse_folder(folder, failure.message());
    }
  }
}

FolderLock::FolderLock(const std::filesystem::path& folder) {
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  if (failure || access(folder.c_str(), W_OK) != 0) {
    refuse_folder(folder, failure ? failure.message() : std::strerror(errno));
  }
  descriptor_ = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  // A file system that has no locks fails in some other way, and is trusted.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(descriptor_);
    refuse_folder(folder, "another run is writing there");
  }
}

FolderLock::~FolderLock() { close(descriptor_); }

void fail_to_write(const std::filesystem::path& path, int cause) {
  throw RunError(fmt::format("{} cannot be written: {}", path.string(), std::strerror(cause)));
}

TextFile::TextFile(std::filesystem::path path) : path_(std::move(path)), stream_(path_) {}

TextFile::TextFile(std::filesystem::path path, const std::string& header)
    : path_(std::move(path)), stream_(path_, std::ios::app | std::ios::ate) {
  write(stream_.tellp() > 0 ? "" : header + "\n");
}

void TextFile::write(std::string_view text) {
  if (!(stream_ << text << std::flush)) {
    fail_to_write(path_, errno);
  }
}

void TextFile::back_up(std::size_t count) {
  stream_.seekp(-static_cast<std::streamoff>(count), std::ios::cur);
}

std::string csv_field(std::string text) {
  if (const std::size_t first = text.find_first_not_of(" \t\r\n");
      first != std::string::npos && text.find_first_of("=+-@") == first && !parse_number(text)) {
    text.insert(0, "'");
  }
  if (text.find_first_of(",;\t\"\n\r") == std::string::npos) {
    return text;
  }
  std::string quoted = "\"";
  for (const char letter : text) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

}  // namespace thalweg
