// The values that pointwise physics works on: a SIMD pack on a CPU, a scalar on a GPU.
#pragma once

#include <cfloat>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "portable/kokkos.hpp"

#ifndef THALWEG_DEVICE_FORM
#include "portable/pack.hpp"
#endif

namespace thalweg::kernels {

template <class Value>
struct ValueTraits {
  using Real = Value;
  using Bits = std::conditional_t<sizeof(Value) == 8, std::uint64_t, std::uint32_t>;
};

template <class Value>
using RealOf = typename ValueTraits<Value>::Real;

template <class Value>
inline constexpr int lanes_of = sizeof(Value) / sizeof(RealOf<Value>);  // NOLINT(bugprone-sizeof-*)

template <class Value>
inline constexpr bool is_single = sizeof(RealOf<Value>) == 4;

/// A constant in the value's own precision: a bare literal would drag a float into double.
template <class Value>
THALWEG_INLINE Value constant(double number) {
  return Value(static_cast<RealOf<Value>>(number));
}

/// The gap between 1 and the next number.
template <class Value>
THALWEG_INLINE Value epsilon() {
  return constant<Value>(is_single<Value> ? static_cast<double>(FLT_EPSILON) : DBL_EPSILON);
}

/// Guards a division: far below any depth or length, and far above underflow.
template <class Value>
THALWEG_INLINE Value tiny() {
  return constant<Value>(1e-30);
}

template <class To, class From>
THALWEG_INLINE To same_bits(const From& from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  __builtin_memcpy(static_cast<void*>(&to), &from, sizeof(To));
  return to;
}

template <class Real>
using IfScalar = std::enable_if_t<std::is_arithmetic_v<Real>, Real>;

template <class Real>
THALWEG_INLINE IfScalar<Real> select(bool condition, Real if_true, Real if_false) {
  return condition ? if_true : if_false;
}
template <class Real>
THALWEG_INLINE IfScalar<Real> min(Real a, Real b) {
  return b < a ? b : a;
}
template <class Real>
THALWEG_INLINE IfScalar<Real> max(Real a, Real b) {
  return b > a ? b : a;
}
THALWEG_INLINE bool any(bool condition) { return condition; }
THALWEG_INLINE bool all(bool condition) { return condition; }
THALWEG_INLINE double abs(double a) { return ::fabs(a); }
THALWEG_INLINE float abs(float a) { return ::fabsf(a); }
THALWEG_INLINE double sqrt(double a) { return ::sqrt(a); }
THALWEG_INLINE float sqrt(float a) { return ::sqrtf(a); }

THALWEG_INLINE double log(double a) { return ::log(a); }
THALWEG_INLINE float log(float a) { return ::logf(a); }
THALWEG_INLINE double exp(double a) { return ::exp(a); }
THALWEG_INLINE float exp(float a) { return ::expf(a); }

/// a b + c. A CPU's packs fuse only where the code says so, and not where the compiler likes. So a
/// short path and a general one round alike, and no cell's bits depend on the others in its pack.
template <class Factor, class Real>
THALWEG_INLINE IfScalar<Real> mul_add(Factor a, Real b, Real c) {
  return a * b + c;
}

template <class Real>
THALWEG_INLINE IfScalar<Real> lane(Real value, int /*number*/) {
  return value;
}

#ifdef THALWEG_DEVICE_FORM

template <class Real>
using Pack = Real;

#else

template <class Scalar>
struct ValueTraits<Pack<Scalar>> {
  using Real = Scalar;
  using Bits = xsimd::batch<typename ValueTraits<Scalar>::Bits>;
};

template <class Real>
THALWEG_INLINE Real lane(const Pack<Real>& value, int number) {
  return same_bits<Array<Real, lanes_of<Pack<Real>>>>(value)[number];
}

#endif

template <class Value>
using MaskOf = decltype(std::declval<Value>() < std::declval<Value>());

template <class Value>
THALWEG_INLINE Value positive_part(const Value& a) {
  return max(a, constant<Value>(0));
}

template <class Value>
THALWEG_INLINE Value clamp(const Value& a, const Value& lowest, const Value& highest) {
  return min(max(a, lowest), highest);
}

template <class Value>
THALWEG_INLINE Value zero_unless(const MaskOf<Value>& condition, const Value& a) {
  return select(condition, a, constant<Value>(0));
}

template <class Value>
THALWEG_INLINE Value square(const Value& a) {
  return a * a;
}

/// A pack from numbers that follow one another in memory.
template <class Value>
THALWEG_INLINE Value load_from(const RealOf<Value>* first) {
  if constexpr (lanes_of<Value> == 1) {
    return *first;
  } else {
    return Value::load(first);
  }
}

template <class Value>
THALWEG_INLINE void store_to(RealOf<Value>* first, const Value& value) {
  if constexpr (lanes_of<Value> == 1) {
    *first = value;
  } else {
    value.store(first);
  }
}

/// The value whose lanes are `of_lane(0)`, `of_lane(1)` and so on.
template <class Value, class OfLane>
THALWEG_INLINE Value from_lanes(const OfLane& of_lane) {
  Array<RealOf<Value>, lanes_of<Value>> numbers;
  for (int number = 0; number < lanes_of<Value>; ++number) {
    numbers[number] = of_lane(number);
  }
  return same_bits<Value>(numbers);
}

template <class Value, std::size_t Count>
THALWEG_INLINE Array<Value, Count> zeros() {
  Array<Value, Count> values;
  THALWEG_UNROLL
  for (std::size_t number = 0; number < Count; ++number) {
    values[number] = constant<Value>(0);
  }
  return values;
}

template <class Value, std::size_t Count>
THALWEG_INLINE Array<Value, Count> select_each(const MaskOf<Value>& condition,
                                               const Array<Value, Count>& if_true,
                                               Array<Value, Count> if_false) {
  THALWEG_UNROLL
  for (std::size_t number = 0; number < Count; ++number) {
    if_false[number] = select(condition, if_true[number], if_false[number]);
  }
  return if_false;
}

template <class Value>
THALWEG_INLINE RealOf<Value> least_lane(const Value& value) {
  RealOf<Value> result = lane(value, 0);
  THALWEG_UNROLL
  for (int number = 1; number < lanes_of<Value>; ++number) {
    result = min(result, lane(value, number));
  }
  return result;
}

template <class Value>
THALWEG_INLINE RealOf<Value> sum_of_lanes(const Value& value) {
  if constexpr (lanes_of<Value> == 1) {
    return value;
  } else {
#if XSIMD_VERSION_MAJOR >= 9
    return reduce_add(value.batch);
#else
    return hadd(value.batch);
#endif
  }
}

/// The greatest power of two that is not above `a`, which is positive.
template <class Value>
THALWEG_INLINE Value power_of_two_below(const Value& a) {
  using Bits = typename ValueTraits<Value>::Bits;
  return same_bits<Value>(
      static_cast<Bits>(same_bits<Bits>(a) & same_bits<Bits>(constant<Value>(HUGE_VAL))));
}

template <class Value, std::size_t Count>
THALWEG_INLINE Value least(const Array<Value, Count>& values) {
  static_assert(Count == 3 || Count == 4);
  return min(min(values[0], values[1]), min(values[2], values[Count - 1]));
}

template <class Value, std::size_t Count>
THALWEG_INLINE Value greatest(const Array<Value, Count>& values) {
  static_assert(Count == 3 || Count == 4);
  return max(max(values[0], values[1]), max(values[2], values[Count - 1]));
}

/// a^(-1/3) for a > 0, to a few units in the last place, with neither division nor table.
template <class Value>
THALWEG_INLINE Value inverse_cube_root(const Value& a) {
  // A number's bits are nearly its logarithm. They are scaled as the mantissa of a number near
  // 2^mantissa_bits, because SIMD units cannot divide integers. The guess is within 4%.
  using Bits = typename ValueTraits<Value>::Bits;
  constexpr int shift = is_single<Value> ? 9 : 12;
  constexpr double view = is_single<Value> ? 0x1p23 : 0x1p52;
  constexpr double bias = (is_single<Value> ? 127 : 1023) - 0.0495;
  constexpr double offset = 4.0 / 3 * (view + bias * view / (1 << shift));
  const Bits raised = (same_bits<Bits>(a) >> shift) | same_bits<Bits>(constant<Value>(view));
  const Value scaled =
      mul_add(same_bits<Value>(raised), constant<Value>(-1.0 / 3), constant<Value>(offset));
  auto root = same_bits<Value>(static_cast<Bits>(same_bits<Bits>(scaled) << shift));

  // Two steps of the series for (1 - error)^(-1/3); each raises the error to its fourth power.
  THALWEG_UNROLL
  for (int step = 0; step < 2; ++step) {
    const Value error = mul_add(-(a * root), root * root, constant<Value>(1));
    const Value series = mul_add(error, constant<Value>(14.0 / 81), constant<Value>(2.0 / 9));
    root = mul_add(root * error, mul_add(error, series, constant<Value>(1.0 / 3)), root);
  }
  return root;
}

template <class Value>
struct Vector {
  Value x;
  Value y;

