#include "formats/netcdf_input.hpp"

#include <fmt/format.h>
#include <netcdf.h>

#include <array>
#include <cmath>

#include "formats/netcdf_classic.hpp"
#include "formats/text.hpp"
#include "mesh/geometry.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {

NetcdfInput::NetcdfInput(std::filesystem::path path) : path_(std::move(path)) {
  require_sound_classic_header(path_);
  // An absolute path cannot be mistaken for a URL.
  check(nc_open(std::filesystem::absolute(path_).c_str(), NC_NOWRITE, &id_));
  try {
    require_whole();
  } catch (const InputError&) {
    nc_close(id_);
    throw;
  }
}

NetcdfInput::~NetcdfInput() { nc_close(id_); }

void NetcdfInput::fail(const std::string& cause) const { refuse_file(path_, cause); }

void NetcdfInput::check(int status) const {
  if (status != NC_NOERR) {
    fail(std::string("this cannot be read: ") + nc_strerror(status));
  }
}

// The library gives noughts for what lies beyond the end of a file in the classic formats.
void NetcdfInput::require_whole() const {
  int format = 0;
  check(nc_inq_format(id_, &format));
  double bytes = 0;
  for (int variable = 0;
       variable < variables() && format != NC_FORMAT_NETCDF4 && format != NC_FORMAT_NETCDF4_CLASSIC;
       ++variable) {
    nc_type type = NC_NAT;
    std::size_t size = 0;
    check(nc_inq_vartype(id_, variable, &type));
    check(nc_inq_type(id_, type, nullptr, &size));
    bytes += count(variable) * static_cast<double>(size);
  }
  if (bytes > static_cast<double>(std::filesystem::file_size(path_))) {
    fail(fmt::format("the file claims {:.0f} bytes of values, but ends too early to hold them",
                     bytes));
  }
}

int NetcdfInput::variables() const {
  int total = 0;
  check(nc_inq_nvars(id_, &total));
  return total;
}

int NetcdfInput::find(const std::string& name) const {
  int variable = 0;
  if (nc_inq_varid(id_, name.c_str(), &variable) != NC_NOERR) {
    fail("the variable " + excerpt(name) + " is named, but is not there");
  }
  return variable;
}

std::string NetcdfInput::name(int variable) const {
  std::array<char, NC_MAX_NAME + 1> letters{};
  check(nc_inq_varname(id_, variable, letters.data()));
  return letters.data();
}

bool NetcdfInput::is_numeric(int variable) const {
  nc_type type = NC_NAT;
  check(nc_inq_vartype(id_, variable, &type));
  return type != NC_CHAR && type < NC_STRING;
}

std::vector<std::pair<std::string, std::size_t>> NetcdfInput::dimensions(int variable) const {
  int rank = 0;
  check(nc_inq_varndims(id_, variable, &rank));
  std::vector<int> numbers(rank);
  check(nc_inq_vardimid(id_, variable, numbers.data()));
  std::vector<std::pair<std::string, std::size_t>> all;
  for (const int number : numbers) {
    std::array<char, NC_MAX_NAME + 1> letters{};
    std::size_t length = 0;
    check(nc_inq_dim(id_, number, letters.data(), &length));
    all.emplace_back(letters.data(), length);
  }
  return all;
}

double NetcdfInput::count(int variable) const {
  double product = 1;
  for (const auto& dimension : dimensions(variable)) {
    product *= static_cast<double>(dimension.second);
  }
  return product;
}

std::string NetcdfInput::text(int variable, const char* attribute) const {
  nc_type type = NC_NAT;
  std::size_t length = 0;
  nc_inq_att(id_, variable, attribute, &type, &length);
  std::string letters;
  if (type == NC_CHAR) {
    letters.resize(length);
    check(nc_get_att_text(id_, variable, attribute, letters.data()));
  } else if (char* pointer = nullptr; type == NC_STRING && length == 1) {
    check(nc_get_att_string(id_, variable, attribute, &pointer));
    letters = pointer != nullptr ? pointer : "";
    nc_free_string(1, &pointer);
  }
  return std::string(trim(letters.substr(0, letters.find('\0'))));
}

std::optional<double> NetcdfInput::number(int variable, const char* attribute) const {
  std::size_t length = 0;
  double value = 0;
  const bool found = nc_inq_attlen(id_, variable, attribute, &length) == NC_NOERR && length == 1 &&
                     nc_get_att_double(id_, variable, attribute, &value) == NC_NOERR;
  return found ? value : parse_number(text(variable, attribute));
}

std::vector<double> NetcdfInput::values(int variable) const {
  constexpr double best_compression = 1100;  // Of deflate, rounded up.
  if (count(variable) > best_compression * static_cast<double>(std::filesystem::file_size(path_))) {
    fail(fmt::format("the file claims {:.0f} values of {}, but is too short to hold them",
                     count(variable), name(variable)));
  }
  require_cell_count(count(variable) / 4);
  std::vector<double> all(static_cast<std::size_t>(count(variable)));
  check(nc_get_var_double(id_, variable, all.data()));
  const auto fill = number(variable, "_FillValue");
  const auto missing = number(variable, "missing_value");
  const double scale = number(variable, "scale_factor").value_or(1);
  const double offset = number(variable, "add_offset").value_or(0);
  for (double& value : all) {
    const bool absent =
        value == fill || value == missing || value == NC_FILL_DOUBLE || value == NC_FILL_INT;
    value = absent ? std::nan("") : scale * value + offset;
  }
  return all;
}

}  // namespace thalweg
