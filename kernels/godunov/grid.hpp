// The mesh on the device. Positions are about each cell's centroid and heights above its mean bed,
// so single precision loses nothing to a large datum or to map coordinates.
#pragma once

#include "godunov/layout.hpp"
#include "physics/vfr.hpp"
#include "portable/arrays.hpp"

namespace thalweg::kernels::godunov {

template <class Real>
struct Downhill {
  Index cell;
  Real bed_step;
};

template <class Real, int Sides>
struct Cells {
  using Value = Pack<Real>;
  enum Scale { inverse_radius, highest, relief, scale_count };

  Columns<Real, 1> inverse_area;
  /// The perimeter over twice the area; the highest corner; the greatest span of bed nearby.
  Columns<Real, scale_count> scales;
  Columns<Real, 2 * Sides> corners;
  Columns<Real, Sides> heights;
  Columns<Real, 2 * Sides> slope_weights;  ///< Times the neighbours' differences give the slope.
  Columns<Real, 1> stretch;                ///< See stretch_of().
  Columns<Real, Sides> bed_steps;          ///< Each neighbour's mean bed.
  IndexColumns<Real, Sides> neighbours;    ///< See bounding_cell().
  IndexColumns<Real, Sides> facing_slots;  ///< The side's own slot at a boundary.
  Buffer<Index> downhill_start;
  Buffer<Downhill<Real>> downhill;

  Cells(DeviceMemory& memory, const Layout& layout)
      : inverse_area(memory, "cells::inverse_area", layout.places()),
        scales(memory, "cells::scales", layout.places()),
        corners(memory, "cells::corners", layout.places()),
        heights(memory, "cells::heights", layout.places()),
        slope_weights(memory, "cells::slope_weights", layout.places()),
        stretch(memory, "cells::stretch", layout.places()),
        bed_steps(memory, "cells::bed_steps", layout.places()),
        neighbours(memory, "cells::neighbours", layout.places()),
        facing_slots(memory, "cells::facing_slots", layout.places()),
        downhill_start(memory.allocate<Index>("cells::downhill_start", layout.places() + 1)) {
    std::size_t entries = 0;
    for (Index cell = 0; cell < layout.cells(); ++cell) {
      layout.for_downhill_of(cell, [&](Index, double) { ++entries; });
    }
    downhill = memory.allocate<Downhill<Real>>("cells::downhill", entries);
  }

  template <class Loaded>
  static THALWEG_INLINE Array<Vector<Loaded>, Sides> vectors_of(
      const Columns<Real, 2 * Sides>& columns, Index cell) {
    Array<Vector<Loaded>, Sides> result;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      result[side] = columns.template load_vector<Loaded>(cell, 2 * side);
    }
    return result;
  }

  template <class Loaded = Value>
  THALWEG_INLINE Array<Vector<Loaded>, Sides> corners_of(Index cell) const {
    return vectors_of<Loaded>(corners, cell);
  }

  THALWEG_INLINE Array<Vector<Value>, Sides> weights_of(Index cell) const {
    return vectors_of<Value>(slope_weights, cell);
  }

  template <class Loaded = Value>
  THALWEG_INLINE Array<Loaded, Sides> heights_of(Index cell) const {
    Array<Loaded, Sides> result;
    THALWEG_UNROLL
    for (int corner = 0; corner < Sides; ++corner) {
      result[corner] = heights.template load<Loaded>(cell, corner);
    }
    return result;
  }

  template <class Loaded = Value>
  THALWEG_INLINE Basin<Loaded, Sides> basin(Index cell) const {
    return {heights_of<Loaded>(cell), corners_of<Loaded>(cell)};
  }
};

/// Faces between cells, and walls, block by block. A block's last face is repeated to fill a pack.
template <class Real>
struct Faces {
  enum Shape { normal_x, normal_y, length, shape_count };

  Buffer<Index> block_start;
  /// For each point at which the flux is found, left and right; a wall has the same one twice.
  Array<IndexColumns<Real, 2>, 2> slots;
  Columns<Real, shape_count> shape;  ///< A negative length marks a wall.

  static Index padded(Index count) {
    constexpr Index lanes = lanes_of<Pack<Real>>;
    return (count + lanes - 1) / lanes * lanes;
  }

  Faces(DeviceMemory& memory, const Layout& layout)
      : block_start(memory.allocate<Index>("faces::block_start", layout.blocks() + 1)) {
    Index count = 0;
    for (Index block = 0; block < layout.blocks(); ++block) {
      layout.for_faces_of(block, [&](Side, Side) { ++count; });
      count = padded(count);
    }
    for (int point = 0; point < layout.points; ++point) {
      slots[point] = {memory, "faces::slots", static_cast<std::size_t>(count)};
    }
    shape = {memory, "faces::shape", static_cast<std::size_t>(count)};
  }
};

}  // namespace thalweg::kernels::godunov
