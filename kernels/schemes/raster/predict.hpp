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
struct Prediction {
  Value depth;
  Vector<Value> velocity;
  Array<RasterCell<Value>, 2> profiles;  ///< Towards the east and towards the north.
  Value celerity;                        ///< At the start of the step, m/s.
  /// The most that may leave by a side is this times its outflow_weight(). So the cell cannot be
  /// overdrawn, and no face need know of another. In flow that the step resolves, no limit is met.
  Value allowance;

  /// m2/s, at a side whose outward normal is `sign` times that of `state`.
  THALWEG_INLINE Value outflow_weight(const FaceState<Value>& state, float sign) const {
    return state.h * positive_part(celerity + sign * state.u);
  }

  /// At the side that lies `sign` (1 or -1) along `axis`, with the velocity along that axis first.
  THALWEG_INLINE FaceState<Value> at_side(int axis, float sign) const {
    const RasterCell<Value>& change = profiles[axis];
    const Vector<Value> flow = velocity + constant<Value>(sign) * change.velocity;
    return {positive_part(depth + sign * change.depth), axis == 0 ? flow.x : flow.y,
            axis == 0 ? flow.y : flow.x};
  }
};

/// Begnudelli and Sanders (2006), Eq. 23 to 25, but for friction. Takes the profiles of `cell`.
template <class Real, class Value>
THALWEG_INLINE void advance_half_step(const RasterCell<Value>& own, Prediction<Value>& cell,
                                      const Laws<Real>& laws, const Vector<Real>& per_size,
                                      const Value& step) {
  const Value gravity = laws.gravity;
  const Value per_x = 2 * per_size.x;
  const Value per_y = 2 * per_size.y;
  RasterCell<Value>& east = cell.profiles[0];
  RasterCell<Value>& north = cell.profiles[1];
  const Value kept = shear_damping(per_x * east.velocity.y - per_y * north.velocity.x,
                                   Value(per_size.x * per_size.y), gravity * own.depth);
  east.velocity = kept * east.velocity;
  north.velocity = kept * north.velocity;

  const Vector<Value> crossing{per_x * own.velocity.x, per_y * own.velocity.y};
  const Value fall = crossing.x * east.depth + crossing.y * north.depth +
                     own.depth * (per_x * east.velocity.x + per_y * north.velocity.y);
  Vector<Value> slowing =
      crossing.x * east.velocity + crossing.y * north.velocity +
      gravity * Vector<Value>{per_x * (east.bed + east.depth), per_y * (north.bed + north.depth)};
  if (laws.forces.present()) {
    slowing = slowing - zero_unless(own.depth > dry_depth<Value>(),
                                    laws.forces.acceleration(own.depth, own.velocity));
  }
  cell.depth = positive_part(own.depth - 0.5F * step * fall);
  cell.velocity = own.velocity - (0.5F * step) * slowing;
}

template <class Real, class Value>
THALWEG_INLINE Value allowance_of(const Value& start_depth, const Prediction<Value>& cell,
                                  const Vector<Real>& per_size, const Value& step) {
  const auto along = [&](int axis) {
    return cell.outflow_weight(cell.at_side(axis, -1), -1) +
           cell.outflow_weight(cell.at_side(axis, 1), 1);
  };
  const Value total = per_size.x * along(0) + per_size.y * along(1);
  return available_over(start_depth, step * total + tiny<Value>(), 16);
}

/// The square of the inverse of a cell's stable step. It passes on a NaN. `beside(side)` is the
/// cell beyond a side.
template <class Real, class Value, class Beside>
THALWEG_INLINE Value squared_rate(const RasterCell<Value>& own, const Beside& beside,
                                  const Value& resistance, const Laws<Real>& laws,
                                  const Vector<Real>& per_size) {
  const Value waves = abs(own.velocity.x) * per_size.x + abs(own.velocity.y) * per_size.y +
                      sqrt(laws.gravity * own.depth) * (per_size.x + per_size.y) +
                      zero_unless(own.depth > constant<Value>(0), Value(laws.diffusion_rate));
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
