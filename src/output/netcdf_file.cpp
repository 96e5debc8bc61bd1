#include "output/netcdf_file.hpp"

#include <fmt/format.h>
#include <netcdf.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "thalweg/errors.hpp"

namespace thalweg {

NetcdfFile::NetcdfFile(std::filesystem::path path, Access access) : path_(std::move(path)) {
  // An absolute path cannot be mistaken for a URL.
  const std::filesystem::path whole = std::filesystem::absolute(path_);
  check(access == Access::create
            ? nc_create(whole.c_str(), NC_NETCDF4 | NC_CLOBBER, &id_)
            : nc_open(whole.c_str(), access == Access::read ? NC_NOWRITE : NC_WRITE, &id_));
  int variables = 0;
  check(nc_inq_nvars(id_, &variables));
  for (int variable = 0; variable < variables && access == Access::append; ++variable) {
    drop_cache(variable);
  }
}

NetcdfFile::~NetcdfFile() {
  if (id_ >= 0) {
    nc_close(id_);
  }
}

void NetcdfFile::check(int status) const {
  if (status != NC_NOERR) {
    throw RunError(fmt::format("{} cannot be written: {}; is the disk full?", path_.string(),
                               nc_strerror(status)));
  }
}

int NetcdfFile::add_dimension(const std::string& name, std::size_t length) {
  int dimension = 0;
  check(nc_def_dim(id_, name.c_str(), length, &dimension));
  return dimension;
}

int NetcdfFile::find_dimension(const std::string& name) const {
  int dimension = 0;
  check(nc_inq_dimid(id_, name.c_str(), &dimension));
  return dimension;
}

std::vector<std::size_t> NetcdfFile::shape(int variable) const {
  int rank = 0;
  std::array<int, NC_MAX_VAR_DIMS> dimensions{};
  check(nc_inq_var(id_, variable, nullptr, nullptr, &rank, dimensions.data(), nullptr));
  std::vector<std::size_t> lengths(rank);
  for (int axis = 0; axis < rank; ++axis) {
    check(nc_inq_dimlen(id_, dimensions[axis], &lengths[axis]));
  }
  return lengths;
}

std::vector<std::size_t> NetcdfFile::piece_of(std::vector<std::size_t> shape) {
  std::size_t room = 1U << 17U;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    std::size_t& length = shape[axis];
    const std::size_t pieces = std::max<std::size_t>((length + room - 1) / room, 1);
    length = std::max<std::size_t>((length + pieces - 1) / pieces, 1);
    room = std::max<std::size_t>(room / length, 1);
  }
  return shape;
}

int NetcdfFile::add_variable(const std::string& name, Type type, const std::vector<int>& dimensions,
                             const Attributes& attributes, bool gaps) {
  constexpr std::array stored_types{NC_INT, NC_FLOAT, NC_DOUBLE};
  const nc_type stored = stored_types.at(static_cast<std::size_t>(type));
  int variable = 0;
  check(nc_def_var(id_, name.c_str(), stored, static_cast<int>(dimensions.size()),
                   dimensions.data(), &variable));
  if (gaps) {
    const double missing = type == Type::integer ? -1 : static_cast<double>(NAN);
    check(nc_put_att_double(id_, variable, "_FillValue", stored, 1, &missing));
  }
  if (dimensions.size() > 1 && type != Type::integer) {
    const std::vector<std::size_t> chunk = piece_of(shape(variable));
    check(nc_def_var_chunking(id_, variable, NC_CHUNKED, chunk.data()));
    drop_cache(variable);
  }
  annotate(variable, attributes);
  return variable;
}

// Pieces go straight to disk: a cache would only hold memory.
void NetcdfFile::drop_cache(int variable) const {
  if (shape(variable).size() > 1) {
    check(nc_set_var_chunk_cache(id_, variable, 1, 1, 1));
  }
}

bool NetcdfFile::has_variable(const std::string& name) const {
  int variable = 0;
  return nc_inq_varid(id_, name.c_str(), &variable) == NC_NOERR;
}

int NetcdfFile::find_variable(const std::string& name) const {
  int variable = 0;
  check(nc_inq_varid(id_, name.c_str(), &variable));
  return variable;
}

void NetcdfFile::annotate(int variable, const Attributes& attributes) {
  for (const auto& [name, text] : attributes) {
    check(nc_put_att_text(id_, variable, name.c_str(), text.size(), text.c_str()));
  }
}

void NetcdfFile::annotate(int variable, const std::string& name, int value) {
  check(nc_put_att_int(id_, variable, name.c_str(), NC_INT, 1, &value));
}

void NetcdfFile::write(int variable, std::span<const double> values) {
  check(nc_put_var_double(id_, variable, values.data()));
}

void NetcdfFile::write(int variable, std::span<const int> values) {
  check(nc_put_var_int(id_, variable, values.data()));
}

void NetcdfFile::write(int variable, const std::vector<std::size_t>& start,
                       const std::vector<std::size_t>& count, std::span<const double> values) {
  const int status = nc_put_vara_double(id_, variable, start.data(), count.data(), values.data());
  check(status == NC_ERANGE ? NC_NOERR : status);  // An infinity in the maxima of a failed run.
}

std::vector<double> NetcdfFile::read(int variable) const {
  std::vector<double> values(shape(variable).at(0));
  check(nc_get_var_double(id_, variable, values.data()));
  return values;
}

std::vector<double> NetcdfFile::read(int variable, std::size_t frame,
                                     std::vector<std::size_t> start,
                                     std::vector<std::size_t> count) const {
  if (shape(variable).size() > count.size()) {
    start.insert(start.begin(), frame);
    count.insert(count.begin(), 1);
  }
  std::vector<double> values(
      std::reduce(count.begin(), count.end(), std::size_t{1}, std::multiplies<>()));
  check(nc_get_vara_double(id_, variable, start.data(), count.data(), values.data()));
  return values;
}

void NetcdfFile::read_row(const std::string& name, std::size_t row,
                          std::span<double> values) const {
  const std::array<std::size_t, 2> start{row, 0};
  const std::array<std::size_t, 2> count{1, values.size()};
  check(nc_get_vara_double(id_, find_variable(name), start.data(), count.data(), values.data()));
}

void NetcdfFile::flush() { check(nc_sync(id_)); }

void NetcdfFile::close() { check(nc_close(std::exchange(id_, -1))); }

}  // namespace thalweg
