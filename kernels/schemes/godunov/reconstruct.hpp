// Stage 1, per cell: the face states, U + slope . offset + (dt / 2) dU/dt (MUSCL-Hancock), for
// second order in space and time; and the force of the surface's slope within the cell.
#pragma once

#include "physics/momentum.hpp"
#include "schemes/godunov/slopes.hpp"

namespace thalweg::kernels::godunov {

/// Most cells lie in open water. They take a short path, `Submerged`, which leaves out all that
/// concerns shores, dry cells and other time-step classes, and gives the bits of the general one.
template <class Real, int Sides, SlopeSource Source>
struct Reconstruct {
  static constexpr const char* label = "thalweg::godunov::reconstruct";
  static constexpr bool sloped = Source != SlopeSource::none;
  using Value = Pack<Real>;
  using PerSide = Array<Value, Sides>;
  using Corners = Array<Vector<Value>, Sides>;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  StoredSlopes<Real> stored;
  BodyForces<Real> forces;

  /// The water in a cell, and how it changes in space and time.
  template <bool Submerged>
  struct Profile {
    Stencil<Real, Sides, Submerged> stencil;
    Value start_depth;  ///< Zero where it has nothing to give.
    Slopes<Value> slopes = Slopes<Value>::flat();
    Value fall = constant<Value>(0);                ///< Of the depth, m/s.
    Value run_up = constant<Value>(0);              ///< Of a pool's level, m/s.
    Value most_run_up = constant<Value>(0);         ///< m
    Vector<Value> slowing = Vector<Value>::zero();  ///< m/s2
    Value damping = constant<Value>(0);             ///< 1/s

    template <class Item>
    THALWEG_INLINE Item if_wet(const Item& item) const {
      return Submerged ? item : zero_unless(start_depth > constant<Value>(0), item);
    }
  };

  /// The centre of the cell in the middle of a step.
  struct Prediction {
    Value depth;
    Value pool_surface;
    Vector<Value> velocity;
    Value supply;  ///< See SideState.
  };

