#include "output/folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

constexpr std::array result_names{"results.nc",          "results.xdmf",     "gauges.csv",
                                  "balance.csv",         "summary.json",     "lines.csv",
                                  "max_depth.tif",       "max_level.tif",    "max_speed.tif",
                                  "max_depth_speed.tif", "arrival_time.tif", "profile.csv"};

}  // namespace

void check_folder(const std::filesystem::path& folder, bool overwrite) {
  for (const char* name : result_names) {
    if (std::error_code ignored; !overwrite && std::filesystem::exists(folder / name, ignored)) {
      throw InputError(fmt::format(
          "{} already holds results ({}); choose another --out, or replace them with --overwrite",
          folder.string(), name));
    }
  }
}

void prepare_folder(const std::filesystem::path& folder) {
  try {
    std::filesystem::create_directories(folder);
    if (access(folder.c_str(), W_OK) != 0) {
      throw std::system_error(errno, std::generic_category());
    }
    for (const char* name : result_names) {
      std::filesystem::remove(folder / name);
    }
  } catch (const std::system_error& error) {
    throw InputError(fmt::format("results cannot be written to {}: {}", folder.string(),
                                 error.code().message()));
  }
}

TextFile::TextFile(std::filesystem::path path) : path_(std::move(path)), stream_(path_) {}

void TextFile::write(std::string_view text) {
  if (!(stream_ << text << std::flush)) {
    throw RunError(fmt::format("{} cannot be written: {}", path_.string(), std::strerror(errno)));
  }
}

void TextFile::back_up(std::size_t count) {
  stream_.seekp(-static_cast<std::streamoff>(count), std::ios::cur);
}

std::string csv_field(const std::string& text) {
  if (text.find_first_of(",\"\n\r") == std::string::npos) {
    return text;
  }
  std::string quoted = "\"";
  for (const char letter : text) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

}  // namespace thalweg
