// The jumps in level and velocity from a cell to its neighbours, from which its slopes are found.
// On a shore they are adjusted so that dry ground does not tilt the surface.
#pragma once

#include "physics/gradients.hpp"
#include "physics/shore.hpp"
#include "schemes/godunov/flow.hpp"

namespace thalweg::kernels::godunov {

/// The water in a cell and in its neighbours.
template <class Real, int Sides>
struct Neighbourhood {
  using Value = Pack<Real>;

  Water<Value> own;
  Array<Water<Value>, Sides> others;

  THALWEG_INLINE Neighbourhood(const Cells<Real, Sides>& cells, const Flow<Real>& flow, Index cell,
                               const Water<Value>& water)
      : own(water) {
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      others[side] = Water<Value>::from(flow.water.gather(cells.neighbours.lanes(cell, side)));
    }
  }

  THALWEG_INLINE MaskOf<Value> any_partly_wet() const {
    auto found = own.partly_wet();
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      found = found || others[side].partly_wet();
    }
    return found;
  }

  /// Whether water covers all these cells, in every lane.
  THALWEG_INLINE bool submerged() const {
    Value shallowest = own.depth;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      shallowest = min(shallowest, others[side].depth);
    }
    return !any(any_partly_wet() || shallowest <= dry_depth<Value>());
  }
};

template <class Value, int Sides>
struct Jumps {
  /// Of the level where water stands, and of the depth where it runs as a sheet.
  Array<Value, Sides> level;
  Array<Vector<Value>, Sides> velocity;
};

/// With `Submerged` the caller knows that the neighbourhood is.
template <class Real, int Sides, bool Submerged = false>
struct Stencil : Neighbourhood<Real, Sides> {
  using Value = Pack<Real>;
  using Neighbourhood<Real, Sides>::own;
  using Neighbourhood<Real, Sides>::others;

  MaskOf<Value> shore;  ///< The cell or a neighbour is partly wet.
  bool any_shore;
  Value sheet = constant<Value>(0);  ///< See sheet_share(); 0 away from shores.

  THALWEG_INLINE Stencil(const Cells<Real, Sides>& cells, const Flow<Real>& flow, Index cell,
                         const Neighbourhood<Real, Sides>& water)
      : Neighbourhood<Real, Sides>(water),
        shore(water.any_partly_wet() && own.depth > trace_depth<Value>()),
        any_shore(!Submerged && any(shore)) {
    if (any_shore) {
      const Value pool_depth = own.surface - least(cells.heights_of(cell));
      sheet =
          zero_unless(shore, sheet_share(drop_downhill(cells, flow, cell), pool_depth, own.depth));
    }
  }

  THALWEG_INLINE Stencil(const Cells<Real, Sides>& cells, const Flow<Real>& flow, Index cell,
                         const Water<Value>& water)
      : Stencil(cells, flow, cell, Neighbourhood<Real, Sides>(cells, flow, cell, water)) {}

  THALWEG_INLINE Jumps<Value, Sides> jumps(const Cells<Real, Sides>& cells, Index cell) const {
    Jumps<Value, Sides> to;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      to.level[side] = (others[side].surface - own.surface) + cells.bed_steps.load(cell, side);
      to.velocity[side] = others[side].velocity - own.velocity;
      if constexpr (!Submerged) {
        to.velocity[side] = zero_unless(others[side].depth > dry_depth<Value>(), to.velocity[side]);
      }
    }
    if (any_shore) {
      const Array<Value, Sides> heights = cells.heights_of(cell);
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        // Water that lies below a side cannot tilt the surface further than down to that side.
        const Value brink = 2.0F * (middle_of<Value>(heights, side) - own.surface);
        to.level[side] = blend(select(shore, max(to.level[side], brink), to.level[side]),
                               others[side].depth - own.depth);
      }
    }
    return to;
  }

  /// A pool in part of a cell is level. A sheet keeps half its depth at every side: thinned to that
  /// of a film downhill it would stay where it is, and speed up for ever.
  THALWEG_INLINE Value blend(const Value& level_jump, const Value& depth_jump) const {
    const Value pool_jump = zero_unless(!own.partly_wet(), level_jump);
    return mul_add(sheet, max(depth_jump, -0.5F * own.depth) - pool_jump, pool_jump);
  }

private:
  /// How far the level downhill lies below each lane's.
  THALWEG_INLINE Value drop_downhill(const Cells<Real, Sides>& cells, const Flow<Real>& flow,
                                     Index cell) const {
    if (cells.downhill.empty()) {
      return constant<Value>(0);
    }
    const Value lowest = from_lanes<Value>([&](int number) {
      Real level = lane(own.surface, number);
      for (Index entry = cells.downhill_start[cell + number];
           entry < cells.downhill_start[cell + number + 1]; ++entry) {
        const Downhill<Real> other = cells.downhill[entry];
        level = min(level, flow.template water_in<Real>(other.cell).surface + other.bed_step);
      }
      return level;
    });
    return own.surface - lowest;
  }
};

}  // namespace thalweg::kernels::godunov
