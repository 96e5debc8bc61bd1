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

void GridLayout::write_geometry() {
  if (const auto& raster = model_.raster) {
    dimensions_ = {write_axis(file_, "y", raster->rows, raster->origin.y, raster->cell_size.y),
                   write_axis(file_, "x", raster->columns, raster->origin.x, raster->cell_size.x)};
  } else {
    dimensions_ = {write_mesh(file_, model_)};
  }
  if (!model_.crs.empty()) {
    file_.add_variable("crs", NetcdfFile::Type::integer, {},
                       {{"crs_wkt", model_.crs}, {"spatial_ref", model_.crs}});
  }
}

void GridLayout::find_geometry() {
  dimensions_ = model_.raster ? std::vector{file_.find_dimension("y"), file_.find_dimension("x")}
                              : std::vector{file_.find_dimension("cell")};
}

void GridLayout::write_for_clients() {
  if (model_.raster) {
    return;
  }
  if (!file_.has_variable("xdmf_nodes")) {
    write_xdmf_nodes(file_, model_.mesh);
  }
  if (!model_.crs.empty() && file_.has_variable("crs")) {
    file_.annotate(file_.find_variable("crs"), {{"wkt", model_.crs}});
    for (const char* name : {"node_x", "node_y"}) {
      file_.annotate(file_.find_variable(name), {{"grid_mapping", "crs"}});
    }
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

void GridLayout::write(int variable, std::optional<std::size_t> frame, const Source& source) const {
  if (model_.raster) {
    write_raster(variable, frame, source);
    return;
  }
  std::size_t first = 0;
  source([&](const std::vector<double>& values) {
    write_block(variable, frame, {first}, {values.size()}, values);
    first += values.size();
  });
}

void GridLayout::write_block(int variable, std::optional<std::size_t> frame,
                             std::vector<std::size_t> start, std::vector<std::size_t> count,
                             std::span<const double> values) const {
  if (frame) {
    start.insert(start.begin(), *frame);
    count.insert(count.begin(), 1);
  }
  file_.write(variable, start, count, values);
}

// A raster goes in bands of rows, as the file stores it. A band without a cell is left out.
void GridLayout::write_raster(int variable, std::optional<std::size_t> frame,
                              const Source& source) const {
  const Raster& raster = *model_.raster;
  const auto columns = static_cast<std::size_t>(raster.columns);
  const auto rows = static_cast<std::size_t>(raster.rows);
  const std::size_t band_rows = NetcdfFile::piece_of({rows, columns}).front();
  std::vector<double> band;
  auto run = raster.runs.begin();
  Index done = 0;  // Of that run.
  source([&](std::span<const double> values) {
    while (!values.empty()) {
      const std::size_t first = run->row / band_rows * band_rows;
      band.resize(std::min(band_rows, rows - first) * columns, std::nan(""));
      const auto count =
          static_cast<Index>(std::min<std::size_t>(run->count - done, values.size()));
      std::copy_n(values.begin(), count, &band[(run->row - first) * columns + run->column + done]);
      values = values.subspan(count);
      done = (done + count) % run->count;
      run += done == 0 ? 1 : 0;
      if (run == raster.runs.end() || static_cast<std::size_t>(run->row) >= first + band_rows) {
        write_block(variable, frame, {first, 0}, {band.size() / columns, columns}, band);
        band.clear();
      }
    }
  });
}

}  // namespace thalweg
