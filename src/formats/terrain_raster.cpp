#include "formats/terrain_raster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/lost_crests.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"
#include "mesh/geometry.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

bool looks_like_degrees(const GridFrame& frame) {
  const Point far = frame.origin + extent_of(frame);
  const bool on_the_globe =
      frame.origin.x >= -181 && far.x <= 361 && frame.origin.y >= -91 && far.y <= 91;
  const auto is_whole = [](double number) {
    return number > 0.5 && std::abs(number - std::round(number)) < 1e-4 * number;
  };
  // Laboratory grids come in round millimetres. Nothing in metres has cells much finer than that.
  const double seconds = 3600 * frame.cell_size.y;
  const bool of_arc = seconds < 120 && (is_whole(seconds) || is_whole(1 / seconds)) &&
                      !is_whole(1e4 * frame.cell_size.y);
  const bool fine_and_far = frame.cell_size.y < 0.002 &&
                            std::max(std::abs(frame.origin.x), std::abs(frame.origin.y)) > 10;
  return on_the_globe && (of_arc || fine_and_far);
}

void warn_of_lost_crests(const std::filesystem::path& file, const RasterFile& original,
                         const RasterFile& resampled) {
  const double size = resampled.frame().cell_size.x;
  if (size <= std::min(original.frame().cell_size.x, original.frame().cell_size.y)) {
    return;
  }
  if (const auto lost = find_lost_crest(original, resampled, metres_per_unit(file, original))) {
    warn(
        fmt::format("resampling {} to a cell_size of {:g} m lowers the crest of a levee, road or "
                    "wall, by up to {:.2g} m near {}, so water may pass it too soon. Use smaller "
                    "cells, or raise the crest again with a layer of 'bed'",
                    file.string(), size, lost->loss, coordinates(lost->place)));
  }
}

}  // namespace

void require_metres(const std::filesystem::path& file, const GridFrame& frame) {
  const bool named = !frame.crs.empty();
  const CrsUnits units = named ? gis().units_of(frame.crs)
                               : (looks_like_degrees(frame) ? CrsUnits::degrees : CrsUnits::metres);
  if (units == CrsUnits::metres) {
    return;
  }
  Point centre = frame.origin + 0.5 * extent_of(frame);
  if (named) {
    gis().transform({&centre, 1}, frame.crs, gis().parse_crs("EPSG:4326"));
  }
  const double zone = std::floor(std::fmod(centre.x + 540, 360) / 6) + 1;
  throw InputError(
      fmt::format("{0}: its coordinates are in {1}, and must be in metres. Project it with: "
                  "gdalwarp {2}-t_srs EPSG:{3:.0f} -r bilinear "
                  "-ot Float32 -dstnodata nan {0} projected.tif",
                  file.string(), units == CrsUnits::degrees ? "degrees" : "feet or other units",
                  named ? "" : "-s_srs EPSG:4326 ", (centre.y >= 0 ? 32600 : 32700) + zone));
}

double metres_per_unit(const std::filesystem::path& file, const RasterFile& raster) {
  return raster.unit().empty()
             ? 1
             : require_unit(Quantity::length, raster.unit(), file, "its values have");
}

Terrain read_terrain_raster(const std::filesystem::path& file, std::optional<double> cell_size,
                            bool with_bed) {
  std::shared_ptr<RasterFile> source = gis().open_raster(file, std::nullopt);
  require_metres(file, source->frame());
  if (source->bands() > 1) {
    throw InputError(
        fmt::format("{}: this has {} bands; pick out the elevation with gdal_translate -b",
                    file.string(), source->bands()));
  }
  if (cell_size) {
    const auto original = std::exchange(source, gis().open_raster(file, cell_size));
    warn_of_lost_crests(file, *original, *source);
  }
  const GridFrame& frame = source->frame();
  const double factor = metres_per_unit(file, *source);
  Terrain terrain{{frame.origin, frame.cell_size, frame.columns, frame.rows, {}, {}}, frame.crs};
  Raster& raster = terrain.raster;
  const auto read_bed = [source, factor](Raster::Position first, std::span<double> values) {
    source->read(0, first.row, first.column, values);
    multiply(values, factor);
  };
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  std::vector<double> values(frame.columns);
  for (Index row = 0; row < frame.rows; ++row) {
    read_bed({0, row}, values);
    for (Index column = 0; column < frame.columns; ++column) {
      if (!std::isnan(values[column])) {
        with_bed ? raster.add_cell({column, row}, values[column])
                 : raster.add_positions({column, row}, 1);
        lowest = std::min(lowest, values[column]);
        highest = std::max(highest, values[column]);
      }
    }
    require_raster_size(raster.cell_count(), with_bed);
  }
  if (raster.runs.empty()) {
    refuse_file(file, "no cell of this raster has data");
  }
  raster.bed.shrink_to_fit();
  if (!with_bed) {
    terrain.read_bed = read_bed;
  }
  if (lowest == -9999 || std::max(-lowest, highest) > 12000) {
    warn(
        fmt::format("{} has elevations from {:g} to {:g} m. If one of these marks missing data, "
                    "say so in its header: gdal_edit.py -a_nodata",
                    file.string(), lowest, highest));
  }
  return terrain;
}

}  // namespace thalweg
