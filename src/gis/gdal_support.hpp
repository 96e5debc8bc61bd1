// What the module's files share.
#pragma once

#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include "gis/gis.hpp"

namespace thalweg::gdal {

[[noreturn]] void refuse(const std::filesystem::path& file, const std::string& cause);

/// GDAL does not know a text grid that has a byte-order mark. This gives it one without, in memory.
class PlainCopy {
public:
  explicit PlainCopy(const std::filesystem::path& file);
  PlainCopy(const PlainCopy&) = delete;
  PlainCopy& operator=(const PlainCopy&) = delete;
  ~PlainCopy();

  /// That of any other file is its own.
  const char* name() const { return path_.c_str(); }

private:
  std::filesystem::path folder_;
  std::filesystem::path path_;
};

/// With x to the east, whatever the order of the authority's axes.
OGRSpatialReference reference_of(const std::string& wkt);
std::string wkt_of(const OGRSpatialReference* reference);

void transform(std::span<Point> points, const std::string& from, const std::string& to);

std::unique_ptr<RasterFile> open_raster(const std::filesystem::path& file,
                                        std::optional<double> cell_size);
void write_geotiff(const std::filesystem::path& file, const GridFrame& frame, bool single_precision,
                   const Gis::RowSource& source);
std::vector<Polygon> read_polygons(const std::filesystem::path& file, const std::string& crs);

}  // namespace thalweg::gdal
