// Infiltration by Green and Ampt (1911): f = K (1 + suction / F), where F is the depth soaked in.
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

/// The depth that the ground can take in one step, m, with the rate at the middle of the step.
/// `steady` is K times the step, `soaked` is F, and `suction` the head at the wetting front times
/// the moisture deficit.
template <class Value>
THALWEG_INLINE Value infiltration_capacity(const Value& steady, const Value& soaked,
                                           const Value& suction) {
  const Value half = soaked + 0.5F * steady;
  const Value drive = 2.0F * steady * suction;
  return steady + drive / max(half + sqrt(square(half) + drive), tiny<Value>());
}

}  // namespace thalweg::kernels
