#include "output/grid_layout.hpp"

#include <algorithm>
#include <cmath>

namespace thalweg {
namespace {

int write_axis(NetcdfFile& file, const std::string& name, Index count, double origin,
               double spacing) {
  const int dimension = file.add_dimension(name, count);
  std::vector<double> centres(count);
  for (Index number = 0; number < count; ++number) {
    centres[number] = origin + (number + 0.5) * spacing;
  }
  file.write(file.add_variable(name, NetcdfFile::Type::double_real, {dimension},
                               {{"standard_name", "projection_" + name + "_coordinate"},
                                {"units", "m"},
                                {"axis", name == "x" ? "X" : "Y"}}),
             centres);
  return dimension;
}

}  // namespace

GridLayout::GridLayout(NetcdfFile& file, const Model& model) : file_(file), model_(model) {
  if (const auto& raster = model.raster) {
    dimensions_ = {write_axis(file, "y", raster->rows, raster->origin.y, raster->cell_size.y),
                   write_axis(file, "x", raster->columns, raster->origin.x, raster->cell_size.x)};
  } else {
    dimensions_ = {write_mesh(file, model)};
  }
  if (!model.crs.empty()) {
    file.add_variable("crs", NetcdfFile::Type::integer, {},
                      {{"crs_wkt", model.crs}, {"spatial_ref", model.crs}});
  }
}

int GridLayout::add_variable(const std::string& name, const std::string& description,
                             const std::string& units, std::vector<int> leading, bool gaps) const {
  NetcdfFile::Attributes attributes{{"long_name", description}, {"units", units}};
  if (!model_.raster) {
    attributes.insert(attributes.end(),
                      {{"mesh", "mesh"}, {"location", "face"}, {"coordinates", "cell_x cell_y"}});
  }
  if (!model_.crs.empty()) {
    attributes.emplace_back("grid_mapping", "crs");
  }
  leading.insert(leading.end(), dimensions_.begin(), dimensions_.end());
  const bool single = model_.scheme.precision == Precision::single_precision;
  return file_.add_variable(name,
                            single ? NetcdfFile::Type::single_real : NetcdfFile::Type::double_real,
                            leading, attributes, gaps || model_.raster);
}

// A raster goes piece by piece as the file stores it. A piece without a cell is left out.
void GridLayout::write(int variable, std::optional<std::size_t> frame,
                       std::span<const double> per_cell) const {
  const auto write_block = [&](std::vector<std::size_t> start, std::vector<std::size_t> count,
                               std::span<const double> values) {
    if (frame) {
      start.insert(start.begin(), *frame);
      count.insert(count.begin(), 1);
    }
    file_.write(variable, start, count, values);
  };
  if (!model_.raster) {
    write_block({0}, {per_cell.size()}, per_cell);
    return;
  }
  const Raster& raster = *model_.raster;
  const auto columns = static_cast<std::size_t>(raster.columns);
  const std::size_t piece_rows =
      NetcdfFile::piece_of({static_cast<std::size_t>(raster.rows), columns}).front();
  std::vector<double> piece;
  for (auto run = raster.runs.begin(); run != raster.runs.end();) {
    const std::size_t first = run->row / piece_rows * piece_rows;
    const std::size_t rows = std::min(piece_rows, raster.rows - first);
    piece.assign(rows * columns, std::nan(""));
    for (; run != raster.runs.end() && static_cast<std::size_t>(run->row) < first + rows; ++run) {
      std::copy_n(&per_cell[run->first_cell], run->count,
                  &piece[(run->row - first) * columns + run->column]);
    }
    write_block({first, 0}, {rows, columns}, piece);
  }
}

}  // namespace thalweg
