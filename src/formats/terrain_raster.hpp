// A raster of elevations as the domain.
#pragma once

#include "gis/gis.hpp"
#include "thalweg/raster.hpp"

namespace thalweg {

/// Gives the elevations from a position eastwards, m.
using BedReader = std::function<void(Raster::Position, std::span<double>)>;

struct Terrain {
  Raster raster;
  std::string crs;
  BedReader read_bed{};  ///< In the place of the raster's bed. It keeps the file open.
};

/// Cells without data are left out. Throws InputError unless the coordinates are in metres.
Terrain read_terrain_raster(const std::filesystem::path& file, std::optional<double> cell_size,
                            bool with_bed = true);

/// Throws InputError, with the command that would project the file, if it is not in metres. One
/// that names no system is known to be in degrees by its cells of whole seconds of arc.
void require_metres(const std::filesystem::path& file, const GridFrame& frame);

/// What one of the file's values is in metres.
double metres_per_unit(const std::filesystem::path& file, const RasterFile& raster);

}  // namespace thalweg
