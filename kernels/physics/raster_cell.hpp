// Water on a raster, whose cells have flat beds with steps between them.
#pragma once

#include "physics/riemann.hpp"

namespace thalweg::kernels {

/// The bed that marks a cell outside the domain, and twice it one beyond an open side. To the
/// physics, the first is just a very high step.
template <class Value>
THALWEG_INLINE Value outside_bed() {
  return constant<Value>(1e15);
}

/// A cell, or the change of its values from the centre to a side.
template <class Value>
struct RasterCell {
  Value bed;
  Value depth;
  Vector<Value> velocity;

  friend THALWEG_INLINE RasterCell operator-(const RasterCell& a, const RasterCell& b) {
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

/// profile() where all three cells are wet, and their beds are level with one another.
template <class Value>
THALWEG_INLINE RasterCell<Value> level_profile(const RasterCell<Value>& before,
                                               const RasterCell<Value>& own,
                                               const RasterCell<Value>& after) {
  const RasterCell<Value> behind = own - before;
  const RasterCell<Value> ahead = after - own;
  const Value one = constant<Value>(1);
  return {constant<Value>(0),
          half_slope(behind.depth, ahead.depth, one),
          {half_slope(behind.velocity.x, ahead.velocity.x, one),
           half_slope(behind.velocity.y, ahead.velocity.y, one)}};
}

/// What a cell's values gain from its centre to the side that faces `after`. The bed at a side
/// stays between those of its two cells, or a crest would grow a lip.
template <class Value>
THALWEG_INLINE RasterCell<Value> profile(const RasterCell<Value>& before,
                                         const RasterCell<Value>& own,
                                         const RasterCell<Value>& after) {
  const Value zero = constant<Value>(0);
  const Value dry = dry_depth<Value>();
  const Value one = constant<Value>(1);
  RasterCell<Value> behind = own - before;
  RasterCell<Value> ahead = after - own;
  const auto highest_step = [&] { return max(abs(behind.bed), abs(ahead.bed)); };
  const auto velocity = [&](const Value& share) {
    return Vector<Value>{half_slope(behind.velocity.x, ahead.velocity.x, share),
                         half_slope(behind.velocity.y, ahead.velocity.y, share)};
  };
  const Value shallowest = min(min(before.depth, after.depth), own.depth);
  if (all(shallowest > dry && shallowest >= highest_step())) {
    const Value bed = half_slope(behind.bed, ahead.bed, one);
    return {bed, half_slope(behind.bed + behind.depth, ahead.bed + ahead.depth, one) - bed,
            velocity(one)};
  }

  // Dry ground above the water is a wall: the jumps towards it are zero.
  const auto mask = [&](RasterCell<Value>& jump, const RasterCell<Value>& other) {
    const auto counts = other.depth > dry || other.bed - own.bed < own.depth;
    jump = {zero_unless(counts, jump.bed), zero_unless(counts, jump.depth),
            zero_unless(other.depth > dry, jump.velocity)};
  };
  mask(behind, before);
  mask(ahead, after);
  // Through an open side the bed goes on, and the surface too, but no more steeply.
  const Value half = constant<Value>(0.5);
  const Value level_behind =
      select(before.beyond_opening(), 2.0F * half_slope(ahead.bed + ahead.depth, ahead.bed, half),
             behind.bed + behind.depth);
  const Value level_ahead =
      select(after.beyond_opening(), 2.0F * half_slope(level_behind, behind.bed, half),
             ahead.bed + ahead.depth);
  behind.bed = select(before.beyond_opening(), ahead.bed, behind.bed);
  ahead.bed = select(after.beyond_opening(), behind.bed, ahead.bed);

  // Among steps higher than the water, level and depth are limited and the bed follows from them
  // (Audusse and others 2004). There the steeper limiter could trap a film.
  const auto deep =
      min(min(own.depth - behind.depth, own.depth + ahead.depth), own.depth) >= highest_step();
  const auto wet = own.depth > dry;
  const Value share = zero_unless(wet, select(deep, one, half));
  const Value level = half_slope(level_behind, level_ahead, share);
  const Value depth = half_slope(behind.depth, ahead.depth, share);
  const Value bed = zero_unless(wet, half_slope(behind.bed, ahead.bed, one));
  return {select(deep, bed, clamp(level - depth, min(bed, zero), max(bed, zero))),
          select(deep, level - bed, depth), velocity(share)};
}

}  // namespace thalweg::kernels
