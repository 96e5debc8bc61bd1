// The cells of a mesh, or of a channel's plan, in a given order. Host code.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "storage/active_blocks.hpp"
#include "storage/placement.hpp"

namespace thalweg::kernels {

/// The side as a vector, from its first corner to its second.
inline Point edge_of(const Mesh& mesh, Side side) {
  return side.number < mesh.corner_count(side.cell)
             ? mesh.corner(side.cell, side.number + 1) - mesh.corner(side.cell, side.number)
             : Point{};
}

inline double length_of(Point vector) { return std::sqrt(dot(vector, vector)); }

inline Point outward_normal(Point edge) {
  const double length = length_of(edge);
  return length > 0 ? Point{edge.y / length, -edge.x / length} : Point{1, 0};
}

/// The perimeter over twice the area: for a triangle, the inverse radius of its incircle.
inline double inverse_radius_of(const Mesh& mesh, Index cell) {
  double perimeter = 0;
  for (int side = 0; side < mesh.corner_count(cell); ++side) {
    perimeter += length_of(edge_of(mesh, {cell, side}));
  }
  return perimeter / (2 * mesh.area(cell));
}

/// A cell's place is its position in the order. An empty order is the mesh's own.
class MeshPlacement : public Placement {
public:
  MeshPlacement(const Model& model, std::vector<Index> order, unsigned slot_tile)
      : mesh(model.mesh),
        cell_at(std::move(order)),
        place_of(mesh.cells.size()),
        model_(model),
        slot_tile_(slot_tile) {
    if (cell_at.empty()) {
      cell_at.resize(place_of.size());
      std::iota(cell_at.begin(), cell_at.end(), 0);
    }
    for (Index place = 0; place < cells(); ++place) {
      place_of[cell_at[place]] = place;
      sides = std::max(sides, mesh.corner_count(place));
    }
  }

  Index cells() const { return mesh.cell_count(); }
  Index blocks() const { return blocks_for(cells()); }
  int blocks_per_unit() const final { return 1; }
  Index places() const final { return blocks() * block_size; }
  Index place(Index cell) const final { return place_of[cell]; }
  Index cell(Index place) const final { return cell_at[std::min(place, cells() - 1)]; }

  double inverse_radius(Index cell) const final {
    return model_.channel ? 1 / model_.channel->length(cell) : inverse_radius_of(mesh, cell);
  }

  void for_runs(const RunVisitor& visit) const final {
    for (Index place = 0; place < cells(); ++place) {
      visit(cell_at[place], place, 1);
    }
  }

  SideShape shape(Side side) const override {
    const Point edge = edge_of(mesh, side);
    const Point normal = outward_normal(edge);
    const auto [low, high] = std::minmax(mesh.bed[mesh.node(side.cell, side.number)],
                                         mesh.bed[mesh.node(side.cell, side.number + 1)]);
    const Index slot = slot_in_tiles(place_of[side.cell], side.number, sides, slot_tile_);
    return {
        {normal.x, normal.y},
        length_of(edge),
        low,
        high,
        model_.channel ? model_.bed(side.cell) - low : mesh.mean_bed(side.cell, 0.5 * (low + high)),
        dot(normal, mesh.corner(side.cell, side.number) - model_.centroid(side.cell)),
        slot,
        slot};
  }

  const Mesh& mesh;
  std::vector<Index> cell_at;
  std::vector<Index> place_of;
  int sides = 3;  ///< Of every cell on the device.

private:
  const Model& model_;
  unsigned slot_tile_;
};

}  // namespace thalweg::kernels
