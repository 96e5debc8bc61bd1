// The mesh on the device. Positions are about each cell's centroid and heights above its mean bed,
// so single precision loses nothing to a large datum or to map coordinates.
#pragma once

#include <numeric>

#include "physics/gradients.hpp"
#include "physics/vfr.hpp"
#include "portable/arrays.hpp"
#include "schemes/godunov/layout.hpp"

namespace thalweg::kernels::godunov {

template <class Real>
struct Downhill {
  Index cell;
  Real bed_step;
};

template <class Real, int Sides>
struct Cells {
  using Value = Pack<Real>;
  enum Scale { inverse_radius, stretch, scale_count };
  /// A triangle's last corner follows from the others, since their mean is the centroid.
  static constexpr int kept = Sides == 3 ? 2 : Sides;
  static constexpr std::uint8_t no_side = 4;

  Columns<Real, 1> inverse_area;
  /// The perimeter over twice the area, and stretch_of().
  FloatColumns<Real, scale_count> scales;
  Columns<Real, 2 * kept> corners;
  Columns<Real, kept> heights;
  /// Times the neighbours' differences give the slope. Each is in the frame of its own side, so
  /// that it is rounded alike however the mesh is turned or numbered.
  FloatColumns<Real, 2 * Sides> slope_weights;
  Columns<Real, Sides> bed_steps;                   ///< Each neighbour's mean bed.
  IndexColumns<Real, Sides> neighbours;             ///< See bounding_cell().
  Columns<Real, Sides, std::uint8_t> facing_sides;  ///< `no_side` at a boundary.
  Buffer<Index> downhill_start;                     ///< Empty if no cell slopes.
  Buffer<Downhill<Real>> downhill;

  Cells(DeviceMemory& memory, const Layout& layout, const Model& model)
      : inverse_area(memory, "cells::inverse_area", layout.places()),
        scales(memory, "cells::scales", layout.places()),
        corners(memory, "cells::corners", layout.places()),
        heights(memory, "cells::heights", layout.places()),
        slope_weights(memory, "cells::slope_weights", has_slopes(model) ? layout.places() : 0),
        bed_steps(memory, "cells::bed_steps", model.scheme.order == 2 ? layout.places() : 0),
        neighbours(memory, "cells::neighbours", layout.places()),
        facing_sides(memory, "cells::facing_sides", layout.places()) {
    std::size_t entries = 0;
    for (Index cell = 0; cell < layout.cells(); ++cell) {
      layout.for_downhill_of(cell, [&](Index, double) { ++entries; });
    }
    downhill_start =
        memory.allocate<Index>("cells::downhill_start", entries > 0 ? layout.places() + 1 : 0);
    downhill = memory.allocate<Downhill<Real>>("cells::downhill", entries);
  }

  static bool has_slopes(const Model& model) {
    return model.scheme.order == 2 || !model.scalars.empty() || model.physics.eddy_viscosity > 0;
  }

  template <class Loaded = Value>
  THALWEG_INLINE Array<Vector<Loaded>, Sides> corners_of(Index cell) const {
    Array<Vector<Loaded>, Sides> result;
    THALWEG_UNROLL
    for (int corner = 0; corner < kept; ++corner) {
      result[corner] = corners.template load_vector<Loaded>(cell, 2 * corner);
    }
    if constexpr (kept < Sides) {
      result[2] = {-result[0].x - result[1].x, -result[0].y - result[1].y};
    }
    return result;
  }

  THALWEG_INLINE Array<Vector<Value>, Sides> weights_of(Index cell) const {
    const auto points = corners_of(cell);
    Array<Vector<Value>, Sides> result;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      result[side] =
          out_of_frame(slope_weights.load_vector(cell, 2 * side), normal_of(points, side));
    }
    return result;
  }

  template <class Loaded = Value>
  THALWEG_INLINE Array<Loaded, Sides> heights_of(Index cell) const {
    Array<Loaded, Sides> result;
    THALWEG_UNROLL
    for (int corner = 0; corner < kept; ++corner) {
      result[corner] = heights.template load<Loaded>(cell, corner);
    }
    if constexpr (kept < Sides) {
      result[2] = -result[0] - result[1];
    }
    return result;
  }

  /// By Green's theorem.
  THALWEG_INLINE Vector<Value> bed_slope(Index cell) const {
    const auto points = corners_of(cell);
    const auto beds = heights_of(cell);
    Vector<Value> sum;
    if constexpr (Sides == 3) {
      sum = mul_add(-beds[1], points[0], beds[0] * points[1]);
    } else {
      sum = mul_add(beds[3] - beds[1], points[0] - points[2],
                    (beds[0] - beds[2]) * (points[1] - points[3]));
    }
    const Value scale = (Sides == 3 ? 1.5F : 0.5F) * inverse_area.load(cell);
    return {scale * sum.y, -scale * sum.x};
  }

  /// The side's own slot at a boundary.
  THALWEG_INLINE Index facing_slot(Index cell, int side) const {
    const int facing = facing_sides.at(cell, side);
    return facing == no_side ? slot_of<Real>(cell, side, Sides)
                             : slot_of<Real>(neighbours.at(cell, side), facing, Sides);
  }

  template <class Loaded = Value>
  THALWEG_INLINE Basin<Loaded, Sides> basin(Index cell) const {
    return {heights_of<Loaded>(cell), corners_of<Loaded>(cell)};
  }
};

/// Faces between cells, and walls, block by block. A block's last face is repeated to fill a pack.
template <class Real>
struct Faces {
  Buffer<Index> block_start;
  /// The left slot is one of the block's own, and is counted from its first. A wall has the same
  /// slot on its right.
  Columns<Real, 1, std::uint8_t> left_slots;
  IndexColumns<Real, 1> right_slots;
  Columns<Real, 1> squared_lengths;  ///< Negative at a wall.
  /// The face's bed above the mean bed of its left cell, and of its right one, m. Empty on a flat
  /// bed, and with fluxes at end points.
  ///
  /// The level at a face presses on this rise as it does on the face. Each cell offshore then gains
  /// speed by the gradient of its faces' levels alone, so the circulation round a node is kept, as
  /// Kelvin's theorem says. Were the cell's own level to press on it, eddies would grow from rest.
  FloatColumns<Real, 2> rises;

  static std::vector<Index> starts_of(const Layout& layout) {
    constexpr Index lanes = lanes_of<Pack<Real>>;
    std::vector<Index> starts(layout.blocks() + 1);
    for_each_on_host(layout.blocks(), [&](Index block) {
      Index count = 0;
      layout.for_faces_of(block, [&](Side, Side) { ++count; });
      starts[block + 1] = (count + lanes - 1) / lanes * lanes;
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    return starts;
  }

  Faces(DeviceMemory& memory, const Layout& layout)
      : block_start(memory.allocate<Index>("faces::block_start", layout.blocks() + 1)) {
    const auto items = static_cast<std::size_t>(starts_of(layout).back());
    left_slots = {memory, "faces::left_slots", items};
    right_slots = {memory, "faces::right_slots", items};
    squared_lengths = {memory, "faces::squared_lengths", items};
    const auto [lowest, highest] =
        std::minmax_element(layout.mesh.bed.begin(), layout.mesh.bed.end());
    rises = {memory, "faces::rises", *lowest < *highest && layout.points == 1 ? items : 0};
  }
};

}  // namespace thalweg::kernels::godunov
