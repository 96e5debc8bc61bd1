#include "support/files.hpp"

#include <netcdf.h>
#include <sys/wait.h>

#include <array>
#include <cstdlib>
#include <fstream>

#include "formats/text.hpp"
#include "thalweg/errors.hpp"

namespace thalweg::testing {

Scratch::Scratch() {
  std::string pattern = (std::filesystem::temp_directory_path() / "thalweg-XXXXXX").string();
  folder_ = mkdtemp(pattern.data());
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::filesystem::path Scratch::write(const std::string& name, const std::string& bytes) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
  return folder_ / name;
}

Simulation Scratch::read(const std::string& text, const std::vector<std::string>& overrides) const {
  return read_case(write("case.yaml", text), {overrides, {}});
}

CommandResult Scratch::shell(const std::string& command) const {
  const auto programs = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  const std::string line = "cd '" + folder_.string() + "'; export PATH='" + programs.string() +
                           "':$PATH; device='--device " + device_under_test().backend + "'; (" +
                           command + ") >.out 2>.error";
  const int status = std::system(line.c_str());
  return {WEXITSTATUS(status), read_bytes(folder_ / ".out"), read_bytes(folder_ / ".error")};
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

DeviceRequest device_under_test() {
  const char* name = std::getenv("THALWEG_DEVICE");
  return {name != nullptr ? name : "cpu"};
}

std::filesystem::path data_file(const std::string& name) {
  const char* folder = std::getenv("THALWEG_DATA");
  const std::filesystem::path file = std::filesystem::path(folder != nullptr ? folder : "") / name;
  return std::filesystem::exists(file) ? file : std::filesystem::path();
}

std::vector<double> read_variable(const std::filesystem::path& file, const std::string& name) {
  const auto check = [&](int status) {
    if (status != NC_NOERR) {
      throw std::runtime_error(name + ": " + nc_strerror(status));
    }
  };
  int id = 0;
  int variable = 0;
  int rank = 0;
  std::array<int, NC_MAX_VAR_DIMS> dimensions{};
  check(nc_open(file.c_str(), NC_NOWRITE, &id));
  check(nc_inq_varid(id, name.c_str(), &variable));
  check(nc_inq_var(id, variable, nullptr, nullptr, &rank, dimensions.data(), nullptr));
  std::size_t count = 1;
  for (int axis = 0; axis < rank; ++axis) {
    std::size_t length = 0;
    check(nc_inq_dimlen(id, dimensions[axis], &length));
    count *= length;
  }
  std::vector<double> values(count);
  check(nc_get_var_double(id, variable, values.data()));
  check(nc_close(id));
  return values;
}

}  // namespace thalweg::testing
