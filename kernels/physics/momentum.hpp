// What the update of a cell does to its velocity, on any grid.
#pragma once

#include "physics/water.hpp"
#include "thalweg/model.hpp"

namespace thalweg::kernels {

/// Wind and the Earth's rotation.
template <class Real>
struct BodyForces {
  Real coriolis;
  Vector<Real> wind_stress;
  bool any_force;

  explicit BodyForces(const Physics& physics)
      : coriolis(static_cast<Real>(physics.coriolis)),
        wind_stress{static_cast<Real>(physics.wind_stress.x),
                    static_cast<Real>(physics.wind_stress.y)},
        any_force(physics.windy() || physics.coriolis != 0) {}

  THALWEG_INLINE bool present() const { return any_force; }

  /// m/s2. Below a centimetre of water the wind's stress fades, or films would race.
  template <class Value>
  THALWEG_INLINE Vector<Value> acceleration(const Value& depth,
                                            const Vector<Value>& velocity) const {
    const Value per_depth = 1.0F / max(depth, constant<Value>(0.01));
    return {Value(coriolis) * velocity.y + Value(wind_stress.x) * per_depth,
            Value(wind_stress.y) * per_depth - Value(coriolis) * velocity.x};
  }
};

/// The velocity after the depth has lost `loss`, m, and the momentum `impulse`, m2/s. Momentum is
/// conserved, except that a cell which loses over half of its water keeps the inertia of half: the
/// small rest would otherwise take up the truncation error of the whole.
template <class Value>
THALWEG_INLINE Vector<Value> velocity_after(const Value& depth, const Vector<Value>& velocity,
                                            const Value& loss, const Vector<Value>& impulse) {
  const Value inertia = max(max(depth - loss, 0.5F * depth), dry_depth<Value>());
  return mul_add(1.0F / inertia, mul_add(loss, velocity, Vector<Value>{-impulse.x, -impulse.y}),
                 velocity);
}

/// The square of the speed that water gains in falling `drop` over `distance`, if friction lets it.
/// A film at rest on a slope has slow waves, and would be given a step in which it ran away.
template <class Value>
THALWEG_INLINE Value squared_fall_speed(const Value& drop, const Value& distance,
                                        const Value& resistance, const Value& gravity) {
  return gravity * drop / max(resistance * distance, constant<Value>(1));
}

}  // namespace thalweg::kernels
