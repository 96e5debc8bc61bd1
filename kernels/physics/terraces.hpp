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

  friend THALWEG_INLINE Terrace operator-(const Terrace& a, const Terrace& b) {
    return {a.bed - b.bed, a.depth - b.depth, a.velocity - b.velocity};
  }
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

/// What a cell's values gain from its centre to the side that faces `after`.
/// Level and depth are limited, and the bed follows from them (Audusse and others 2004).
template <class Value>
THALWEG_INLINE Terrace<Value> profile(const Terrace<Value>& before, const Terrace<Value>& own,
                                      const Terrace<Value>& after) {
  const Value dry = dry_depth<Value>();
  Terrace<Value> behind = own - before;
  Terrace<Value> ahead = after - own;
  Value level_behind = behind.bed + behind.depth;
  Value level_ahead = ahead.bed + ahead.depth;
  const auto drowned = [&](const Value& shallowest) {
    return shallowest >= max(abs(behind.bed), abs(ahead.bed));
  };
  const Value shallowest = min(min(before.depth, after.depth), own.depth);
  const auto limited = [&](const Value& share) {
    const Value depth = half_slope(behind.depth, ahead.depth, share);
    return Terrace<Value>{half_slope(level_behind, level_ahead, share) - depth,
                          depth,
                          {half_slope(behind.velocity.x, ahead.velocity.x, share),
                           half_slope(behind.velocity.y, ahead.velocity.y, share)}};
  };
  if (all(shallowest > dry && drowned(shallowest))) {
    return limited(constant<Value>(1));
  }

  // Dry ground above the water is a wall, and shows the cell its own image.
  const auto mask = [&](Terrace<Value>& jump, const Terrace<Value>& other) {
    const auto seen = other.depth > dry || other.bed - own.bed < own.depth;
    jump = {zero_unless(seen, jump.bed), zero_unless(seen, jump.depth),
            zero_unless(other.depth > dry, jump.velocity)};
  };
  mask(behind, before);
  mask(ahead, after);
  // Through an open side the surface goes on, but no more steeply than the bed.
  const Value half = constant<Value>(0.5);
  level_behind =
      select(before.beyond_opening(), 2.0F * half_slope(ahead.bed + ahead.depth, ahead.bed, half),
             behind.bed + behind.depth);
  level_ahead = select(after.beyond_opening(), 2.0F * half_slope(level_behind, behind.bed, half),
                       ahead.bed + ahead.depth);
  // Among steps higher than the water the steeper limiter could raise a lip that traps a film.
  const Value least_seen = min(min(own.depth - behind.depth, own.depth + ahead.depth), own.depth);
  return limited(
      zero_unless(own.depth > dry, select(drowned(least_seen), constant<Value>(1), half)));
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
  Value speed_gain = constant<Value>(0);   ///< Of water that goes down the step, to the right, m/s.

  bool acts = false;  ///< Whether any of these is not nought.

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
    const Value head = zero_unless(upper > dry_depth<Value>() && height > zero,
                                   gravity * positive_part(fall - (upper - raised)));
    Value pull = zero;
    if (any(head > zero)) {
      // Pulled without end, what stays in a draining cell would outrun free fall. So as the water
      // nears that speed, the pull passes to what crosses, up to the energy that the fall has left.
      const Value speed = positive_part(select(left_is_low, -right.u, left.u));
      const Value squared = square(speed);
      const Value free_fall = 2.0F * head;
      const Value spent = min(squared, free_fall) / max(max(squared, free_fall), tiny<Value>());
      // A tenth always remains, so that water keeps gaining speed down a long flight of steps.
      const Value energy = free_fall * (1.0F - 0.9F * spent);
      const Value gain = min(speed, energy / max(speed + sqrt(squared + energy), tiny<Value>()));
      pull = zero_unless(squared < head, upper * (head - squared));
      speed_gain = select(left_is_low, -gain, gain);
      acts = true;
    }

    // Water that runs at a step which blocks more than half of it is thrown back, as by a wall.
    Value rebound = zero;
    const Value approach = select(left_is_low, left.u, -right.u);
    const auto strikes = 2.0F * height > lower && approach > zero;
    if (any(strikes)) {
      rebound = zero_unless(strikes, min(2.0F * height - lower, lower) * approach *
                                         (approach + sqrt(gravity * lower)));
      acts = true;
    }
    if (acts) {
      left_force = select(left_is_low, rebound, -pull);
      right_force = select(left_is_low, -pull, rebound);
    }
    left.h = select(left_is_low, raised, left.h);
    right.h = select(rise < zero, raised, right.h);
  }

  THALWEG_INLINE void add_forces(FaceFlux<Value>& flux) const {
    if (acts) {
      const Value zero = constant<Value>(0);
      const Value carried = positive_part(flux.volume * speed_gain);
      flux.normal_left = flux.normal_left + left_force + zero_unless(flux.volume < zero, carried);
      flux.normal_right =
          flux.normal_right + right_force + zero_unless(flux.volume > zero, carried);
    }
  }
};

}  // namespace thalweg::kernels
