#include "mesh/crossings.hpp"

#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

/// How often the way from `from` to `to` crosses the line to its right, less to its left. Every tie
/// is broken as if the line lay a little to the north-east, so that it leaves no gap.
int net_crossings(std::span<const Point> line, Point from, Point to) {
  const auto is_left = [](Point start, Point end, Point point, double shift) {
    const Point heading = end - start;
    const double turn = cross(heading, point - start);
    return turn != 0 ? turn > 0 : shift * (heading.y != 0 ? -heading.y : heading.x) > 0;
  };
  int net = 0;
  for (std::size_t end = 1; end < line.size(); ++end) {
    const Point a = line[end - 1];
    const Point b = line[end];
    if (is_left(from, to, a, 1) != is_left(from, to, b, 1)) {
      net += static_cast<int>(is_left(a, b, from, -1)) - static_cast<int>(is_left(a, b, to, -1));
    }
  }
  return net;
}

}  // namespace

std::vector<Transect::Crossing> find_crossings(const Model& model, std::span<const Point> line) {
  std::vector<Transect::Crossing> crossings;
  // A side between two cells is taken from the one with the lower number.
  const auto consider = [&](Side side, Index other, Point from, Point to) {
    if (const int sign = other == none || other > side.cell ? net_crossings(line, from, to) : 0;
        sign != 0) {
      crossings.push_back({side, sign});
    }
  };
  if (!model.raster) {
    const Mesh& mesh = model.mesh;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
      const Point centroid = mesh.centroid(cell);
      for (int number = 0; number < mesh.corner_count(cell); ++number) {
        const Index other = mesh.across({cell, number}).cell;
        consider({cell, number}, other, centroid,
                 other != none
                     ? mesh.centroid(other)
                     : mesh.corner(cell, number) + mesh.corner(cell, number + 1) - centroid);
      }
    }
    return crossings;
  }

  const Raster& raster = *model.raster;
  Box box;
  for (const Point point : line) {
    box.include(point);
  }
  for (Index row = clamped_index(box.low.y / raster.cell_size.y - 2, raster.rows);
       row < clamped_index(box.high.y / raster.cell_size.y + 2, raster.rows); ++row) {
    for (Index column = clamped_index(box.low.x / raster.cell_size.x - 2, raster.columns);
         column < clamped_index(box.high.x / raster.cell_size.x + 2, raster.columns); ++column) {
      const Raster::Position at{column, row};
      const Index cell = raster.cell_at(at);
      for (int number = 0; number < 4 && cell != none; ++number) {
        consider({cell, number}, raster.cell_at(at.beyond(number)), raster.centre(at),
                 raster.centre(at.beyond(number)));
      }
    }
  }
  return crossings;
}

}  // namespace thalweg
