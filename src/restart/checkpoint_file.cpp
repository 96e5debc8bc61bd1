#include "restart/checkpoint_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "restart/scramble.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

/// A chunk that is all nought, as it is on dry ground, takes no room.
constexpr std::int64_t chunk_items = 32768;

hid_t hdf5_type_of(const StateArray& array) {
  return std::array{H5T_NATIVE_UINT8, H5T_NATIVE_INT64, H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE}.at(
      static_cast<std::size_t>(array.type));
}

template <class Bits>
std::uint64_t sum_scrambled(const void* items, std::int64_t first, std::int64_t count) {
  std::uint64_t sum = 0;
  for (std::int64_t item = 0; item < count; ++item) {
    Bits bits = 0;
    std::memcpy(&bits, static_cast<const char*>(items) + item * sizeof(Bits), sizeof(Bits));
    sum += bits == 0 ? 0 : scramble(bits, first + item);
  }
  return sum;
}

/// The checksums of an array's pieces add up to its own, however it is cut.
std::uint64_t checksum_of(const StateArray& array, const void* items, std::int64_t first,
                          std::int64_t count) {
  if (array.item_bytes() == 1) {
    return sum_scrambled<std::uint8_t>(items, first, count);
  }
  return array.item_bytes() == 4 ? sum_scrambled<std::uint32_t>(items, first, count)
                                 : sum_scrambled<std::uint64_t>(items, first, count);
}

Hdf5Handle space_of(hsize_t length) { return Hdf5Handle(H5Screate_simple(1, &length, nullptr)); }

Hdf5Handle piece_in(hid_t dataset, hsize_t first, hsize_t count) {
  Hdf5Handle space(H5Dget_space(dataset));
  const bool chosen =
      H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, nullptr, &count, nullptr) >= 0;
  return chosen ? std::move(space) : Hdf5Handle();
}

/// The folder is locked already, and some clusters' file systems refuse locks. HDF5 1.8's formats
/// are the first whose headers have checksums.
Hdf5Handle access_list() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Hdf5Handle list(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V18);
  H5Pset_file_locking(list, false, true);
  return list;
}

std::optional<std::uint64_t> attribute_of(hid_t object, const char* name) {
  const Hdf5Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  std::uint64_t value = 0;
  const bool found = H5Sget_simple_extent_npoints(Hdf5Handle(H5Aget_space(attribute))) == 1 &&
                     H5Aread(attribute, H5T_NATIVE_UINT64, &value) >= 0;
  return found ? std::optional(value) : std::nullopt;
}

}  // namespace

CheckpointWriter::CheckpointWriter(std::filesystem::path path, const std::string& case_text)
    : path_(std::move(path)),
      file_(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access_list())) {
  annotate(file_, "format_version", H5T_NATIVE_INT64, &checkpoint_format);
  for (const auto& [name, text] :
       {std::pair{"thalweg_version", THALWEG_VERSION}, {"case", case_text.c_str()}}) {
    const Hdf5Handle type(H5Tcopy(H5T_C_S1));
    require(H5Tset_size(type, std::strlen(text) + 1) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0);
    annotate(file_, name, type, text);
  }
}

void CheckpointWriter::require(bool done) const {
  if (!done) {
    throw RunError(path_.string() + " cannot be written; is the disk full?");
  }
}

