// A netCDF file that comes from another program. Failures throw InputError.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace thalweg {

class NetcdfInput {
public:
  explicit NetcdfInput(std::filesystem::path path);
  NetcdfInput(const NetcdfInput&) = delete;
  NetcdfInput& operator=(const NetcdfInput&) = delete;
  ~NetcdfInput();

  const std::filesystem::path& path() const { return path_; }

  /// Variables count from 0.
  int variables() const;
  int find(const std::string& name) const;
  std::string name(int variable) const;
  bool is_numeric(int variable) const;

  /// The names of its dimensions, and their lengths.
  std::vector<std::pair<std::string, std::size_t>> dimensions(int variable) const;

  /// Empty if there is no such attribute.
  std::string text(int variable, const char* attribute) const;
  std::optional<double> number(int variable, const char* attribute) const;

  /// Unpacked, with NaN for what is missing.
  std::vector<double> values(int variable) const;

  [[noreturn]] void fail(const std::string& cause) const;

private:
  void check(int status) const;
  double count(int variable) const;
  void require_whole() const;

  std::filesystem::path path_;
  int id_ = -1;
};

}  // namespace thalweg
