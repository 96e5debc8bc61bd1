#pragma once

#include <vector>

#include "case/entry.hpp"
#include "case/places.hpp"
#include "gis/gis.hpp"

namespace thalweg {

/// A raster file's values at some of the places, whatever its grid and coordinate system.
class Sampler {
public:
  Sampler(const GridFrame& frame, const std::filesystem::path& file, const Places& places,
          const std::vector<bool>& chosen);

  /// Reads the part of a band that the places need. The file must have the first one's frame.
  void load(const RasterFile& raster, int band);

  /// Calls `use(place, position)` for the chosen places, with their positions in cells of the file.
  void for_places(const std::function<void(std::size_t, Point)>& use) const;

  /// The cell of the loaded part that holds the position; `none` beyond the file.
  std::ptrdiff_t cell_of(Point position) const;
  double in_cell(std::ptrdiff_t cell) const;

  /// Bilinear between those of the nearest centres that have data. NaN in a cell without.
  double interpolate(Point position) const;

private:
  double at(double column, double row) const;

  GridFrame frame_;
  const Places& places_;
  const std::vector<bool>& chosen_;
  std::vector<Point> projected_;  ///< The chosen places, if the file has another system.
  Index first_column_ = 0;
  Index first_row_ = 0;
  Index columns_ = 0;
  Index rows_ = 0;
  std::vector<double> values_;
};

}  // namespace thalweg
