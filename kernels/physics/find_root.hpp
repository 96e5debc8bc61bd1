// A bracketing root finder for monotone functions, for host and device.
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

/// Where `surplus`, which falls as its argument rises, is zero; or 0 if it is negative there.
/// Illinois false position from `guess`. It calls `surplus` in one place: a GPU inlines each.
#ifdef __NVCC__
#pragma nv_exec_check_disable  // The host calls it too, with functions of its own.
#endif
template <class Surplus>
THALWEG_INLINE double find_root(const Surplus& surplus, double guess) {
  double near = guess;
  double near_value = 0;
  double far = guess;
  double far_value = 0;
  double next = guess;
  double width = 1e-3 * guess + 1e-9;
  bool bracketed = false;
  for (int step = 0; step < 200; ++step) {
    const double value = surplus(next);
    // By their signs, since the product of two tiny values would underflow.
    const bool crossed = step > 0 && (value < 0) != (near_value < 0);
    bracketed = bracketed || crossed;
    const bool close = bracketed && abs(next - near) < 1e-12 * next;
    if (value == 0 || (close && (crossed || 2 * abs(value) < abs(near_value)))) {
      return next;
    }
    far = crossed ? near : far;
    far_value = crossed ? near_value : far_value / 2;
    near = next;
    near_value = value;
    if (bracketed) {
      // Every sixth step halves the bracket, in case the surplus has a jump or a very steep side.
      const double share = near_value / (near_value - far_value);
      next = near + (step % 6 == 5 || !(share > 0 && share < 1) ? 0.5 : share) * (far - near);
    } else {
      next = positive_part(near + (value > 0 ? width : -width));
      width *= 8;
    }
    if (next == near || width > 1e12) {
      break;
    }
  }
  return near;
}

}  // namespace thalweg::kernels
