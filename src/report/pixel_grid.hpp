// The pixels of a map, of which there are never more than about a million, and the cells in each.
#pragma once

#include "mesh/geometry.hpp"
#include "output/grid_layout.hpp"

namespace thalweg {

/// A value for each pixel, row by row from the south-west; NaN where there is none.
using PixelValues = std::vector<float>;

class PixelGrid {
public:
  /// What a pixel shows of several cells. A mean would hide a stream that is narrower than it.
  enum class Keep { highest, lowest };

  explicit PixelGrid(const Model& model);

  int width() const { return width_; }
  int height() const { return height_; }
  Point pixel_size() const { return pixel_size_; }

  /// What the pixels cover, about the model's origin.
  Box box() const {
    return {corner_, corner_ + Point{width_ * pixel_size_.x, height_ * pixel_size_.y}};
  }

  /// Width over height, as the map is shown. A long and narrow domain is stretched across.
  double shape() const;

  PixelValues sample(const GridLayout::Source& source, Keep keep = Keep::highest) const;

  /// A mesh's bed, which slopes within each cell.
  PixelValues mesh_bed() const;

private:
  /// Pixels of one cell that follow one another in a row.
  struct Span {
    Index cell;
    int first;
    int count;
  };

  void fit_to_raster();
  void fit_to_mesh();
  void add_spans(Index cell);

  const Model& model_;
  Point corner_;
  Point pixel_size_;
  int width_ = 0;
  int height_ = 0;
  Raster::Position block_;   ///< How many of a raster's columns and rows a pixel has.
  std::vector<Span> spans_;  ///< Of a mesh, in the order of its cells.
};

}  // namespace thalweg
