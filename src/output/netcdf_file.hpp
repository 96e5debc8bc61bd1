// A thin owner of a netCDF-4 file. Failures throw RunError.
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
  enum class Access { create, append, read };
  using Attributes = std::vector<std::pair<std::string, std::string>>;
  static constexpr int global = -1;
  static constexpr std::size_t unlimited = 0;

  /// The shape of the pieces in which an array of this shape is stored.
  static std::vector<std::size_t> piece_of(std::vector<std::size_t> shape);

  NetcdfFile(std::filesystem::path path, Access access);
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile();

  int add_dimension(const std::string& name, std::size_t length);
  int find_dimension(const std::string& name) const;

  /// With `gaps`, NaN or -1 marks a missing value.
  int add_variable(const std::string& name, Type type, const std::vector<int>& dimensions,
                   const Attributes& attributes, bool gaps = false);
  bool has_variable(const std::string& name) const;
  int find_variable(const std::string& name) const;
  void annotate(int variable, const Attributes& attributes);
  void annotate(int variable, const std::string& name, int value);

  void write(int variable, std::span<const double> values);
  void write(int variable, std::span<const int> values);

  void write(int variable, const std::vector<std::size_t>& start,
             const std::vector<std::size_t>& count, std::span<const double> values);

  /// A variable with one dimension.
  std::vector<double> read(int variable) const;

  /// A block. If the variable has one more dimension than that, it is of this `frame`.
  std::vector<double> read(int variable, std::size_t frame, std::vector<std::size_t> start,
                           std::vector<std::size_t> count) const;

  /// Of a variable with two dimensions.
  void read_row(const std::string& name, std::size_t row, std::span<double> values) const;

  void flush();
  void close();

private:
  void check(int status) const;
  std::vector<std::size_t> shape(int variable) const;
  void drop_cache(int variable) const;

  std::filesystem::path path_;
  int id_ = -1;
};

}  // namespace thalweg
