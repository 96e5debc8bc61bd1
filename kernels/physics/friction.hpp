// Bed friction, du/dt = -resistance |u| u.
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

/// 1/m, from `roughness` = g n^2 and a depth above zero.
template <class Value>
THALWEG_INLINE Value manning_resistance(const Value& roughness, const Value& depth) {
  return roughness * square(square(inverse_cube_root(depth)));
}

/// The share of `speed` that is left after `step` seconds. Implicit in the velocity and explicit in
/// the depth, as Huang, Zhang and Pei (2013), Eq. 22; but solved exactly, since their Eq. 23 makes
/// a steady flow depend on the step.
template <class Value>
THALWEG_INLINE Value friction_factor(const Value& resistance, const Value& speed,
                                     const Value& step) {
  return 1.0F / (0.5F + sqrt(0.25F + step * resistance * speed));
}

}  // namespace thalweg::kernels
