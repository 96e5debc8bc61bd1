// Hancock's predictor on a raster: a cell's slopes, its state half a step on, and the most that may
// leave by each side, which keeps its depth from going negative.
#pragma once

#include "physics/friction.hpp"
#include "physics/limiter.hpp"
#include "physics/momentum.hpp"
#include "physics/overdraft.hpp"
#include "physics/raster_cell.hpp"
#include "storage/placement.hpp"

namespace thalweg::kernels::raster {

template <class Real>
struct Laws {
  BodyForces<Real> forces;
  FrictionLaw friction;
  Real gravity;
  Real viscosity;
  Real diffusion_rate;  ///< What diffusion adds to the inverse of the stable step, 1/s.
  bool second_order;
  bool viscous = viscosity > 0;
  bool diffusive = diffusion_rate > 0;

  /// Haaland's law becomes a drag coefficient.
  template <class Value>
  THALWEG_INLINE Value coefficient(const Value& roughness, const Value& depth,
                                   const Vector<Value>& velocity) const {
    return friction == FrictionLaw::haaland
               ? haaland_drag(roughness, max(depth, dry_depth<Value>()),
                              sqrt(dot(velocity, velocity)))
               : roughness;
  }

  template <class Value>
  THALWEG_INLINE Value resistance(const Value& roughness, const Value& depth,
                                  const Vector<Value>& velocity) const {
    if (friction == FrictionLaw::frictionless) {
      return constant<Value>(0);
    }
    return resistance_of(friction == FrictionLaw::manning, coefficient(roughness, depth, velocity),
                         max(depth, dry_depth<Value>()));
  }
};

template <class Value>
THALWEG_INLINE FaceState<Value> along_axis(int axis, const Value& depth,
                                           const Vector<Value>& velocity) {
  return {depth, axis == 0 ? velocity.x : velocity.y, axis == 0 ? velocity.y : velocity.x};
}

template <class Value>
struct Prediction {
  Value depth;
  Vector<Value> velocity;
  Array<RasterCell<Value>, 2> profiles;  ///< Towards the east and towards the north.

  /// At the side that lies `sign` (1 or -1) along `axis`, with the velocity along that axis first.
  THALWEG_INLINE FaceState<Value> at_side(int axis, int sign) const {
    const RasterCell<Value>& change = profiles[axis];
    return along_axis(axis, positive_part(sign > 0 ? depth + change.depth : depth - change.depth),
                      sign > 0 ? velocity + change.velocity : velocity - change.velocity);
  }
};

/// Begnudelli and Sanders (2006), Eq. 23 to 25, but for friction.
template <class Real, class Value>
THALWEG_INLINE Prediction<Value> advance_half_step(const RasterCell<Value>& own,
                                                   RasterCell<Value> east, RasterCell<Value> north,
                                                   const Laws<Real>& laws,
                                                   const Vector<Real>& per_size,
                                                   const Value& step) {
  const Value gravity = laws.gravity;
  const Vector<Value> per_half{2 * per_size.x, 2 * per_size.y};
  const Value kept = shear_damping(cross(per_half, {north.velocity.x, east.velocity.y}),
                                   Value(per_size.x * per_size.y), gravity * own.depth);
  east.velocity = kept * east.velocity;
  north.velocity = kept * north.velocity;

  // The step over the cell's size, s/m, is half a step over half the cell.
  const Vector<Value> ratio = step * Vector<Value>{per_size.x, per_size.y};
  const Vector<Value> crossed{ratio.x * own.velocity.x, ratio.y * own.velocity.y};
  const Value fall = dot_add(crossed, {east.depth, north.depth},
                             own.depth * dot(ratio, {east.velocity.x, north.velocity.y}));
  Vector<Value> slowing =
      mul_add(crossed.x, east.velocity,
              mul_add(crossed.y, north.velocity,
                      Vector<Value>{gravity * ratio.x * (east.bed + east.depth),
                                    gravity * ratio.y * (north.bed + north.depth)}));
  if (laws.forces.present()) {
    slowing =
        slowing - zero_unless(own.depth > dry_depth<Value>(),
                              (0.5F * step) * laws.forces.acceleration(own.depth, own.velocity));
  }
  return {positive_part(own.depth - fall), own.velocity - slowing, {{east, north}}};
}

/// The most that may leave by each side of a cell, m2/s: west, east, south and north. They share
/// its water in proportion to h (c + u), so it cannot be overdrawn, and no face need know of
/// another. In flow that the step resolves, no limit is met. `at_side` is as in Prediction.
template <class Real, class Value, class AtSide>
THALWEG_INLINE Array<Value, 4> budgets_of(const Value& start_depth, const AtSide& at_side,
                                          Real gravity, const Vector<Real>& per_size,
                                          const Value& step) {
  const Value celerity = sqrt(gravity * start_depth);
  Array<Value, 4> weights;
  THALWEG_UNROLL
  for (int side = 0; side < 4; ++side) {
    const FaceState<Value> state = at_side(side / 2, side % 2 == 0 ? -1 : 1);
    weights[side] =
        state.h * positive_part(side % 2 == 0 ? celerity - state.u : celerity + state.u);
  }
  const Value scale =
      available_over(start_depth,
                     dot_add(step * Vector<Value>{per_size.x, per_size.y},
                             {weights[0] + weights[1], weights[2] + weights[3]}, tiny<Value>()),
                     16);
  return {{scale * weights[0], scale * weights[1], scale * weights[2], scale * weights[3]}};
}

/// The square of the inverse of a cell's stable step. It passes on a NaN. `beside(side)` is the
/// cell beyond a side.
template <class Real, class Value, class Beside>
THALWEG_INLINE Value squared_rate(const RasterCell<Value>& own, const Beside& beside,
                                  const Value& resistance, const Laws<Real>& laws,
                                  const Vector<Real>& per_size) {
  Value waves =
      dot_add(Vector<Value>{abs(own.velocity.x), abs(own.velocity.y)}, {per_size.x, per_size.y},
              sqrt(laws.gravity * own.depth) * (per_size.x + per_size.y));
  if (laws.diffusive) {
    waves = waves + zero_unless(own.depth > constant<Value>(0), Value(laws.diffusion_rate));
  }
  // A fall less than the depth gives less than the speed of the waves.
  const Value lowest = min(min(beside(0).bed, beside(1).bed), min(beside(2).bed, beside(3).bed));
  if (!any(own.bed - lowest > own.depth && own.depth > dry_depth<Value>())) {
    return square(waves);
  }
  const auto drop_to = [&](const RasterCell<Value>& other) {
    return own.bed - other.bed - positive_part(other.depth - own.depth);
  };
  const Value drop = positive_part(max(max(drop_to(beside(0)), drop_to(beside(1))),
                                       max(drop_to(beside(2)), drop_to(beside(3)))));
  const Real per_shortest = max(per_size.x, per_size.y);
  const Value falling = zero_unless(
      own.depth > dry_depth<Value>(),
      squared_fall_speed(drop, Value(1 / per_shortest), resistance, Value(laws.gravity)) *
          square(per_shortest));
  return select(falling > square(waves), falling, square(waves));
}

}  // namespace thalweg::kernels::raster
