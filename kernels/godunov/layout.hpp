// Where each cell, side and face of a mesh goes on the device. Host code.
#pragma once

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <vector>

#include "boundary/open_faces.hpp"
#include "common/active_blocks.hpp"
#include "common/placement.hpp"
#include "godunov/geometry.hpp"

namespace thalweg::kernels::godunov {

/// Cells lie along a space-filling curve. A triangle among quadrilaterals has a fourth side of no
/// length, which is treated as a wall.
class Layout final : public MeshPlacement {
public:
  Layout(const Model& model, std::vector<Index> order, unsigned slot_tile)
      : MeshPlacement(model, std::move(order), slot_tile),
        points(model.scheme.fluxes_at_end_points ? 2 : 1) {
    open_sides_.resize(cell_at.size());
    for (const Boundary& boundary : model.boundaries) {
      if (boundary.type != BoundaryType::wall) {
        for (const Side side : boundary.sides) {
          open_sides_[side.cell] |= 1U << side.number;
          note_outlet(model, boundary, side);
        }
      }
    }
    find_lowest_cells();
  }

  /// Frees what only the filling of the device's arrays needs.
  void forget_set_up() {
    place_of = std::vector<Index>();
    open_sides_ = std::vector<std::uint8_t>();
    outlet_falls_.clear();
    lowest_start_ = std::vector<Index>();
    lowest_cells_ = std::vector<Index>();
  }

  bool is_open(Side side) const { return (open_sides_[side.cell] >> side.number & 1U) != 0; }

  /// Calls `visit(side, facing)` for each face that a block computes: those towards earlier places,
  /// and its walls, which face themselves.
  template <class Visit>
  void for_faces_of(Index block, const Visit& visit) const {
    for (Index place = block * block_size; place < std::min((block + 1) * block_size, cells());
         ++place) {
      for (int number = 0; number < sides; ++number) {
        const Side side{cell_at[place], number};
        const Side facing = mesh.across(side);
        if (facing.cell == none ? !is_open(side) : place_of[facing.cell] < place) {
          visit(side, facing.cell == none ? side : facing);
        }
      }
    }
  }

  /// Calls `visit(other, its bed's step)` for the lowest of the cells round the lowest corner of
  /// `cell`. Ties are all visited, so that the choice does not depend on the numbering. At an
  /// outlet the cell itself stands for its image beyond.
  template <class Visit>
  void for_downhill_of(Index cell, const Visit& visit) const {
    const auto [low, high] = bed_range(cell);
    if (low == high) {
      return;
    }
    for (int corner = 0; corner < mesh.corner_count(cell); ++corner) {
      const Index node = mesh.node(cell, corner);
      if (mesh.bed[node] - low <= tie * (high - low)) {
        for (Index entry = lowest_start_[node]; entry < lowest_start_[node + 1]; ++entry) {
          visit(lowest_cells_[entry], bed_step(cell, lowest_cells_[entry]));
        }
        if (const auto outlet = outlet_falls_.find(node); outlet != outlet_falls_.end()) {
          visit(cell, -outlet->second);
        }
      }
    }
  }

  std::pair<double, double> bed_range(Index cell) const {
    const auto bed = [&](int corner) { return mesh.bed[mesh.node(cell, corner)]; };
    return std::minmax({bed(0), bed(1), bed(2), bed(3)});
  }

  /// The mean bed of `other` above that of `cell`, m, to full precision at any datum.
  double bed_step(Index cell, Index other) const {
    const double datum = mesh.bed[mesh.node(cell, 0)];
    return mesh.mean_bed(other, datum) - mesh.mean_bed(cell, datum);
  }

  /// Calls `visit(node, cell, height of the cell's mean bed above the node)`.
  template <class Visit>
  void for_corners(const Visit& visit) const {
    for (Index cell = 0; cell < cells(); ++cell) {
      const double datum = mesh.bed[mesh.node(cell, 0)];
      const double mean = mesh.mean_bed(cell, datum);
      for (int corner = 0; corner < mesh.corner_count(cell); ++corner) {
        const Index node = mesh.node(cell, corner);
        visit(node, cell, mean - (mesh.bed[node] - datum));
      }
    }
  }

  int points;  ///< On each side, at which the flux is found.

private:
  static constexpr double tie = 1e-6;

  /// Beyond a side that lets water run off, the bed goes on falling and holds up no pool.
  void note_outlet(const Model& model, const Boundary& boundary, Side side) {
    const SideShape face = shape(side);
    if (face.bed_fall > 0 && (boundary.type == BoundaryType::normal ||
                              opens_on_dry_land(model, boundary, side.cell, face))) {
      for (const int end : {0, 1}) {
        double& fall = outlet_falls_[mesh.node(side.cell, side.number + end)];
        fall = std::max(fall, 2 * face.bed_fall);
      }
    }
  }

  void find_lowest_cells() {
    std::vector<double> lowest(mesh.nodes.size(), HUGE_VAL);
    std::vector<double> highest(mesh.nodes.size(), -HUGE_VAL);
    for_corners([&](Index node, Index, double height) {
      lowest[node] = std::min(lowest[node], height);
      highest[node] = std::max(highest[node], height);
    });
    const auto is_lowest = [&](Index node, double height) {
      const bool level_ground = lowest[node] == 0 && highest[node] == 0;
      return !level_ground && height - lowest[node] <= tie * (highest[node] - lowest[node]);
    };

    lowest_start_.assign(mesh.nodes.size() + 1, 0);
    for_corners([&](Index node, Index, double height) {
      lowest_start_[node] += is_lowest(node, height) ? 1 : 0;
    });
    for (std::size_t node = 1; node < lowest_start_.size(); ++node) {
      lowest_start_[node] += lowest_start_[node - 1];
    }
    lowest_cells_.resize(lowest_start_.back());
    for_corners([&](Index node, Index cell, double height) {
      if (is_lowest(node, height)) {
        lowest_cells_[--lowest_start_[node]] = cell;
      }
    });
  }

  std::vector<std::uint8_t> open_sides_;
  std::unordered_map<Index, double> outlet_falls_;  ///< By node, m.
  std::vector<Index> lowest_start_;
  std::vector<Index> lowest_cells_;
};

}  // namespace thalweg::kernels::godunov
