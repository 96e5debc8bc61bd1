#include "output/hdf5_locks.hpp"

#include <sys/file.h>

#include <cerrno>
#include <cstdlib>
#include <string_view>

namespace thalweg {
namespace {

bool hdf5_takes_locks() {
  const char* setting = std::getenv("HDF5_USE_FILE_LOCKING");
  return setting == nullptr ||
         (std::string_view(setting) != "FALSE" && std::string_view(setting) != "0");
}

}  // namespace

std::vector<hid_t> hdf5_identifiers(const std::filesystem::path& file) {
  std::vector<hid_t> all(std::max<ssize_t>(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE), 0));
  H5Fget_obj_ids(H5F_OBJ_ALL, H5F_OBJ_FILE, all.size(), all.data());
  std::erase_if(all, [&](hid_t id) {
    std::error_code ignored;
    return !std::filesystem::equivalent(
        hdf5_name([&](char* text, std::size_t size) { return H5Fget_name(id, text, size); }), file,
        ignored);
  });
  return all;
}

// netCDF passes no choice of locking on to HDF5, and the environment would bind the whole process.
void admit_readers(const std::filesystem::path& file) {
  for (const hid_t id : hdf5_identifiers(file)) {
    const hid_t access = H5Fget_access_plist(id);
    void* descriptor = nullptr;
    if (hdf5_takes_locks() && H5Pget_driver(access) == H5FD_SEC2 &&
        H5Fget_vfd_handle(id, access, &descriptor) >= 0) {
      flock(*static_cast<int*>(descriptor), LOCK_SH | LOCK_NB);
    }
    H5Pclose(access);
  }
}

bool is_locked_by_reader(int descriptor) {
  return hdf5_takes_locks() && flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

}  // namespace thalweg