  friend THALWEG_INLINE Vector operator+(const Vector& a, const Vector& b) {
    return {a.x + b.x, a.y + b.y};
  }
  friend THALWEG_INLINE Vector operator-(const Vector& a, const Vector& b) {
    return {a.x - b.x, a.y - b.y};
  }
  friend THALWEG_INLINE Vector operator*(const Value& factor, const Vector& a) {
    return {factor * a.x, factor * a.y};
  }
  friend THALWEG_INLINE Value dot(const Vector& a, const Vector& b) {
    return mul_add(a.x, b.x, a.y * b.y);
  }
  friend THALWEG_INLINE Value cross(const Vector& a, const Vector& b) {
    return mul_add(-a.y, b.x, a.x * b.y);
  }
  friend THALWEG_INLINE Vector mul_add(const Value& factor, const Vector& a, const Vector& b) {
    return {mul_add(factor, a.x, b.x), mul_add(factor, a.y, b.y)};
  }
  /// a . b + c
  friend THALWEG_INLINE Value dot_add(const Vector& a, const Vector& b, const Value& c) {
    return mul_add(a.x, b.x, mul_add(a.y, b.y, c));
  }
  static THALWEG_INLINE Vector zero() { return {constant<Value>(0), constant<Value>(0)}; }
};

template <class Value>
THALWEG_INLINE Vector<Value> zero_unless(const MaskOf<Value>& condition, const Vector<Value>& a) {
  return {zero_unless(condition, a.x), zero_unless(condition, a.y)};
}

}  // namespace thalweg::kernels
