#include "mesh/rectangle.hpp"

#include <random>

namespace thalweg {
namespace {

using Ring = std::array<Index, 4>;

/// Cuts along the diagonal that Delaunay's rule asks for: the angles across it sum to less than pi.
void add_two_triangles(Mesh& mesh, const Ring& ring) {
  const auto cotangent = [&](int corner) {
    const Point ahead = mesh.nodes[ring[(corner + 1) % 4]] - mesh.nodes[ring[corner]];
    const Point behind = mesh.nodes[ring[(corner + 3) % 4]] - mesh.nodes[ring[corner]];
    return dot(ahead, behind) / cross(ahead, behind);
  };
  const int first = cotangent(1) + cotangent(3) >= 0 ? 0 : 1;
  mesh.cells.push_back({ring[first], ring[first + 1], ring[first + 2], none});
  mesh.cells.push_back({ring[first + 2], ring[(first + 3) % 4], ring[first], none});
}

void add_four_triangles(Mesh& mesh, const Ring& ring, Point centre) {
  for (int side = 0; side < 4; ++side) {
    mesh.cells.push_back(
        {ring[side], ring[(side + 1) % 4], static_cast<Index>(mesh.nodes.size()), none});
  }
  mesh.nodes.push_back(centre);
}

}  // namespace

Mesh rectangle_mesh(Box box, Index columns, Index rows, CellShape shape) {
  const int parts =
      1 + (shape == CellShape::irregular ? 1 : 0) + (shape == CellShape::triangles ? 3 : 0);
  require_cell_count(1.0 * parts * columns * rows);
  const auto point = [&](double column, double row) {
    return Point{box.low.x + box.size().x * column / columns,
                 box.low.y + box.size().y * row / rows};
  };
  // Less than a quarter of a cell, so that every rectangle stays convex.
  std::mt19937 random;
  const auto moved = [&](Index line, Index last) {
    const bool moves = shape == CellShape::irregular && line > 0 && line < last;
    return line + (moves ? 0.4 * (static_cast<double>(random()) / std::mt19937::max() - 0.5) : 0);
  };

  Mesh mesh;
  mesh.nodes.reserve((columns + 1) * (rows + 1) + (parts == 4 ? columns * rows : 0));
  mesh.cells.reserve(static_cast<std::size_t>(parts) * columns * rows);
  for (Index row = 0; row <= rows; ++row) {
    for (Index column = 0; column <= columns; ++column) {
      const double across = moved(column, columns);
      mesh.nodes.push_back(point(across, moved(row, rows)));
    }
  }
  for (Index row = 0; row < rows; ++row) {
    for (Index column = 0; column < columns; ++column) {
      const Index first = row * (columns + 1) + column;
      const Ring ring{first, first + 1, first + columns + 2, first + columns + 1};
      if (shape == CellShape::quads) {
        mesh.cells.push_back(ring);
      } else if (shape == CellShape::irregular) {
        add_two_triangles(mesh, ring);
      } else {
        add_four_triangles(mesh, ring, point(column + 0.5, row + 0.5));
      }
    }
  }
  mesh.bed.assign(mesh.nodes.size(), 0);
  connect(mesh);
  return mesh;
}

Raster rectangle_raster(Box box, Index columns, Index rows, bool with_bed) {
  require_raster_size(1.0 * columns * rows, with_bed);
  Raster raster{box.low, {box.size().x / columns, box.size().y / rows}, columns, rows, {}, {}};
  for (Index row = 0; row < rows; ++row) {
    raster.runs.push_back({row, 0, columns, row * columns});
  }
  raster.bed.resize(with_bed ? raster.cell_count() : 0);
  return raster;
}

}  // namespace thalweg
