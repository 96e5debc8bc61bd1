// How cells lie in results.nc: as a UGRID mesh, or as a CF grid.
#pragma once

#include <optional>

#include "output/netcdf_file.hpp"
#include "output/variables.hpp"

namespace thalweg {

class GridLayout {
public:
  /// Writes the geometry.
  GridLayout(NetcdfFile& file, const Model& model);

  /// A variable on the cells, after the `leading` dimensions.
  int add_variable(const std::string& name, const std::string& description,
                   const std::string& units, std::vector<int> leading, bool gaps) const;

  void write(int variable, std::optional<std::size_t> frame,
             std::span<const double> per_cell) const;

private:
  NetcdfFile& file_;
  const Model& model_;
  std::vector<int> dimensions_;
};

/// Writes a mesh by the UGRID conventions, and returns the dimension of its cells.
int write_mesh(NetcdfFile& file, const Model& model);

}  // namespace thalweg
