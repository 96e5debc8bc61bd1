// Stage 1, per cell: Hancock's half step, and the state that the cell offers to each face.
#pragma once

#include "godunov/slopes.hpp"
#include "physics/momentum.hpp"

namespace thalweg::kernels::godunov {

/// With `Default` it finds the slopes itself. Otherwise they are stored, or nought if none are.
template <class Real, int Sides, bool Default>
struct Reconstruct {
  static constexpr const char* label = "thalweg::godunov::reconstruct";
  using Value = Pack<Real>;
  using PerSide = Array<Value, Sides>;
  using Corners = Array<Vector<Value>, Sides>;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  StoredSlopes<Real> stored;
  BodyForces<Real> forces;

  /// The centre of the cell, half a step on.
  struct Prediction {
    Value depth;
    Vector<Value> velocity;
  };

  THALWEG_INLINE void operator()(Share<Real> share) const {
    share.for_cells([&](Index cell) { reconstruct(cell); });
  }

  THALWEG_INLINE int points() const { return Default ? 1 : flow.points; }

  THALWEG_INLINE void offer(Index cell, int side, int point, const Offer<Value>& state) const {
    flow.slots.store(flow.template first_slot<Sides>(cell, side) +
                         static_cast<std::size_t>(point) * flow.plane_size,
                     state.record());
  }

  THALWEG_INLINE void reconstruct(Index cell) const {
    const Value zero = constant<Value>(0);
    const Water<Value> own = flow.water_in(cell);
    const Value start_depth = flow.start_of(cell).depth;
    const auto wet = min(own.depth, start_depth) > trace_depth<Value>();
    if (!any(wet)) {
      for (int slot = 0; slot < Sides * points(); ++slot) {
        offer(cell, slot % Sides, slot / Sides, {zero, {zero, zero}, zero});
      }
      flow.push.store(cell, 0, Vector<Value>::zero());
      return;
    }

    const Stencil<Real, Sides> stencil(cells, flow, cell, own);
    const Slopes<Value> slopes = slopes_of(cell, stencil);
    const Prediction centre = predict(cell, stencil, slopes);
    const Value inverse_area = cells.inverse_area.load(cell);
    const Value supply = zero_unless(wet, flow.supply_of(start_depth, inverse_area));
    const Corners corners = cells.corners_of(cell);
    const PerSide heights = cells.heights_of(cell);

    // The force of the surface's slope is summed side by side. On a flat bed that makes it the very
    // pressure which the faces leave out, so momentum is conserved.
    Vector<Value> push = Vector<Value>::zero();
    for (int point = 0; point < points(); ++point) {
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        // The midpoint stands for the whole side, an end point for itself.
        const int next = (side + 1) % Sides;
        const bool whole = points() == 1;
        const auto end = [&](const auto& values, bool second) {
          return second ? values[next] : values[side];
        };
        const Value low = end(heights, point == 1);
        const Value high = end(heights, whole || point == 1);
        const Vector<Value> offset =
            constant<Value>(0.5) * (end(corners, point == 1) + end(corners, whole || point == 1));
        const Value height = 0.5F * (low + high);

        const Value change = dot(slopes.level, offset);
        Value depth = positive_part(centre.depth + change - height);
        Value level_change = change;
        if (stencil.any_shore) {
          depth =
              select(stencil.shore, shore_depth(stencil, centre.depth, change, low, high), depth);
          level_change = change + stencil.sheet * height;
        }
        const Value pressing =
            select(own.partly_wet(), centre.depth, 0.5F * (depth + centre.depth));
        push = push + (pressing * level_change) * normal_of(corners, side);
        offer(cell, side, point,
              {zero_unless(wet, depth),
               zero_unless(wet, centre.velocity + dot(slopes.velocity, offset)), supply});
      }
    }
    push = Value(points() == 1 ? flow.gravity : flow.gravity / 2) * push;
    if (forces.present()) {
      push =
          push - (centre.depth / inverse_area) * forces.acceleration(centre.depth, centre.velocity);
    }
    flow.push.store(cell, 0, zero_unless(wet, push));
  }

  THALWEG_INLINE Slopes<Value> slopes_of(Index cell, const Stencil<Real, Sides>& stencil) const {
    if constexpr (Default) {
      return default_slopes(cells, cell, stencil, flow.gravity);
    } else {
      return stored.empty() ? Slopes<Value>::flat() : stored.load(cell);
    }
  }

  /// Begnudelli and Sanders (2006), Eq. 23 to 25. A pool in part of a cell stays as it is.
  THALWEG_INLINE Prediction predict(Index cell, const Stencil<Real, Sides>& stencil,
                                    const Slopes<Value>& slopes) const {
    const Water<Value>& own = stencil.own;
    const Corners corners = cells.corners_of(cell);
    const PerSide heights = cells.heights_of(cell);
    Vector<Value> bed_slope = Vector<Value>::zero();
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      bed_slope =
          bed_slope + (heights[side] + heights[(side + 1) % Sides]) * normal_of(corners, side);
    }
    bed_slope = (0.5F * cells.inverse_area.load(cell)) * bed_slope;

    const Value ahead = constant<Value>(flow.stage.look_ahead * flow.clock[0].step);
    const Value running = select(own.partly_wet(), stencil.sheet, constant<Value>(1));
    const Vector<Value> level_slope = slopes.level + stencil.sheet * bed_slope;
    const Value divergence = slopes.velocity.of_x.x + slopes.velocity.of_y.y;
    const Value fall =
        dot(own.velocity, level_slope - running * bed_slope) + own.depth * divergence;
    Vector<Value> slowing = dot(slopes.velocity, own.velocity) + Value(flow.gravity) * level_slope;
    if (forces.present()) {
      slowing = slowing - running * forces.acceleration(own.depth, own.velocity);
    }
    const Value kept = 1.0F / (1.0F + ahead * running * flow.damping.load(cell));
    return {positive_part(own.depth - ahead * fall), kept * (own.velocity - ahead * slowing)};
  }

  /// Between the depth of a level pool and that of a sheet, over a bed from `low` to `high`.
  static THALWEG_INLINE Value shore_depth(const Stencil<Real, Sides>& stencil, const Value& depth,
                                          const Value& change, const Value& low,
                                          const Value& high) {
    const auto partly_wet = stencil.own.partly_wet();
    const Value pool =
        edge_depth(select(partly_wet, stencil.own.surface, depth + change), low, high);
    // In a partly wet cell the change belongs to the sheet alone, and is already weighted.
    const Value sheet = stencil.sheet * depth + select(partly_wet, change, stencil.sheet * change);
    return positive_part((1.0F - stencil.sheet) * pool + sheet);
  }
};

}  // namespace thalweg::kernels::godunov
