// Where each cell, side and face of a mesh goes on the device. Host code.
#pragma once

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <vector>

#include "links/port_fluxes.hpp"
#include "schemes/godunov/geometry.hpp"
#include "schemes/godunov/rounded_bed.hpp"
#include "storage/active_blocks.hpp"
#include "storage/placement.hpp"

namespace thalweg::kernels::godunov {

/// Cells lie along a space-filling curve. A triangle among quadrilaterals has a fourth side of no
/// length, which is treated as a wall.
class Layout final : public MeshPlacement {
public:
  Layout(const Model& model, std::vector<Index> order, unsigned slot_tile,
         const RoundedBed& rounded)
      : MeshPlacement(model, std::move(order), slot_tile),
        bed(rounded),
        points(model.scheme.fluxes_at_end_points ? 2 : 1) {
    open_sides_.resize(cell_at.size());
    for (const Boundary& boundary : model.boundaries) {
      if (boundary.type != BoundaryType::wall) {
        const bool mirrored =
            model.scheme.stepping == Stepping::rk4 && has_total_discharge(boundary);
        for (const Side side : boundary.sides) {
          open_sides_[side.cell] |= (open_bit | (mirrored ? 0 : one_sided_bit)) << side.number;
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

  bool is_open(Side side) const { return (open_sides_[side.cell] >> side.number & open_bit) != 0; }

  /// Whether the slopes leave out the cell's mirror image at a side. Where the discharge is given,
  /// a wave comes back as from a wall, and such slopes are stable only with Hancock's half step.
  bool is_one_sided(Side side) const {
    return (open_sides_[side.cell] >> side.number & one_sided_bit) != 0;
  }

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
    const auto [low, high] = bed.range(cell);
    if (low == high) {
      return;
    }
    for (int corner = 0; corner < mesh.corner_count(cell); ++corner) {
      const Index node = mesh.node(cell, corner);
      if (mesh.bed[node] - low <= tie * (high - low)) {
        for (Index entry = lowest_start_[node]; entry < lowest_start_[node + 1]; ++entry) {
          visit(lowest_cells_[entry], bed.mean_height(cell, lowest_cells_[entry]));
        }
        if (const auto outlet = outlet_falls_.find(node); outlet != outlet_falls_.end()) {
          visit(cell, -outlet->second);
        }
      }
    }
  }

  SideShape shape(Side side) const override {
    SideShape face = MeshPlacement::shape(side);
    const double first = bed.corner_height(side.cell, side.number);
    const double second = bed.corner_height(side.cell, side.number + 1);
    face.low_bed += bed.node_rounding(face.low_bed);
    face.high_bed += bed.node_rounding(face.high_bed);
    face.bed_fall = -0.5 * (first + second);
    return face;
  }

  double bed_rounding(Index cell) const override { return bed.rounding(cell); }

  /// Calls `visit(node, cell, height of the cell's mean bed above the node)`.
  template <class Visit>
  void for_corners(const Visit& visit) const {
    for (Index cell = 0; cell < cells(); ++cell) {
      for (int corner = 0; corner < mesh.corner_count(cell); ++corner) {
        visit(mesh.node(cell, corner), cell, -bed.corner_height(cell, corner));
      }
    }
  }

  RoundedBed bed;
  int points;  ///< On each side, at which the flux is found.

private:
  static constexpr double tie = 1e-6;
  /// In `open_sides_`, shifted by the side's number.
  static constexpr unsigned open_bit = 1;
  static constexpr unsigned one_sided_bit = 16;

  /// Beyond a side that lets water run off, the bed goes on falling and holds up no pool.
  void note_outlet(const Model& model, const Boundary& boundary, Side side) {
    const SideShape face = shape(side);
    if (face.bed_fall > 0 && (given_to(boundary) == Given::slope ||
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
