// Bed friction, du/dt = -resistance |u| u.
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

/// 1/m, for a depth above zero. `roughness` is g n^2 for Manning's law, and else the drag
/// coefficient.
template <class Value>
THALWEG_INLINE Value resistance_of(bool manning, const Value& roughness, const Value& depth) {
  const Value root = inverse_cube_root(depth);
  return (manning ? roughness * root : roughness) * (root * square(root));
}

/// Haaland's drag coefficient: Begnudelli and Sanders (2006), Eq. 3, with natural logarithms. It
/// is for turbulent flow and has a pole near rest, so the Reynolds number is taken as 500 at least.
template <class Value>
THALWEG_APART Value haaland_drag(Value roughness_height, Value depth, Value speed) {
  const Value per_viscosity = constant<Value>(1e6);  // s/m2
  const Value reynolds = max(speed * depth * per_viscosity, constant<Value>(500));
  const Value relative = max(roughness_height / depth, tiny<Value>());
  const Value rough = exp(constant<Value>(1.11) * log(relative * constant<Value>(1 / 14.8)));
  return select(relative < constant<Value>(0.2),
                constant<Value>(0.2044) / square(log(constant<Value>(1.72) / reynolds + rough)),
                constant<Value>(0.0156) / inverse_cube_root(relative));
}

/// The share of `speed` that is left after `step` seconds. Implicit in the velocity and explicit in
/// the depth, as Huang, Zhang and Pei (2013), Eq. 22; but solved exactly, since their Eq. 23 makes
/// a steady flow depend on the step.
template <class Value>
THALWEG_INLINE Value friction_factor(const Value& resistance, const Value& speed,
                                     const Value& step) {
  return 1.0F / (0.5F + sqrt(mul_add(step * resistance, speed, constant<Value>(0.25))));
}

}  // namespace thalweg::kernels
