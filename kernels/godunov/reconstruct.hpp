// Stage 1, per cell: limited slopes, Hancock's half step, and the state at each side.
#pragma once

#include "godunov/flow.hpp"
#include "physics/limiter.hpp"
#include "physics/shore.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct Reconstruct {
  static constexpr const char* label = "thalweg::godunov::reconstruct";
  using Value = Pack<Real>;
  using PerSide = Array<Value, Sides>;

  Cells<Real, Sides> cells;
  Flow<Real, Sides> flow;

  struct Slope {
    Vector<Value> gradient;
    PerSide at_side;
  };

  THALWEG_INLINE void operator()(Share<Real> share) const {
    share.for_cells([&](Index cell) { reconstruct(cell); });
  }

  THALWEG_INLINE Slope limited_slope(Index cell, const PerSide& differences,
                                     const Array<Vector<Value>, Sides>& midpoints) const {
    Slope slope;
    slope.gradient = differences[0] * cells.slope_weights.load_vector(cell, 0);
    THALWEG_UNROLL
    for (int side = 1; side < Sides; ++side) {
      slope.gradient =
          slope.gradient + differences[side] * cells.slope_weights.load_vector(cell, 2 * side);
    }
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      slope.at_side[side] = dot(slope.gradient, midpoints[side]);
    }
    const Value factor = barth_jespersen(differences, slope.at_side);
    slope.gradient = factor * slope.gradient;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      slope.at_side[side] = factor * slope.at_side[side];
    }
    return slope;
  }

  /// How far the level downhill lies below each lane's.
  THALWEG_INLINE Value drop_downhill(Index cell, const Value& surface) const {
    Array<Real, lanes_of<Value>> lowest;
    for (int number = 0; number < lanes_of<Value>; ++number) {
      lowest[number] = lane(surface, number);
      for (Index entry = cells.downhill_start[cell + number];
           entry < cells.downhill_start[cell + number + 1]; ++entry) {
        const Downhill<Real> other = cells.downhill[entry];
        lowest[number] =
            min(lowest[number], flow.template water_in<Real>(other.cell).surface + other.bed_step);
      }
    }
    return surface - same_bits<Value>(lowest);
  }

  THALWEG_INLINE void reconstruct(Index cell) const {
    const Value zero = constant<Value>(0);
    const Water<Value> own = flow.water_in(cell);
    const auto wet = own.depth > zero;
    if (!any(wet)) {
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        flow.slots.store(flow.first_slot(cell, side), Array<Value, 4>{{zero, zero, zero, zero}});
      }
      flow.push.store(cell, 0, Vector<Value>::zero());
      return;
    }

    PerSide level_jump;
    PerSide depth_jump;
    PerSide u_jump;
    PerSide v_jump;
    auto shore = own.partly_wet();
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const auto other = Water<Value>::from(flow.water.gather(cells.neighbours.lanes(cell, side)));
      const auto moving = other.depth > dry_depth<Value>();
      level_jump[side] = (other.surface - own.surface) + cells.bed_steps.load(cell, side);
      depth_jump[side] = other.depth - own.depth;
      u_jump[side] = zero_unless(moving, other.velocity.x - own.velocity.x);
      v_jump[side] = zero_unless(moving, other.velocity.y - own.velocity.y);
      shore = shore || other.partly_wet();
    }
    shore = shore && wet;
    const bool any_shore = any(shore);

    const PerSide heights = cells.heights_of(cell);
    Value sheet = zero;
    if (any_shore) {
      Value lowest = heights[0];
      THALWEG_UNROLL
      for (int corner = 1; corner < Sides; ++corner) {
        lowest = min(lowest, heights[corner]);
      }
      sheet = zero_unless(
          shore, sheet_share(drop_downhill(cell, own.surface), own.surface - lowest, own.depth));
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        const Value pool_jump = zero_unless(!own.partly_wet(), level_jump[side]);
        level_jump[side] = pool_jump + sheet * (depth_jump[side] - pool_jump);
      }
    }

    const auto corners = cells.corners_of(cell);
    const Value inverse_area = cells.inverse_area.load(cell);
    Array<Vector<Value>, Sides> midpoints;
    Array<Vector<Value>, Sides> normals;
    PerSide side_heights;
    Vector<Value> bed_slope = Vector<Value>::zero();
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const int next = (side + 1) % Sides;
      midpoints[side] = constant<Value>(0.5) * (corners[side] + corners[next]);
      normals[side] = {corners[next].y - corners[side].y, corners[side].x - corners[next].x};
      side_heights[side] = 0.5F * (heights[side] + heights[next]);
      bed_slope = bed_slope + side_heights[side] * normals[side];
    }
    bed_slope = inverse_area * bed_slope;

    const Slope level = limited_slope(cell, level_jump, midpoints);
    const Slope u = limited_slope(cell, u_jump, midpoints);
    const Slope v = limited_slope(cell, v_jump, midpoints);

    const Value gravity = flow.gravity;
    const Value step = flow.step();
    const Value half_step = 0.5F * step;
    const Value running = select(own.partly_wet(), sheet, constant<Value>(1));
    const Vector<Value> level_slope = level.gradient + sheet * bed_slope;
    const Vector<Value> depth_slope = level_slope - running * bed_slope;
    const Value rise = -half_step * (dot(own.velocity, depth_slope) +
                                     running * own.depth * (u.gradient.x + v.gradient.y));
    const Vector<Value> acceleration{dot(own.velocity, u.gradient) + gravity * level_slope.x,
                                     dot(own.velocity, v.gradient) + gravity * level_slope.y};
    const Value kept = 1.0F / (1.0F + half_step * running * flow.damping.load(cell));
    const Vector<Value> velocity = kept * (own.velocity - half_step * acceleration);
    const Value depth = positive_part(own.depth + rise);

    const Value supply = supply_of(own.depth, inverse_area, step);
    Vector<Value> push = Vector<Value>::zero();
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const Value sheet_depth = depth + level.at_side[side];
      Value side_depth = positive_part(sheet_depth - side_heights[side]);
      Value level_change = level.at_side[side];
      Value pressing_depth = 0.5F * (side_depth + depth);
      if (any_shore) {
        const Value pool_surface = select(own.partly_wet(), own.surface, sheet_depth);
        const Value pool = edge_depth(pool_surface, heights[side], heights[(side + 1) % Sides]);
        const Value sheet_part =
            select(own.partly_wet(), sheet * depth + level.at_side[side], sheet * sheet_depth);
        side_depth = select(shore, positive_part((1.0F - sheet) * pool + sheet_part), side_depth);
        level_change = level_change + sheet * side_heights[side];
        pressing_depth = select(own.partly_wet(), depth, 0.5F * (side_depth + depth));
      }
      push = push + (pressing_depth * level_change) * normals[side];
      const Offer<Value> offer{zero_unless(wet, side_depth),
                               {zero_unless(wet, velocity.x + u.at_side[side]),
                                zero_unless(wet, velocity.y + v.at_side[side])},
                               supply};
      flow.slots.store(flow.first_slot(cell, side), offer.record());
    }
    flow.push.store(cell, 0, zero_unless(wet, gravity) * push);
  }
};

}  // namespace thalweg::kernels::godunov
