// Rasters, polygons and coordinate systems. GDAL does the work, in a module that is loaded on first
// use: it brings a hundred libraries, which a case without such files should not wait for.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// Rows count from the south.
struct GridFrame {
  Point origin;  ///< The south-west corner.
  Point cell_size;
  Index columns = 0;
  Index rows = 0;
  std::string crs;  ///< As WKT; empty if the file has none.
};

class RasterFile {
public:
  virtual ~RasterFile() = default;
  virtual const GridFrame& frame() const = 0;
  virtual int bands() const = 0;

  /// As the file names it; mostly empty.
  virtual std::string unit() const = 0;

  /// Scaled and offset as the header says, and NaN where it says there is no data. Bands count
  /// from 0.
  virtual void read(int band, Index row, Index first_column, std::span<double> values) const = 0;
};

/// The outer ring and the holes.
using Polygon = std::vector<std::vector<Point>>;

enum class CrsUnits { metres, degrees, other };

/// Failures to read throw InputError, and failures to write RunError.
class Gis {
public:
  using RowSource = std::function<void(Index, std::span<double>)>;

  virtual ~Gis() = default;
  virtual bool is_raster(const std::filesystem::path& file) const = 0;

  /// With a `cell_size` it is averaged onto coarser cells, or interpolated onto finer ones.
  virtual std::unique_ptr<RasterFile> open_raster(const std::filesystem::path& file,
                                                  std::optional<double> cell_size) const = 0;

  /// All in the file, brought into `crs` unless that or the file's own is unknown.
  virtual std::vector<Polygon> read_polygons(const std::filesystem::path& file,
                                             const std::string& crs) const = 0;

  /// From such as "EPSG:32756" to WKT.
  virtual std::string parse_crs(const std::string& text) const = 0;
  virtual CrsUnits units_of(const std::string& crs) const = 0;
  virtual bool same_crs(const std::string& first, const std::string& second) const = 0;

  /// A point that has no image becomes infinite.
  virtual void transform(std::span<Point> points, const std::string& from,
                         const std::string& to) const = 0;

  /// `source` fills each row, with NaN for no data.
  virtual void write_geotiff(const std::filesystem::path& file, const GridFrame& frame,
                             bool single_precision, const RowSource& source) const = 0;
};

const Gis& gis();

}  // namespace thalweg
