// How cells lie in results.nc: as a UGRID mesh, or as a CF grid.
#pragma once

#include <optional>

#include "case/variables.hpp"
#include "output/netcdf_file.hpp"

namespace thalweg {

class GridLayout {
public:
  /// Gives its user the values of all the cells, piece by piece.
  using Source = std::function<void(const PieceUser&)>;

  GridLayout(NetcdfFile& file, const Model& model) : file_(file), model_(model) {}

  /// Comes before any variable is added.
  void write_geometry();

  /// In its place, in a file that is continued.
  void find_geometry();

  /// What ParaView and QGIS need beyond the conventions. A file that is continued may lack it.
  void write_for_clients();

  /// A variable on the cells, after the `leading` dimensions.
  int add_variable(const std::string& name, const std::string& description,
                   const std::string& units, std::vector<int> leading, bool gaps) const;

  void write(int variable, std::optional<std::size_t> frame, const Source& source) const;

private:
  void write_block(int variable, std::optional<std::size_t> frame, std::vector<std::size_t> start,
                   std::vector<std::size_t> count, std::span<const double> values) const;
  void write_raster(int variable, std::optional<std::size_t> frame, const Source& source) const;

  NetcdfFile& file_;
  const Model& model_;
  std::vector<int> dimensions_;
};

/// Writes a mesh by the UGRID conventions, and returns the dimension of its cells.
int write_mesh(NetcdfFile& file, const Model& model);

void write_xdmf_nodes(NetcdfFile& file, const Mesh& mesh);

}  // namespace thalweg
