#pragma once

#include "thalweg/simulation.hpp"

namespace thalweg {

/// Copies a raster run's maxima from its results.nc into GeoTIFF files. It needs no engine, so that
/// GDAL's memory does not come on top of the engine's.
void write_flood_maps(const std::filesystem::path& folder, const Simulation& simulation);

}  // namespace thalweg
