// The overdraft rule, for all schemes: a cell that would give more in a step than it holds scales
// its outflows by one factor, as if those faces closed when it ran dry. The cells beyond get just
// what it gives, so volume is conserved and no depth becomes negative.
#pragma once

#include "physics/water.hpp"

namespace thalweg::kernels {

/// What a cell can give of the `amount` that it holds. Some `units` in the last place stay, so that
/// the round-off in the sum of its fluxes cannot overdraw it.
template <class Value>
THALWEG_INLINE Value available(const Value& amount, float units = 8) {
  return (1.0F - units * epsilon<Value>()) * amount;
}

/// The same of a depth, over `divisor`. A mere trace gives nothing.
template <class Value>
THALWEG_INLINE Value available_over(const Value& depth, const Value& divisor, float units = 8) {
  return zero_unless(depth > trace_depth<Value>(), available(depth, units) / divisor);
}

/// The factor, for outflows that come to `demand`.
template <class Real>
THALWEG_INLINE Real affordable_share(Real demand, Real supply) {
  return demand > supply ? supply / demand : 1;
}

/// The share of a flux's momentum that is left when its volume is cut from `wanted` to `budget`. A
/// volume that is round-off beside the waves' `scale` must not take the pressure with it.
template <class Value>
THALWEG_INLINE Value granted_share(const Value& wanted, const Value& budget, const Value& scale) {
  const Value slack = 1e-4F * scale + tiny<Value>();
  return select(wanted > budget, (budget + slack) / (wanted + slack), constant<Value>(1));
}

}  // namespace thalweg::kernels