  /// A point of a side at which the flux is found.
  struct FluxPoint {
    std::size_t slot;
    Vector<Value> outward;
    Vector<Value> offset;  ///< From the centroid.
    Value bed;
    Value low, high;  ///< The bed at the ends of the stretch that it stands for.
  };

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) {
      if (flow.any_starts(cell)) {
        flow.prefetch_after(cell, cells, cells.neighbours);
        if constexpr (Source == SlopeSource::found) {
          prefetch(cell, cells.slope_weights, cells.bed_steps);
        }
        reconstruct(cell);
      }
    });
  }

  THALWEG_INLINE int points() const { return Source == SlopeSource::stored ? flow.points : 1; }

  THALWEG_INLINE void reconstruct(Index cell) const {
    const Water<Value> own = flow.water_in(cell);
    const Value start_depth = flow.staged ? flow.start_of(cell).depth : own.depth;
    const auto wet = min(own.depth, start_depth) > trace_depth<Value>();
    if (!any(wet)) {
      clear_sides(cell);
      return;
    }
    const Neighbourhood<Real, Sides> water(cells, flow, cell, own);
    if (Source != SlopeSource::stored && all(wet) && water.submerged() && is_in_step(cell)) {
      store_sides(cell, profile_of<true>(cell, water, start_depth));
    } else {
      store_sides(cell, profile_of<false>(cell, water, zero_unless(wet, start_depth)));
    }
  }

  /// Whether each cell starts a step, and all its fluxes will hold for just that step.
  THALWEG_INLINE bool is_in_step(Index cell) const {
    if (!flow.times.local()) {
      return true;
    }
    const Value step = flow.step_ahead(cell);
    auto alike = step > constant<Value>(0);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      alike = alike && flow.template hold<Sides>(cell, side) == step;
    }
    return all(alike);
  }

  THALWEG_INLINE void clear_sides(Index cell) const {
    for (int slot = 0; slot < Sides * points(); ++slot) {
      const std::size_t first = flow.template first_slot<Sides>(cell, slot % Sides, slot / Sides);
      if (flow.times.local()) {
        renew(first, flow.template hold<Sides>(cell, slot), [] { return zeros<Value, 4>(); });
      } else {
        flow.slots.store(first, zeros<Value, 4>());
      }
    }
    flow.store_push(cell, Vector<Value>::zero());
  }

  /// Begnudelli and Sanders (2006), Eq. 23 to 25. A pool in part of a cell keeps its velocity,
  /// and runs up the bed with it. Left at its old level, it would feed a seiche.
  template <bool Submerged>
  THALWEG_INLINE Profile<Submerged> profile_of(Index cell, const Neighbourhood<Real, Sides>& water,
                                               const Value& start_depth) const {
    Profile<Submerged> profile{{cells, flow, cell, water}, start_depth};
    const auto& stencil = profile.stencil;
    const Water<Value>& own = water.own;
    if constexpr (!sloped) {
      return profile;
    } else if constexpr (Source == SlopeSource::found) {
      profile.slopes = default_slopes(cells, cell, stencil, flow.gravity);
    } else if (!stored.empty()) {
      profile.slopes = stored.load(cell);
    }
    const Slopes<Value>& slopes = profile.slopes;
    const Vector<Value> bed_slope = cells.bed_slope(cell);
    Value running = constant<Value>(1);
    Vector<Value> level_slope = slopes.level;
    if (stencil.any_shore) {
      running = select(own.partly_wet(), stencil.sheet, running);
      level_slope = mul_add(stencil.sheet, bed_slope, level_slope);
      profile.run_up = dot(own.velocity, bed_slope);
      // Half the pool's depth. A flux at the lowest corner itself cannot bear any.
      if (points() == 1) {
        profile.most_run_up = 0.5F * (own.surface - least(cells.heights_of(cell)));
      }
    }
    const Value divergence = slopes.velocity.of_x.x + slopes.velocity.of_y.y;
    profile.fall =
        dot_add(own.velocity, mul_add(-running, bed_slope, level_slope), own.depth * divergence);
    profile.slowing = dot_add(slopes.velocity, own.velocity, Value(flow.gravity) * level_slope);
    if (forces.present()) {
      profile.slowing = profile.slowing - running * forces.acceleration(own.depth, own.velocity);
    }
    profile.damping = running * flow.damping().load(cell);
    return profile;
  }

  /// For a step of `step` seconds.
  template <bool Submerged>
  THALWEG_INLINE Prediction predict(Index cell, const Profile<Submerged>& profile,
                                    const Value& step) const {
    const Water<Value>& own = profile.stencil.own;
    const Value supply = available(profile.start_depth) / (cells.inverse_area.load(cell) * step);
    if constexpr (!sloped) {
      return {own.depth, own.surface, own.velocity, profile.if_wet(supply)};
    } else {
      const Value ahead = constant<Value>(flow.stage.look_ahead) * step;
      const Value kept = 1.0F / mul_add(ahead, profile.damping, constant<Value>(1));
      return {
          positive_part(mul_add(-ahead, profile.fall, own.depth)),
          own.surface + clamp(ahead * profile.run_up, -profile.most_run_up, profile.most_run_up),
          kept * mul_add(-ahead, profile.slowing, own.velocity), profile.if_wet(supply)};
    }
  }

  /// The force of the surface's slope is summed side by side. On a flat bed that makes it the very
  /// pressure which the faces leave out, so momentum is conserved.
  template <bool Submerged>
  THALWEG_INLINE void store_sides(Index cell, const Profile<Submerged>& profile) const {
    const Prediction centre = predict(cell, profile, flow.step_ahead(cell));
    const Corners corners = cells.corners_of(cell);
    const PerSide heights = cells.heights_of(cell);
    Vector<Value> push = Vector<Value>::zero();
    for (int point = 0; point < points(); ++point) {
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        const FluxPoint at = flux_point(cell, corners, heights, side, point);
        push = mul_add(store_side(cell, side, at, profile, centre), at.outward, push);
      }
    }
    push = Value(points() == 1 ? flow.gravity / 2 : flow.gravity / 4) * push;
    if (forces.present()) {
      push = push - (centre.depth / cells.inverse_area.load(cell)) *
                        forces.acceleration(centre.depth, centre.velocity);
    }
    flow.store_push(cell, profile.if_wet(push), Submerged);
  }

  /// Returns the pressure on the side, over half of gravity, m2.
  template <bool Submerged>
  THALWEG_INLINE Value store_side(Index cell, int side, const FluxPoint& at,
                                  const Profile<Submerged>& profile,
                                  const Prediction& centre) const {
    const auto& stencil = profile.stencil;
    const Value depth = depth_at(at, profile, centre);
    Value rise = points() == 1 ? at.bed : constant<Value>(0);  // See Faces::rises.
    // From the depth as it was rounded, or that rounding would drive eddies for ever.
    Value level_change = (depth - centre.depth) + at.bed;
    Value twice_pressed = depth + centre.depth + rise;
    if (stencil.any_shore) {
      // On a shore the level presses on the depth that flows, so its work is the energy lost.
      level_change = select(stencil.shore, mul_add(stencil.sheet, at.bed, level_at(at, profile)),
                            level_change);
      twice_pressed =
          select(stencil.own.partly_wet(), 2.0F * centre.depth,
                 twice_pressed - zero_unless(stencil.shore, (2.0F - stencil.sheet) * rise));
      rise = zero_unless(!stencil.shore, rise);
    }
    const Value pressure = level_change * twice_pressed;
    if (Submerged || !flow.times.local()) {
      flow.slots.store(at.slot, state_at(at, profile, depth, centre));
      if (Submerged && flow.times.local()) {
        store_to(&flow.times.face_depths[at.slot], depth);
      }
      return pressure;
    }
    const Value hold = flow.template hold<Sides>(cell, side);
    const Value held_depth = renew(at.slot, hold, [&] {
      Prediction middle = centre;
      Value middle_depth = depth;
      if (any(hold > flow.step_ahead(cell))) {
        middle = predict(cell, profile, abs(hold));
        middle_depth = depth_at(at, profile, middle);
      }
      return state_at(at, profile, middle_depth, middle);
    });
    // A flux that is out of step leaves out the pressure of another time.
    return mul_add(zero_unless(!stencil.own.partly_wet(), held_depth - depth),
                   mul_add(2.0F, rise, held_depth + depth), pressure);
  }

  /// The midpoint stands for the whole side, an end point for itself.
  THALWEG_INLINE FluxPoint flux_point(Index cell, const Corners& corners, const PerSide& heights,
                                      int side, int point) const {
    const std::size_t slot = flow.template first_slot<Sides>(cell, side, point);
    const int next = (side + 1) % Sides;
    if (points() == 1) {
      return {slot,
              normal_of(corners, side),
              middle_of<Value>(corners, side),
              middle_of<Value>(heights, side),
              heights[side],
              heights[next]};
    }
    const Value bed = point == 0 ? heights[side] : heights[next];
    return {slot, normal_of(corners, side), point == 0 ? corners[side] : corners[next], bed, bed,
            bed};
  }

  /// Above the level at the centre.
  template <bool Submerged>
  static THALWEG_INLINE Value level_at(const FluxPoint& at, const Profile<Submerged>& profile) {
    return sloped ? dot(profile.slopes.level, at.offset) : constant<Value>(0);
  }

  /// On a shore, between the depth of a level pool and that of a sheet.
  template <bool Submerged>
  static THALWEG_INLINE Value depth_at(const FluxPoint& at, const Profile<Submerged>& profile,
                                       const Prediction& middle) {
    const auto& stencil = profile.stencil;
    const Value change = level_at(at, profile);
    const Value surface = sloped ? middle.depth + change : middle.depth;
    const Value depth = positive_part(surface - at.bed);
    if (!stencil.any_shore) {
      return depth;
    }
    const auto partly_wet = stencil.own.partly_wet();
    const Value pool =
        edge_depth(select(partly_wet, middle.pool_surface, surface), at.low, at.high);
    // In a partly wet cell the change belongs to the sheet alone, and is already weighted.
    const Value sheet =
        mul_add(stencil.sheet, middle.depth, select(partly_wet, change, stencil.sheet * change));
    return select(stencil.shore, positive_part(mul_add(1.0F - stencil.sheet, pool, sheet)), depth);
  }

  template <bool Submerged>
  static THALWEG_INLINE Array<Value, 4> state_at(const FluxPoint& at,
                                                 const Profile<Submerged>& profile,
                                                 const Value& depth, const Prediction& middle) {
    const Vector<Value> velocity = profile.if_wet(
        sloped ? dot_add(profile.slopes.velocity, at.offset, middle.velocity) : middle.velocity);
    const FaceState<Value> state{profile.if_wet(depth), dot(at.outward, velocity),
                                 cross(at.outward, velocity)};
    return Submerged ? SideState<Value>::offshore_record(state, middle.supply)
                     : SideState<Value>{state, middle.supply, !profile.stencil.shore}.record();
  }

  /// Stores `find_state()` where a new flux is due. Returns the depth that the flux goes with.
  template <class FindState>
  THALWEG_INLINE Value renew(std::size_t slot, const Value& hold,
                             const FindState& find_state) const {
    const auto fresh = hold > constant<Value>(0);
    Real* held_depth = &flow.times.face_depths[slot];
    if (any(fresh)) {
      Array<Value, 4> side_state = find_state();
      Value depth = abs(side_state[0]);
      if (!all(fresh)) {
        depth = select(fresh, depth, load_from<Value>(held_depth));
        side_state = select_each(fresh, side_state, flow.slots.load(slot));
      }
      store_to(held_depth, depth);
      flow.slots.store(slot, side_state);
    }
    return load_from<Value>(held_depth);
  }
};

}  // namespace thalweg::kernels::godunov
