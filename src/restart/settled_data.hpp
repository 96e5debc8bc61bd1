#pragma once

#include <map>

#include "restart/bookmark.hpp"

namespace thalweg {

/// Finds where the values in results.nc lie. HDF5 rewrites the tables between them in place, so a
/// kill can leave the file unreadable, but it never touches a finished frame.
class SettledData {
public:
  /// netCDF must have the file open, and have flushed it.
  const std::vector<Extent>& find(const std::filesystem::path& file);

private:
  void add_new(hid_t file, const std::string& variable);

  std::vector<Extent> extents_;
  std::map<std::string, hsize_t> pieces_;  ///< How many of each variable's are among them.
};

}  // namespace thalweg
