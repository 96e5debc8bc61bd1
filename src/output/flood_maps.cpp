#include "output/flood_maps.hpp"

#include "gis/gis.hpp"
#include "output/netcdf_file.hpp"
#include "output/variables.hpp"

namespace thalweg {

void write_flood_maps(const std::filesystem::path& folder, const Simulation& simulation) {
  const Model& model = simulation.model;
  if (!model.raster) {
    return;
  }
  const Raster& raster = *model.raster;
  const GridFrame frame{raster.origin, raster.cell_size, raster.columns, raster.rows, model.crs};
  const NetcdfFile results(folder / "results.nc", NetcdfFile::Access::read);
  for (const Variable& variable : chosen(peak_variables(simulation.model), simulation)) {
    gis().write_geotiff(
        folder / (variable.name + ".tif"), frame,
        model.scheme.precision == Precision::single_precision,
        [&](Index row, std::span<double> values) { results.read_row(variable.name, row, values); });
  }
}

}  // namespace thalweg
