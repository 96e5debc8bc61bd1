// HDF5, under netCDF, locks a file against all others while it is open for writing, and against
// writers while it is open for reading.
#pragma once

#include <hdf5.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

namespace thalweg {

/// `get(buffer, size)` is one of HDF5's functions that give a name.
template <class Get>
std::string hdf5_name(const Get& get) {
  std::string name(std::max<ssize_t>(get(nullptr, 0), 0), ' ');
  get(name.data(), name.size() + 1);
  return name;
}

/// Those under which this process has the file open. They stay their owner's.
std::vector<hid_t> hdf5_identifiers(const std::filesystem::path& file);

/// Lets other programs read a file that this one has open for writing. Writers are still kept out.
void admit_readers(const std::filesystem::path& file);

/// Whether HDF5 would refuse to write to this open file.
bool is_locked_by_reader(int descriptor);

}  // namespace thalweg
