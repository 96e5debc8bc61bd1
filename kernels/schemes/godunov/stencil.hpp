// The jumps in level and velocity from a cell to its neighbours, from which its slopes are found.
// On a shore they are adjusted so that dry ground does not tilt the surface.
#pragma once

#include "physics/gradients.hpp"
#include "physics/shore.hpp"
#include "schemes/godunov/flow.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct Stencil {
  using Value = Pack<Real>;

  Water<Value> own;
  MaskOf<Value> shore;  ///< The cell or a neighbour is partly wet.
  bool any_shore;
  Value sheet;  ///< See sheet_share(); 0 away from shores.
  /// Of the level where water stands, and of the depth where it runs as a sheet.
  Array<Value, Sides> level_jumps;
  Array<Vector<Value>, Sides> velocity_jumps;

  THALWEG_INLINE Stencil(const Cells<Real, Sides>& cells, const Flow<Real>& flow, Index cell,
                         const Water<Value>& water)
      : own(water), shore(own.partly_wet()), sheet(constant<Value>(0)) {
    Array<Value, Sides> depth_jumps;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const auto other = Water<Value>::from(flow.water.gather(cells.neighbours.lanes(cell, side)));
      level_jumps[side] = (other.surface - own.surface) + cells.bed_steps.load(cell, side);
      depth_jumps[side] = other.depth - own.depth;
      velocity_jumps[side] =
          zero_unless(other.depth > dry_depth<Value>(), other.velocity - own.velocity);
      shore = shore || other.partly_wet();
    }
    shore = shore && own.depth > trace_depth<Value>();
    any_shore = any(shore);
    if (any_shore) {
      const Array<Value, Sides> heights = cells.heights_of(cell);
      const Value pool_depth = own.surface - least(heights);
      sheet =
          zero_unless(shore, sheet_share(drop_downhill(cells, flow, cell), pool_depth, own.depth));
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        // Water that lies below a side cannot tilt the surface further than down to that side.
        const Value brink = heights[side] + heights[(side + 1) % Sides] - 2.0F * own.surface;
        level_jumps[side] = blend(select(shore, max(level_jumps[side], brink), level_jumps[side]),
                                  depth_jumps[side]);
      }
    }
  }

  /// A pool in part of a cell is level. A sheet keeps half its depth at every side: thinned to that
  /// of a film downhill it would stay where it is, and speed up for ever.
  THALWEG_INLINE Value blend(const Value& level_jump, const Value& depth_jump) const {
    const Value pool_jump = zero_unless(!own.partly_wet(), level_jump);
    return pool_jump + sheet * (max(depth_jump, -0.5F * own.depth) - pool_jump);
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
