// Questions about a mesh's shape. Points are about the mesh's origin.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "thalweg/model.hpp"

namespace thalweg {

inline double magnitude(Point vector) { return std::sqrt(dot(vector, vector)); }

/// Empty until it includes a point.
struct Box {
  Point low{HUGE_VAL, HUGE_VAL};
  Point high{-HUGE_VAL, -HUGE_VAL};

  Point size() const { return high - low; }

  void include(Point point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
};

/// The width and height of a Raster or a GridFrame.
template <class Grid>
Point extent_of(const Grid& grid) {
  return {grid.columns * grid.cell_size.x, grid.rows * grid.cell_size.y};
}

/// A column or row, held between 0 and their `count`.
inline Index clamped_index(double index, Index count) {
  return static_cast<Index>(std::clamp<double>(index, 0, count));
}

/// Calls `visit(cell, number)` for each side of each cell, and so for each corner too.
template <class Visit>
void for_each_side(const Mesh& mesh, const Visit& visit) {
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    for (int number = 0; number < mesh.corner_count(cell); ++number) {
      visit(cell, number);
    }
  }
}

/// Of the nodes that cells use.
Box bounds(const Mesh& mesh);
Box bounds(const Model& model);

/// Drops the items that are not `kept`. Returns the new number of each, or `none`.
template <class Item>
std::vector<Index> keep_items(std::vector<Item>& items, const std::vector<bool>& kept) {
  std::vector<Index> numbers(items.size(), none);
  Index count = 0;
  for (std::size_t item = 0; item < items.size(); ++item) {
    if (kept[item]) {
      items[count] = items[item];
      numbers[item] = count++;
    }
  }
  items.resize(count);
  return numbers;
}

/// Renumbers the others, in their order. Returns which nodes were kept.
std::vector<bool> drop_unused_nodes(Mesh& mesh);

/// "(x, y)", for messages.
std::string coordinates(Point point);
/// "at (x, y)" in the user's coordinates, for messages.
std::string map_position(const Mesh& mesh, Point point);

/// Throws InputError for more cells than 32-bit numbers or this machine's memory can hold.
void require_cell_count(double cells, double host_bytes_per_cell = 100);
inline constexpr double raster_bytes_per_cell = 16;

/// The same for a raster. One without its bed is to be shared among processes, and may be larger.
void require_raster_size(double cells, bool with_bed);

/// The cell of each point, or `none`. On an edge the cell with the lower number has it.
std::vector<Index> locate(const Mesh& mesh, std::span<const Point> points);
std::vector<Index> locate(const Model& model, std::span<const Point> points);

/// m2. On a raster it is the count of the cells times the area of one, however they are divided.
double area_of(const Model& model, const std::vector<Index>& cells);

/// Gives a channel's faces, and the nodes of its `plan`, the bed between their two sections.
void interpolate_bed(Channel& channel, Mesh& plan);

double perimeter(const Mesh& mesh, Index cell);

double bed_at(const Mesh& mesh, Index cell, Point point);
double lowest_bed(const Mesh& mesh, Index cell);

}  // namespace thalweg
