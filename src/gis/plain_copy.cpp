#include <cpl_vsi.h>
#include <fmt/format.h>

#include <fstream>
#include <iterator>

#include "gis/gdal_support.hpp"

namespace thalweg::gdal {
namespace {

/// A grid is all ASCII, so this decodes it from any of Unicode's forms.
void copy_ascii(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::ifstream stream(from, std::ios::binary);
  std::string text(std::istreambuf_iterator<char>(stream), {});
  text.erase(0, text.find_first_not_of("\xEF\xBB\xBF\xFE\xFF"));
  std::erase(text, '\0');
  if (VSILFILE* file = stream ? VSIFOpenL(to.c_str(), "wb") : nullptr) {
    VSIFWriteL(text.data(), 1, text.size(), file);
    VSIFCloseL(file);
  }
}

}  // namespace

PlainCopy::PlainCopy(const std::filesystem::path& file) : path_(file) {
  std::string start(3, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  if (start == "\xEF\xBB\xBF" || start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) {
    folder_ = fmt::format("/vsimem/{}", fmt::ptr(this));
    path_ = folder_ / file.filename();
    copy_ascii(file, path_);
    copy_ascii(std::filesystem::path(file).replace_extension(".prj"),
               std::filesystem::path(path_).replace_extension(".prj"));
  }
}

PlainCopy::~PlainCopy() {
  if (!folder_.empty()) {
    VSIRmdirRecursive(folder_.c_str());
  }
}

}  // namespace thalweg::gdal
