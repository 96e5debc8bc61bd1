// Approximate Riemann solvers, in the frame of a face whose normal points from left to right.
#pragma once

#include "physics/water.hpp"

namespace thalweg::kernels {

template <class Value>
struct FaceState {
  Value h;  ///< Depth, m.
  Value u;  ///< Normal velocity, m/s.
  Value v;  ///< Tangential velocity, m/s.
};

/// Per unit length of face. Each side's normal momentum flux is given less that side's own
/// hydrostatic pressure g h^2 / 2, so that at rest all of these are zero, not large and equal.
template <class Value>
struct FaceFlux {
  Value volume;        ///< m2/s
  Value normal_left;   ///< m3/s2
  Value normal_right;  ///< m3/s2
  Value tangential;    ///< m3/s2
  Value speed;         ///< Of the fastest wave, m/s.
};

/// HLLC with two-rarefaction and dry-bed wave speeds: Huang, Zhang and Pei (2013), Eq. 16 to 20.
template <class Value>
THALWEG_INLINE FaceFlux<Value> hllc(const FaceState<Value>& left, const FaceState<Value>& right,
                                    const Value& gravity) {
  const Value zero = constant<Value>(0);
  const Value c_left = sqrt(gravity * left.h);
  const Value c_right = sqrt(gravity * right.h);
  const Value u_star = 0.5F * (left.u + right.u) + (c_left - c_right);
  const Value c_star = 0.5F * (c_left + c_right) + 0.25F * (left.u - right.u);
  const Value slowest = select(left.h > dry_depth<Value>(), min(left.u - c_left, u_star - c_star),
                               right.u - 2.0F * c_right);
  const Value fastest = select(right.h > dry_depth<Value>(),
                               max(right.u + c_right, u_star + c_star), left.u + 2.0F * c_left);

  // With the speeds cut off at zero, Eq. 18 covers the two supercritical cases too.
  const Value s_left = min(slowest, zero);
  const Value s_right = max(fastest, zero);
  const Value weight = s_left / max(s_right - s_left, tiny<Value>());
  const Value q_left = left.h * left.u;
  const Value q_right = right.h * right.u;
  const Value h_jump = right.h - left.h;
  const Value q_jump = q_right - q_left;
  const Value pressure_jump = 0.5F * gravity * (left.h + right.h) * h_jump;
  const Value momentum_jump = q_right * right.u - q_left * left.u + pressure_jump;

  const Value volume = q_left + weight * (s_right * h_jump - q_jump);
  const Value normal = q_left * left.u + weight * (s_right * q_jump - momentum_jump);
  // The contact wave of Eq. 21 moves the way the water does.
  const Value tangential = volume * select(volume > zero, left.v, right.v);
  return {volume, normal, normal - pressure_jump, tangential, max(s_right, -s_left)};
}

}  // namespace thalweg::kernels
