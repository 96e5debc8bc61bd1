// A raster of elevations as the domain.
#pragma once

#include "gis/gis.hpp"
#include "thalweg/raster.hpp"

namespace thalweg {

struct Terrain {
  Raster raster;
  std::string crs;
};

/// Cells without data are left out. Throws InputError unless the coordinates are in metres.
Terrain read_terrain_raster(const std::filesystem::path& file, std::optional<double> cell_size);

/// Throws InputError, with the command that would project the file, if it is not in metres. One
/// that names no system is known to be in degrees by its cells of whole seconds of arc.
void require_metres(const std::filesystem::path& file, const GridFrame& frame);

/// What one of the file's values is in metres.
double metres_per_unit(const std::filesystem::path& file, const RasterFile& raster);

}  // namespace thalweg
