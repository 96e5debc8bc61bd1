// A thin owner of a netCDF-4 file that is being written. Failures throw RunError.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace thalweg {

class NetcdfFile {
public:
  enum class Type { integer, single_real, double_real };
  using Attributes = std::vector<std::pair<std::string, std::string>>;
  static constexpr int global = -1;
  static constexpr std::size_t unlimited = 0;

  explicit NetcdfFile(std::filesystem::path path);
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile();

  int add_dimension(const std::string& name, std::size_t length);

  /// With `gaps`, NaN or -1 marks a missing value.
  int add_variable(const std::string& name, Type type, const std::vector<int>& dimensions,
                   const Attributes& attributes, bool gaps = false);
  void annotate(int variable, const Attributes& attributes);
  void annotate(int variable, const std::string& name, int value);

  void write(int variable, std::span<const double> values);
  void write(int variable, std::span<const int> values);

  /// Writes one index of the variable's first dimension.
  void write_frame(int variable, std::size_t frame, std::span<const double> values);

  void flush();
  void close();

private:
  void check(int status) const;
  std::vector<std::size_t> shape(int variable) const;

  std::filesystem::path path_;
  int id_ = -1;
};

}  // namespace thalweg