void CheckpointWriter::annotate(hid_t object, const char* name, hid_t type,
                                const void* value) const {
  const Hdf5Handle attribute(
      H5Acreate2(object, name, type, Hdf5Handle(H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT));
  require(H5Awrite(attribute, type, value) >= 0);
}

void CheckpointWriter::create(const StateArray& array) {
  const Hdf5Handle links(H5Pcreate(H5P_LINK_CREATE));
  const Hdf5Handle storage(H5Pcreate(H5P_DATASET_CREATE));
  const hsize_t chunk = chunk_items;
  require(H5Pset_create_intermediate_group(links, 1) >= 0 &&
          H5Pset_fill_time(storage, H5D_FILL_TIME_ALLOC) >= 0 &&
          (array.length <= chunk_items || H5Pset_chunk(storage, 1, &chunk) >= 0));
  dataset_ = Hdf5Handle(H5Dcreate2(file_, array.name.c_str(), hdf5_type_of(array),
                                   space_of(array.length), links, storage, H5P_DEFAULT));
  require(dataset_ >= 0);
  checksum_ = 0;
}

void CheckpointWriter::write(const StateArray& array, std::int64_t first, std::int64_t count,
                             const void* items) {
  if (first == 0) {
    create(array);
  }
  for (std::int64_t done = 0; done < count;) {
    const std::int64_t start = first + done;
    const std::int64_t length = std::min(count - done, chunk_items - start % chunk_items);
    const char* bytes = static_cast<const char*>(items) + done * array.item_bytes();
    if (std::any_of(bytes, bytes + length * array.item_bytes(),
                    [](char byte) { return byte != 0; })) {
      checksum_ += checksum_of(array, bytes, start, length);
      require(H5Dwrite(dataset_, hdf5_type_of(array), space_of(length),
                       piece_in(dataset_, start, length), H5P_DEFAULT, bytes) >= 0);
    }
    done += length;
  }
  if (first + count == array.length) {
    annotate(dataset_, "checksum", H5T_NATIVE_UINT64, &checksum_);
    require(dataset_.close());
  }
}

void CheckpointWriter::close() { require(H5Fflush(file_, H5F_SCOPE_LOCAL) >= 0 && file_.close()); }

CheckpointReader::CheckpointReader(std::filesystem::path path)
    : path_(std::move(path)), file_(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access_list())) {
  require(file_ >= 0, "it cannot be opened as HDF5");
  const auto format = attribute_of(file_, "format_version");
  require(format.value_or(0) > 0, "it has no format_version");
  if (*format > checkpoint_format) {
    throw InputError(fmt::format("{} has the newer format {}, and Thalweg " THALWEG_VERSION
                                 " reads formats up to {}",
                                 path_.string(), *format, checkpoint_format));
  }
}

void CheckpointReader::require(bool sound, const std::string& what) const {
  if (!sound) {
    throw InputError(fmt::format("{} is truncated or damaged: {}", path_.string(), what));
  }
}

bool CheckpointReader::has(const std::string& name) {
  // HDF5 fails on a name whose group is missing.
  for (std::size_t slash = name.find('/'); slash != std::string::npos;
       slash = name.find('/', slash + 1)) {
    if (H5Lexists(file_, name.substr(0, slash).c_str(), H5P_DEFAULT) == 0) {
      return false;
    }
  }
  return H5Lexists(file_, name.c_str(), H5P_DEFAULT) != 0;  // If that fails, so will the reading.
}

std::int64_t CheckpointReader::length(const std::string& name) const {
  const Hdf5Handle dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  const Hdf5Handle space(H5Dget_space(dataset));
  require(H5Sget_simple_extent_ndims(space) == 1, "it lacks " + name);
  return H5Sget_simple_extent_npoints(space);
}

void CheckpointReader::read(const StateArray& array, std::int64_t first, std::int64_t count,
                            void* items) {
  if (first == 0) {
    require(length(array.name) == array.length, array.name + " has the wrong length");
    dataset_ = Hdf5Handle(H5Dopen2(file_, array.name.c_str(), H5P_DEFAULT));
    checksum_ = 0;
  }
  require(count == 0 || H5Dread(dataset_, hdf5_type_of(array), space_of(count),
                                piece_in(dataset_, first, count), H5P_DEFAULT, items) >= 0,
          array.name + " cannot be read");
  checksum_ += checksum_of(array, items, first, count);
  if (first + count == array.length) {
    require(attribute_of(dataset_, "checksum") == checksum_, array.name + " fails its checksum");
  }
}

}  // namespace thalweg
