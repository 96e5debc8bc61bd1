#include "output/flood_maps.hpp"

#include <algorithm>
#include <cmath>

#include "case/variables.hpp"
#include "gis/gis.hpp"
#include "output/netcdf_file.hpp"

namespace thalweg {
namespace {

void drop_dry_ground(const NetcdfFile& results, Index row, std::span<double> levels) {
  constexpr double dry_depth = 1e-6;  // m, as in the kernels.
  std::vector<double> bed(levels.size());
  results.read_row("bed", row, bed);
  std::ranges::transform(levels, bed, levels.begin(), [](double level, double ground) {
    return level - ground > dry_depth ? level : NAN;
  });
}

}  // namespace

void write_flood_maps(const std::filesystem::path& folder, const Simulation& simulation) {
  const Model& model = simulation.model;
  if (!model.raster) {
    return;
  }
  const Raster& raster = *model.raster;
  const GridFrame frame{raster.origin, raster.cell_size, raster.columns, raster.rows, model.crs};
  const NetcdfFile results(folder / "results.nc", NetcdfFile::Access::read);
  const bool has_flood_levels = is_chosen("max_flood_level", simulation);
  for (const Variable& variable : chosen(peak_variables(model), simulation)) {
    // Both levels make the same map, which has no data on ground that was never wet.
    const bool with_dry_ground = variable.field.kind == Field::max_level;
    if (with_dry_ground && has_flood_levels) {
      continue;
    }
    const std::string name =
        variable.field.kind == Field::max_flood_level ? "max_level" : variable.name;
    gis().write_geotiff(folder / (name + ".tif"), frame,
                        model.scheme.precision == Precision::single_precision,
                        [&](Index row, std::span<double> values) {
                          results.read_row(variable.name, row, values);
                          if (with_dry_ground) {
                            drop_dry_ground(results, row, values);
                          }
                        });
  }
}

}  // namespace thalweg
