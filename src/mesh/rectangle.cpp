#include "mesh/rectangle.hpp"

#include <cmath>

namespace thalweg {

Mesh rectangle_mesh(Box box, Index columns, Index rows, CellShape shape) {
  const int parts = shape == CellShape::triangles ? 4 : 1;
  require_cell_count(1.0 * parts * columns * rows);
  const auto point = [&](double column, double row) {
    return Point{box.low.x + (box.high.x - box.low.x) * column / columns,
                 box.low.y + (box.high.y - box.low.y) * row / rows};
  };

  Mesh mesh;
  mesh.nodes.reserve((columns + 1) * (rows + 1) + (parts == 4 ? columns * rows : 0));
  mesh.cells.reserve(static_cast<std::size_t>(parts) * columns * rows);
  for (Index row = 0; row <= rows; ++row) {
    for (Index column = 0; column <= columns; ++column) {
      mesh.nodes.push_back(point(column, row));
    }
  }
  for (Index row = 0; row < rows; ++row) {
    for (Index column = 0; column < columns; ++column) {
      const Index first = row * (columns + 1) + column;
      const std::array<Index, 4> ring{first, first + 1, first + columns + 2, first + columns + 1};
      if (shape == CellShape::quads) {
        mesh.cells.push_back(ring);
        continue;
      }
      const auto centre = static_cast<Index>(mesh.nodes.size());
      mesh.nodes.push_back(point(column + 0.5, row + 0.5));
      for (int side = 0; side < 4; ++side) {
        mesh.cells.push_back({ring[side], ring[(side + 1) % 4], centre, none});
      }
    }
  }
  mesh.bed.assign(mesh.nodes.size(), 0);
  connect(mesh);
  return mesh;
}

}  // namespace thalweg
