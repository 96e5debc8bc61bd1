// Reads a run's own files back, once they are closed. Failures throw RunError.
#pragma once

#include <map>

#include "output/grid_layout.hpp"

namespace thalweg {

class SavedFields {
public:
  SavedFields(const std::filesystem::path& folder, const Model& model)
      : file_(folder / "results.nc", NetcdfFile::Access::read), model_(model) {}

  /// At least one.
  std::vector<double> times() const;

  /// The cells' values, in the model's order. A variable that has no frames ignores the `frame`.
  GridLayout::Source source(const std::string& name, std::size_t frame = 0) const;

private:
  void read_raster(int variable, std::size_t frame, const PieceUser& use) const;

  NetcdfFile file_;
  const Model& model_;
};

/// From gauges.csv or lines.csv, which have a row for each of `names` items at each time: the
/// series of the `wanted` ones, by their number and then by the column's heading.
std::map<std::size_t, std::map<std::string, Series>> read_saved_series(
    const std::filesystem::path& file, std::size_t names, const std::vector<std::size_t>& wanted);

}  // namespace thalweg
