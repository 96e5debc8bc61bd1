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

class Module final : public Gis {
public:
  Module();

  bool is_raster(const std::filesystem::path& file) const override;
  std::unique_ptr<RasterFile> open_raster(const std::filesystem::path& file,
                                          std::optional<double> cell_size) const override;
  std::vector<Polygon> read_polygons(const std::filesystem::path& file,
                                     const std::string& crs) const override;
  std::string parse_crs(const std::string& text) const override;
  CrsUnits units_of(const std::string& crs) const override;
  bool same_crs(const std::string& first, const std::string& second) const override;
  void transform(std::span<Point> points, const std::string& from,
                 const std::string& to) const override;
  void write_geotiff(const std::filesystem::path& file, const GridFrame& frame,
                     bool single_precision, const RowSource& source) const override;
};

}  // namespace thalweg::gdal
