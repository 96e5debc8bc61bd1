// Approximate Riemann solvers, in the frame of a face whose normal points from left to right.
#pragma once

#include "physics/water.hpp"
#include "thalweg/model.hpp"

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
/// With `BothWet` the caller knows that neither side is dry.
template <bool BothWet = false, class Value>
THALWEG_INLINE FaceFlux<Value> hllc(const FaceState<Value>& left, const FaceState<Value>& right,
                                    const Value& gravity) {
  const Value zero = constant<Value>(0);
  const Value c_left = sqrt(gravity * left.h);
  const Value c_right = sqrt(gravity * right.h);
  // The Riemann invariants are the speeds of fronts on a dry bed. u* - c* and u* + c* lie a quarter
  // of the way from each to the other.
  const Value forward = mul_add(2.0F, c_left, left.u);
  const Value backward = mul_add(-2.0F, c_right, right.u);
  Value slowest = min(left.u - c_left, mul_add(0.25F, forward - backward, backward));
  Value fastest = max(right.u + c_right, mul_add(-0.25F, forward - backward, forward));
  if constexpr (!BothWet) {
    slowest = select(left.h > dry_depth<Value>(), slowest, backward);
    fastest = select(right.h > dry_depth<Value>(), fastest, forward);
  }

  // With the speeds cut off at zero, Eq. 18 covers the two supercritical cases too.
  const Value s_left = min(slowest, zero);
  const Value s_right = max(fastest, zero);
  const Value weight = s_left / (BothWet ? s_right - s_left : max(s_right - s_left, tiny<Value>()));
  const Value q_left = left.h * left.u;
  const Value q_right = right.h * right.u;
  const Value h_jump = right.h - left.h;
  const Value q_jump = q_right - q_left;
  const Value pressure_jump = 0.5F * gravity * (left.h + right.h) * h_jump;
  const Value momentum_jump = q_right * right.u - q_left * left.u + pressure_jump;

  const Value volume = mul_add(weight, mul_add(s_right, h_jump, -q_jump), q_left);
  const Value normal = mul_add(weight, mul_add(s_right, q_jump, -momentum_jump), q_left * left.u);
  // The contact wave of Eq. 21 moves the way the water does.
  const Value tangential = volume * select(volume > zero, left.v, right.v);
  return {volume, normal, normal - pressure_jump, tangential, max(s_right, -s_left)};
}

/// Harten and Hyman's entropy fix: the part of a wave's speed that goes to the left. A rarefaction
/// that spans the face is split in two, so that it does not stand there as a false jump.
template <class Value>
THALWEG_INLINE Value leftward_speed(const Value& speed, const Value& on_left,
                                    const Value& on_right) {
  const Value zero = constant<Value>(0);
  const Value spread = max(max(speed - on_left, on_right - speed), tiny<Value>());
  const Value spreading = square(positive_part(spread - abs(speed))) / (4.0F * spread);
  // It fades as either side nears critical flow. A weir holds its flow just there.
  return min(speed, zero) - min(spreading, positive_part(min(-on_left, on_right)));
}

/// Roe's (1981) mean of two states, and the strengths of the two gravity waves between them.
template <class Value>
struct RoeAverage {
  Value c_left, c_right;
  Value u, v;
  Value squared_c, c;
  Value mean_depth;  ///< The geometric mean.
  Value h_jump;
  Value first_strength, last_strength;

  THALWEG_INLINE RoeAverage(const FaceState<Value>& left, const FaceState<Value>& right,
                            const Value& gravity)
      : c_left(sqrt(gravity * left.h)),
        c_right(sqrt(gravity * right.h)),
        squared_c(0.5F * gravity * (left.h + right.h)),
        c(sqrt(squared_c)),
        mean_depth(c_left * c_right / gravity),
        h_jump(right.h - left.h) {
    const Value weight = c_right / max(c_left + c_right, tiny<Value>());
    u = mul_add(weight, right.u - left.u, left.u);
    v = mul_add(weight, right.v - left.v, left.v);
    const Value u_part = mean_depth * (right.u - left.u) / max(c, tiny<Value>());
    first_strength = 0.5F * (h_jump - u_part);
    last_strength = 0.5F * (h_jump + u_part);
  }

  THALWEG_INLINE Value fastest(const FaceState<Value>& left, const FaceState<Value>& right) const {
    return max(abs(u) + c, max(abs(left.u) + c_left, abs(right.u) + c_right));
  }
};

/// Roe (1981), as the left flux plus the waves that move left. Where its linear waves would leave
/// no water between them, as in a strong rarefaction or at a dry bed, HLLC takes over.
template <class Value>
THALWEG_INLINE FaceFlux<Value> roe(const FaceState<Value>& left, const FaceState<Value>& right,
                                   const Value& gravity) {
  const RoeAverage<Value> mean(left, right, gravity);
  const Value u = mean.u;
  const Value c = mean.c;
  const Value first =
      mean.first_strength * leftward_speed(u - c, left.u - mean.c_left, right.u - mean.c_right);
  const Value last =
      mean.last_strength * leftward_speed(u + c, left.u + mean.c_left, right.u + mean.c_right);
  const Value shear = mean.mean_depth * (right.v - left.v) * min(u, constant<Value>(0));
  const Value q_left = left.h * left.u;
  const Value normal = mul_add(last, u + c, mul_add(first, u - c, q_left * left.u));
  const FaceFlux<Value> flux{q_left + first + last, normal, normal - mean.squared_c * mean.h_jump,
                             q_left * left.v + (first + last) * mean.v + shear,
                             mean.fastest(left, right)};

  const auto fails = min(min(left.h, right.h), left.h + mean.first_strength) <= dry_depth<Value>();
  if (!any(fails)) {
    return flux;
  }
  const FaceFlux<Value> other = hllc(left, right, gravity);
  return {select(fails, other.volume, flux.volume),
          select(fails, other.normal_left, flux.normal_left),
          select(fails, other.normal_right, flux.normal_right),
          select(fails, other.tangential, flux.tangential), select(fails, other.speed, flux.speed)};
}

template <Flux Solver, bool BothWet, class Value>
THALWEG_INLINE FaceFlux<Value> riemann_flux(const FaceState<Value>& left,
                                            const FaceState<Value>& right, const Value& gravity) {
  if constexpr (Solver == Flux::roe) {
    return roe(left, right, gravity);
  } else {
    return hllc<BothWet>(left, right, gravity);
  }
}

}  // namespace thalweg::kernels
