// Water on a raster, whose cells have flat beds with steps between them.
#pragma once

#include "physics/riemann.hpp"

namespace thalweg::kernels {

/// The bed that marks a cell outside the domain, and twice it one beyond an open side. To the
/// physics below, the first is just a very high step.
template <class Value>
THALWEG_INLINE Value outside_bed() {
  return constant<Value>(1e15);
}

/// A cell, or the change of its values from the centre to a side.
template <class Value>
struct Terrace {
  Value bed;
  Value depth;
  Vector<Value> velocity;

  THALWEG_INLINE MaskOf<Value> inside() const { return bed < outside_bed<Value>(); }
  THALWEG_INLINE MaskOf<Value> beyond_opening() const { return bed > outside_bed<Value>(); }
};

/// Half the limited slope between two jumps. `share` is 1 for the monotonised central limiter,
/// which is what LCD and Barth and Jespersen's come to on a line, and 0.5 for minmod.
template <class Value>
THALWEG_INLINE Value half_slope(const Value& behind, const Value& ahead, const Value& share) {
  const Value zero = constant<Value>(0);
  return clamp(0.25F * (behind + ahead), share * min(max(behind, ahead), zero),
               share * max(min(behind, ahead), zero));
}

/// What a cell's values gain from its centre to the side that faces `ahead`. Level and depth are
/// limited, and the bed follows from them (Audusse and others 2004).
template <class Value>
THALWEG_INLINE Terrace<Value> profile(const Terrace<Value>& behind, const Terrace<Value>& own,
                                      const Terrace<Value>& ahead) {
  const Value dry = dry_depth<Value>();
  // Dry ground above the water is a wall, and shows the cell its own image.
  const auto jump_to = [&](const Terrace<Value>& other) {
    const Value step = other.bed - own.bed;
    const auto wet = other.depth > dry;
    const auto seen = wet || step < own.depth;
    return Terrace<Value>{zero_unless(seen, step), zero_unless(seen, other.depth - own.depth),
                          zero_unless(wet, other.velocity - own.velocity)};
  };
  const Terrace<Value> back = jump_to(behind);
  const Terrace<Value> front = jump_to(ahead);
  Value level_behind = -(back.bed + back.depth);
  Value level_ahead = front.bed + front.depth;
  if (any(behind.beyond_opening() || ahead.beyond_opening())) {
    // Through an open side the surface goes on, but no more steeply than the bed.
    const Value half = constant<Value>(0.5);
    level_behind = select(behind.beyond_opening(), 2.0F * half_slope(level_ahead, front.bed, half),
                          level_behind);
    level_ahead = select(ahead.beyond_opening(), 2.0F * half_slope(level_behind, -back.bed, half),
                         level_ahead);
  }

  // Among steps higher than the water the steeper limiter could raise a lip that traps a film.
  const auto drowned = min(min(own.depth + back.depth, own.depth + front.depth), own.depth) >=
                       max(abs(back.bed), abs(front.bed));
  const Value share =
      zero_unless(own.depth > dry, select(drowned, constant<Value>(1), constant<Value>(0.5)));
  const Value depth = half_slope(-back.depth, front.depth, share);
  return {half_slope(level_behind, level_ahead, share) - depth,
          depth,
          {half_slope(-back.velocity.x, front.velocity.x, share),
           half_slope(-back.velocity.y, front.velocity.y, share)}};
}

/// The two sides of a face with a step in the bed, made ready for a Riemann solver.
///
/// Under a level surface this is the hydrostatic reconstruction of Audusse and others (2004). Where
/// the lower water lies below the upper, that would see a film pour onto dry ground at every cell
/// of a hillside, and would lose gravity. So the lower depth is raised towards the upper, and the
/// upper water is pulled by the rest of the fall, as by Chen and Noelle (2017).
template <class Value>
struct Step {
  Value left_force = constant<Value>(0);   ///< To add to the left's normal momentum flux, m3/s2.
  Value right_force = constant<Value>(0);  ///< To add to the right's.

  /// `rise` is the right bed less the left.
  THALWEG_INLINE Step(const Value& rise, FaceState<Value>& left, FaceState<Value>& right,
                      const Value& gravity) {
    const Value zero = constant<Value>(0);
    if (all(rise == zero)) {
      return;
    }
    const auto left_is_low = rise > zero;
    const Value height = abs(rise);
    const Value upper = select(left_is_low, right.h, left.h);
    const Value lower = select(left_is_low, left.h, right.h);
    const Value over = positive_part(lower - height);
    const Value fall = upper - (lower - height);
    const Value weight =
        clamp(min(fall, height) / max(upper, tiny<Value>()), zero, constant<Value>(1));
    const Value raised = over + weight * positive_part(min(lower, upper) - over);
    const Value pull = zero_unless(upper > dry_depth<Value>() && height > zero,
                                   gravity * upper * positive_part(fall - (upper - raised)));

    // Water that runs at a step which blocks more than half of it is thrown back, as by a wall.
    Value rebound = zero;
    const Value approach = select(left_is_low, left.u, -right.u);
    const auto strikes = 2.0F * height > lower && approach > zero;
    if (any(strikes)) {
      rebound = zero_unless(strikes, min(2.0F * height - lower, lower) * approach *
                                         (approach + sqrt(gravity * lower)));
    }
    left_force = select(left_is_low, rebound, -pull);
    right_force = select(left_is_low, -pull, rebound);
    left.h = select(left_is_low, raised, left.h);
    right.h = select(rise < zero, raised, right.h);
  }
};

}  // namespace thalweg::kernels
