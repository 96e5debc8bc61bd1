#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

/// The depth that the ground can take in one step, m, by Green and Ampt (1911): the rate is
/// K (1 + pull / soaked), taken at the middle of the step. `steady` is K times the step, `soaked`
/// the depth taken so far, and `pull` the head at the wetting front times the moisture deficit.
/// Without a pull the rate is constant.
template <class Value>
THALWEG_INLINE Value infiltration_capacity(const Value& steady, const Value& soaked,
                                           const Value& pull) {
  const Value half = soaked + 0.5F * steady;
  const Value drive = 2.0F * steady * pull;
  return steady + drive / max(half + sqrt(square(half) + drive), tiny<Value>());
}

}  // namespace thalweg::kernels
