#include "output/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <iterator>
#include <regex>

#include "formats/text.hpp"
#include "output/hdf5_locks.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

/// The checkpoint is the first to go, since it relies on the others.
constexpr std::array result_names{checkpoint_name, "results.nc",          "results.xdmf",
                                  "gauges.csv",    "balance.csv",         "summary.json",
                                  "lines.csv",     "max_depth.tif",       "max_level.tif",
                                  "max_speed.tif", "max_depth_speed.tif", "arrival_time.tif",
                                  "profile.csv",   "report.html",         "wave_arrival_time.tif"};

[[noreturn]] void refuse_folder(const std::filesystem::path& folder, const std::string& cause) {
  throw InputError(fmt::format("results cannot be written to {}: {}", folder.string(), cause));
}

/// The overviews, masks and statistics that GDAL keeps beside a result, and shows in its place.
std::vector<std::filesystem::path> find_sidecars(const std::filesystem::path& folder) {
  const std::regex sidecar(R"((\w+)(\.tif|\.nc)?(_\d+)?(\.ovr|\.msk|\.rrd|\.aux|\.aux\.xml)+)");
  std::vector<std::filesystem::path> files;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = lower_case(entry.path().filename().string());
    if (std::smatch parts;
        std::regex_match(name, parts, sidecar) &&
        std::ranges::count(result_names,
                           parts.str(1) + (parts[2].matched ? parts.str(2) : ".tif")) > 0) {
      files.push_back(entry.path());
    }
  }
  return files;
}

}  // namespace

const char* find_result(const std::filesystem::path& folder) {
  for (const char* name : result_names) {
    if (is_there(folder / name)) {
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

// Each is first renamed, which takes the same rights as to remove it, and can be undone.
void remove_results(const std::filesystem::path& folder,
                    const std::vector<std::filesystem::path>& kept) {
  std::vector<std::filesystem::path> files(result_names.size());
  std::ranges::transform(result_names, files.begin(),
                         [&](const char* name) { return folder / name; });
  std::ranges::move(find_sidecars(folder), std::back_inserter(files));
  std::error_code failure;
  std::erase_if(files, [&](const std::filesystem::path& file) {
    return std::ranges::count(kept, file) > 0 ||
           !std::filesystem::exists(std::filesystem::symlink_status(file, failure));
  });
  const auto aside = [&](const std::filesystem::path& file) {
    return folder / ("." + file.filename().string() + ".removed");
  };
  for (auto file = files.begin(); file != files.end(); ++file) {
    if (std::filesystem::is_directory(std::filesystem::symlink_status(*file, failure))) {
      failure = std::make_error_code(std::errc::is_a_directory);
    } else {
      std::filesystem::rename(*file, aside(*file), failure);
    }
    if (failure) {
      const std::string cause =
          fmt::format("{} cannot be removed: {}", file->filename().string(), failure.message());
      while (file != files.begin()) {
        --file;
        std::filesystem::rename(aside(*file), *file, failure);
      }
      refuse_folder(folder, cause);
    }
  }
  for (const std::filesystem::path& file : files) {
    std::filesystem::remove(aside(file), failure);
  }
}

void require_writable(const std::filesystem::path& file) {
  const int descriptor = open(file.c_str(), O_RDWR | O_CLOEXEC);
  if (descriptor < 0) {
    refuse_folder(file.parent_path(), fmt::format("{} cannot be opened for writing: {}",
                                                  file.filename().string(), std::strerror(errno)));
  }
  const bool held = file.extension() == ".nc" && is_locked_by_reader(descriptor);
  close(descriptor);
  if (held) {
    refuse_folder(
        file.parent_path(),
        file.filename().string() +
            " is open in another program, which has locked it; close it there and try again");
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
