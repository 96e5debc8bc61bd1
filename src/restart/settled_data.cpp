#include "restart/settled_data.hpp"

#include "output/hdf5_locks.hpp"

namespace thalweg {

const std::vector<Extent>& SettledData::find(const std::filesystem::path& file) {
  for (const hid_t id : hdf5_identifiers(file)) {
    H5G_info_t root{};
    H5Gget_info(id, &root);
    for (hsize_t number = 0; number < root.nlinks; ++number) {
      const std::string variable = hdf5_name([&](char* text, std::size_t size) {
        return H5Lget_name_by_idx(id, ".", H5_INDEX_NAME, H5_ITER_INC, number, text, size,
                                  H5P_DEFAULT);
      });
      // Later times go into the same piece.
      if (variable != "time") {
        add_new(id, variable);
      }
    }
  }
  return extents_;
}

// Whatever is not found is just copied with the tables.
void SettledData::add_new(hid_t file, const std::string& variable) {
  const auto add = [&](haddr_t address, hsize_t bytes) {
    extents_.push_back(
        {static_cast<std::int64_t>(address), static_cast<std::int64_t>(address + bytes)});
  };
  const Hdf5Handle dataset(H5Dopen2(file, variable.c_str(), H5P_DEFAULT));
  hsize_t& known = pieces_[variable];
  if (H5Pget_layout(Hdf5Handle(H5Dget_create_plist(dataset))) != H5D_CHUNKED) {
    if (const haddr_t address = H5Dget_offset(dataset); known == 0 && address != HADDR_UNDEF) {
      add(address, H5Dget_storage_size(dataset));
      known = 1;
    }
    return;
  }
  const Hdf5Handle space(H5Dget_space(dataset));
  hsize_t count = 0;
  H5Dget_num_chunks(dataset, space, &count);
  for (; known < count; ++known) {
    haddr_t address = HADDR_UNDEF;
    hsize_t bytes = 0;
    H5Dget_chunk_info(dataset, space, known, nullptr, nullptr, &address, &bytes);
    if (address != HADDR_UNDEF) {
      add(address, bytes);
    }
  }
}

}  // namespace thalweg
