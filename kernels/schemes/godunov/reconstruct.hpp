// Stage 1, per cell: the face states, U + slope . offset + (dt / 2) dU/dt (MUSCL-Hancock), for
// second order in space and time; and the force of the surface's slope within the cell.
#pragma once

#include "physics/momentum.hpp"
#include "schemes/godunov/slopes.hpp"

namespace thalweg::kernels::godunov {

/// With `Default` it finds the slopes itself. Otherwise they are stored, or zero if none are.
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

  /// The water in a cell, and how it changes in space and time.
  struct Profile {
    Stencil<Real, Sides> stencil;
    Value start_depth;  ///< Zero where it has nothing to give.
    Slopes<Value> slopes;
    Value fall;             ///< Of the depth, m/s.
    Value run_up;           ///< Of a pool's level, m/s.
    Value most_run_up;      ///< m
    Vector<Value> slowing;  ///< m/s2
    Value damping;          ///< 1/s
  };

  /// The centre of the cell at some later time.
  struct Prediction {
    Value depth;
    Value pool_surface;
    Vector<Value> velocity;
  };

  /// A point of a side at which the flux is found.
  struct FluxPoint {
    std::size_t slot;
    Vector<Value> outward;
    Vector<Value> offset;  ///< From the centroid.
    Value low, high;       ///< The bed at the ends of the stretch that it stands for.
  };

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) {
      if (flow.any_starts(cell)) {
        flow.prefetch_after(cell, cells, cells.slope_weights, cells.bed_steps, cells.neighbours);
        reconstruct(cell);
      }
    });
  }

  THALWEG_INLINE int points() const { return Default ? 1 : flow.points; }

  THALWEG_INLINE void reconstruct(Index cell) const {
    const Water<Value> own = flow.water_in(cell);
    const Value start_depth = flow.staged ? flow.start_of(cell).depth : own.depth;
    const auto wet = min(own.depth, start_depth) > trace_depth<Value>();
    if (!any(wet)) {
      clear_sides(cell);
      return;
    }
    const Stencil<Real, Sides> stencil(cells, flow, cell, own);
    const Profile profile = profile_of(cell, stencil, zero_unless(wet, start_depth));
    if (flow.times.local() && !is_in_step(cell)) {
      store_sides<true>(cell, profile);
    } else {
      store_sides<false>(cell, profile);
    }
  }

  THALWEG_INLINE void clear_sides(Index cell) const {
    for (int slot = 0; slot < Sides * points(); ++slot) {
      const std::size_t first = flow.template first_slot<Sides>(cell, slot % Sides, slot / Sides);
      if (flow.times.local()) {
        renew(first, flow.template hold<Sides>(cell, slot), zeros<Value, 4>());
      } else {
        flow.slots.store(first, zeros<Value, 4>());
      }
    }
    flow.store_push(cell, Vector<Value>::zero());
  }

  THALWEG_INLINE Slopes<Value> slopes_of(Index cell, const Stencil<Real, Sides>& stencil) const {
    if constexpr (Default) {
      return default_slopes(cells, cell, stencil, flow.gravity);
    } else {
      return stored.empty() ? Slopes<Value>::flat() : stored.load(cell);
    }
  }

  /// Begnudelli and Sanders (2006), Eq. 23 to 25. A pool in part of a cell keeps its velocity,
  /// and runs up the bed with it. Left at its old level, it would feed a seiche.
  THALWEG_INLINE Profile profile_of(Index cell, const Stencil<Real, Sides>& stencil,
                                    const Value& start_depth) const {
    const Slopes<Value> slopes = slopes_of(cell, stencil);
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

    const Value running = select(own.partly_wet(), stencil.sheet, constant<Value>(1));
    const Vector<Value> level_slope = slopes.level + stencil.sheet * bed_slope;
    const Value divergence = slopes.velocity.of_x.x + slopes.velocity.of_y.y;
    const Value fall =
        dot(own.velocity, level_slope - running * bed_slope) + own.depth * divergence;
    Vector<Value> slowing = dot(slopes.velocity, own.velocity) + Value(flow.gravity) * level_slope;
    if (forces.present()) {
      slowing = slowing - running * forces.acceleration(own.depth, own.velocity);
    }
    // Half the pool's depth. A flux at the lowest corner itself cannot bear any.
    const Value most_run_up =
        points() == 1 ? 0.5F * (own.surface - least(heights)) : constant<Value>(0);
    const Value run_up = dot(own.velocity, bed_slope);
    const Value damping = running * flow.damping().load(cell);
    return {stencil, start_depth, slopes, fall, run_up, most_run_up, slowing, damping};
  }

  /// In the middle of a step of `step` seconds.
  THALWEG_INLINE Prediction predict(const Profile& profile, const Value& step) const {
    const Water<Value>& own = profile.stencil.own;
    const Value ahead = constant<Value>(flow.stage.look_ahead) * step;
    const Value kept = 1.0F / (1.0F + ahead * profile.damping);
    return {positive_part(own.depth - ahead * profile.fall),
            own.surface + clamp(ahead * profile.run_up, -profile.most_run_up, profile.most_run_up),
            kept * (own.velocity - ahead * profile.slowing)};
  }

  /// Whether each cell starts a step, and all its fluxes will hold for just that step.
  THALWEG_INLINE bool is_in_step(Index cell) const {
    const Value step = flow.step_ahead(cell);
    auto alike = step > constant<Value>(0);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      alike = alike && flow.template hold<Sides>(cell, side) == step;
    }
    return all(alike);
  }

  /// The force of the surface's slope is summed side by side. On a flat bed that makes it the very
  /// pressure which the faces leave out, so momentum is conserved.
  template <bool Uneven>
  THALWEG_INLINE void store_sides(Index cell, const Profile& profile) const {
    const Stencil<Real, Sides>& stencil = profile.stencil;
    const auto wet = profile.start_depth > constant<Value>(0);
    const Value step = flow.step_ahead(cell);
    const Prediction centre = predict(profile, step);
    const Value inverse_area = cells.inverse_area.load(cell);
    const Value supply = available_over(profile.start_depth, inverse_area * step);
    const Corners corners = cells.corners_of(cell);
    const PerSide heights = cells.heights_of(cell);
    Vector<Value> push = Vector<Value>::zero();
    for (int point = 0; point < points(); ++point) {
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        const FluxPoint at = flux_point(cell, corners, heights, side, point);
        const Value depth = depth_at(at, profile, centre);
        const Value bed = 0.5F * (at.low + at.high);
        Value rise = points() == 1 ? bed : constant<Value>(0);  // See Faces::rises.
        // From the depth as it was rounded, or that rounding would drive eddies for ever.
        Value level_change = (depth - centre.depth) + bed;
        Value pressed = 0.5F * (depth + centre.depth + rise);
        if (stencil.any_shore) {
          // On a shore the level presses on the depth that flows, so its work is the energy lost.
          level_change =
              select(stencil.shore, dot(profile.slopes.level, at.offset) + stencil.sheet * bed,
                     level_change);
          pressed =
              select(stencil.own.partly_wet(), centre.depth,
                     pressed - zero_unless(stencil.shore, (1.0F - 0.5F * stencil.sheet) * rise));
          rise = zero_unless(!stencil.shore, rise);
        }
        Value pressure = level_change * pressed;
        if constexpr (Uneven) {
          // A flux that is out of step leaves out the pressure of another time.
          const Value hold = flow.template hold<Sides>(cell, side);
          const Value span = abs(hold);
          const Prediction later = predict(profile, span);
          const Value held_depth =
              renew(at.slot, hold,
                    state_at(at, profile, depth_at(at, profile, later), later.velocity,
                             available_over(profile.start_depth, inverse_area * span)));
          pressure =
              pressure + zero_unless(!stencil.own.partly_wet(),
                                     (held_depth - depth) * (0.5F * (held_depth + depth) + rise));
        } else {
          flow.slots.store(at.slot, state_at(at, profile, depth, centre.velocity, supply));
          if (flow.times.local()) {
            store_to(&flow.times.face_depths[at.slot], zero_unless(wet, depth));
          }
        }
        push = push + pressure * at.outward;
      }
    }
    push = Value(points() == 1 ? flow.gravity : flow.gravity / 2) * push;
    if (forces.present()) {
      push =
          push - (centre.depth / inverse_area) * forces.acceleration(centre.depth, centre.velocity);
    }
    flow.store_push(cell, zero_unless(wet, push));
  }

  /// The midpoint stands for the whole side, an end point for itself.
  THALWEG_INLINE FluxPoint flux_point(Index cell, const Corners& corners, const PerSide& heights,
                                      int side, int point) const {
    const auto end = [side](const auto& values, bool second) {
      return second ? values[(side + 1) % Sides] : values[side];
    };
    const bool to_second = points() == 1 || point == 1;
    return {flow.template first_slot<Sides>(cell, side, point), normal_of(corners, side),
            constant<Value>(0.5) * (end(corners, point == 1) + end(corners, to_second)),
            end(heights, point == 1), end(heights, to_second)};
  }

  /// On a shore, between the depth of a level pool and that of a sheet.
  static THALWEG_INLINE Value depth_at(const FluxPoint& at, const Profile& profile,
                                       const Prediction& middle) {
    const Value centre = middle.depth;
    const Stencil<Real, Sides>& stencil = profile.stencil;
    const Value change = dot(profile.slopes.level, at.offset);
    const Value depth = positive_part(centre + change - 0.5F * (at.low + at.high));
    if (!stencil.any_shore) {
      return depth;
    }
    const auto partly_wet = stencil.own.partly_wet();
    const Value pool =
        edge_depth(select(partly_wet, middle.pool_surface, centre + change), at.low, at.high);
    // In a partly wet cell the change belongs to the sheet alone, and is already weighted.
    const Value sheet = stencil.sheet * centre + select(partly_wet, change, stencil.sheet * change);
    return select(stencil.shore, positive_part((1.0F - stencil.sheet) * pool + sheet), depth);
  }

  static THALWEG_INLINE Array<Value, 4> state_at(const FluxPoint& at, const Profile& profile,
                                                 const Value& depth, const Vector<Value>& centre,
                                                 const Value& supply) {
    const auto wet = profile.start_depth > constant<Value>(0);
    const Vector<Value> velocity =
        zero_unless(wet, centre + dot(profile.slopes.velocity, at.offset));
    return SideState<Value>{
        {zero_unless(wet, depth), dot(at.outward, velocity), cross(at.outward, velocity)},
        supply,
        !profile.stencil.shore}
        .record();
  }

  /// Stores the face state where a new flux is due. Returns the depth that the flux goes with.
  THALWEG_INLINE Value renew(std::size_t slot, const Value& hold,
                             const Array<Value, 4>& side_state) const {
    const auto fresh = hold > constant<Value>(0);
    Real* held_depth = &flow.times.face_depths[slot];
    const Value depth = select(fresh, abs(side_state[0]), load_from<Value>(held_depth));
    store_to(held_depth, depth);
    flow.slots.store(slot, select_each(fresh, side_state, flow.slots.load(slot)));
    return depth;
  }
};

}  // namespace thalweg::kernels::godunov
