// By the netCDF file format specification, for CDF-1, CDF-2 and CDF-5.
#include "formats/netcdf_classic.hpp"

#include <fmt/format.h>
#include <netcdf.h>

#include <array>
#include <fstream>

#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

class ClassicHeader {
public:
  /// The `stream` stands behind the version.
  ClassicHeader(const std::filesystem::path& file, std::ifstream& stream, int version)
      : file_(file), stream_(stream), size_(std::filesystem::file_size(file)), version_(version) {}

  void walk() {
    length();  // Of the record dimension.
    std::uint64_t dimensions = 0;
    walk_list([&] {
      length();
      ++dimensions;
    });
    walk_attributes();
    walk_list([&] {
      for (std::uint64_t rank = count(NC_MAX_VAR_DIMS); rank > 0; --rank) {
        if (length() >= dimensions) {
          fail("a variable has a dimension that is not there");
        }
      }
      walk_attributes();
      item_bytes();
      take(count_bytes());  // The size of its values, and then where they begin.
      take(version_ == 1 ? 4 : 8);
    });
  }

private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}: at byte {}: {}", file_.string(), place_, cause));
  }

  int count_bytes() const { return version_ == 5 ? 8 : 4; }

  std::uint64_t take(int bytes) {
    std::uint64_t value = 0;
    for (int byte = 0; byte < bytes; ++byte) {
      value = value << 8U | static_cast<std::uint8_t>(stream_.get());
    }
    if (!stream_) {
      fail("the file ends too early, within its header");
    }
    place_ += bytes;
    return value;
  }

  std::uint64_t length() {
    const std::uint64_t value = take(count_bytes());
    if (value > INT64_MAX) {
      fail("a length is negative");
    }
    return value;
  }

  std::uint64_t count(std::uint64_t most) {
    const std::uint64_t value = length();
    if (value > std::min(most, size_ - place_)) {
      fail(fmt::format("the header claims {} items, where there can be {} at most", value,
                       std::min(most, size_ - place_)));
    }
    return value;
  }

  void skip_padded(std::uint64_t bytes) {
    place_ += (bytes + 3) / 4 * 4;
    stream_.seekg(static_cast<std::streamoff>(place_));
  }

  std::uint64_t item_bytes() {
    constexpr std::array sizes{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const std::uint64_t type = take(4);
    if (type < NC_BYTE || type > (version_ == 5 ? NC_UINT64 : NC_DOUBLE)) {
      fail(fmt::format("there is no type of value {}", type));
    }
    return sizes.at(type - NC_BYTE);
  }

  /// A tag, a count, and the items, each of which starts with its name.
  template <class Rest>
  void walk_list(const Rest& rest) {
    take(4);
    for (std::uint64_t left = count(size_); left > 0; --left) {
      skip_padded(count(NC_MAX_NAME));
      rest();
    }
  }

  void walk_attributes() {
    walk_list([&] {
      const std::uint64_t bytes = item_bytes();
      skip_padded(bytes * count(size_ / bytes));
    });
  }

  const std::filesystem::path& file_;
  std::ifstream& stream_;
  std::uint64_t size_;
  std::uint64_t place_ = 4;
  int version_;
};

}  // namespace

void require_sound_classic_header(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  std::string magic(4, '\0');
  if (stream.read(magic.data(), 4) && magic.starts_with("CDF")) {
    ClassicHeader(file, stream, magic.back()).walk();
  }
}

}  // namespace thalweg
