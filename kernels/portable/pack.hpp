// A CPU's SIMD pack: an xsimd batch, behind the few operations that the physics uses.
#pragma once

#include <xsimd/xsimd.hpp>

namespace thalweg::kernels {

template <class Real>
struct PackMask {
  xsimd::batch_bool<Real> batch;

  friend PackMask operator&&(const PackMask& a, const PackMask& b) { return {a.batch && b.batch}; }
  friend PackMask operator||(const PackMask& a, const PackMask& b) { return {a.batch || b.batch}; }
  friend PackMask operator!(const PackMask& a) { return {~a.batch}; }
#if defined(__AVX2__) && !defined(__AVX512F__)
  // xsimd's test instruction takes three times as long on some processors.
  // NOLINTBEGIN(portability-simd-intrinsics)
  int bits() const {
    if constexpr (sizeof(Real) == 4) {
      return _mm256_movemask_ps(batch);
    } else {
      return _mm256_movemask_pd(batch);
    }
  }
  // NOLINTEND(portability-simd-intrinsics)
  friend bool any(const PackMask& a) { return a.bits() != 0; }
  friend bool all(const PackMask& a) { return a.bits() == (1 << xsimd::batch<Real>::size) - 1; }
#else
  friend bool any(const PackMask& a) { return xsimd::any(a.batch); }
  friend bool all(const PackMask& a) { return xsimd::all(a.batch); }
#endif
};

template <class Real>
struct Pack {
  using Batch = xsimd::batch<Real>;
  using Mask = PackMask<Real>;
  /// Unlike the intrinsics' type, it may alias only Real, so a store does not make the compiler
  /// load every pointer and index again.
  using InMemory [[gnu::vector_size(sizeof(Batch)), gnu::aligned(sizeof(Real))]] = Real;

  /// Mutable because GCC 12 keeps a const struct in memory, and copies it there piece by piece,
  /// unless it has such a member.
  mutable Batch batch;

  Pack() = default;
  Pack(Real number) : batch(number) {}  // NOLINT(*-explicit-*): as a number is in a formula.
  explicit Pack(const Batch& lanes) : batch(lanes) {}

  static Pack load(const Real* first) { return Pack(Batch::load_unaligned(first)); }
  void store(Real* first) const { *reinterpret_cast<InMemory*>(first) = batch.data; }

  friend Pack operator+(const Pack& a, const Pack& b) { return Pack(a.batch.data + b.batch.data); }
  friend Pack operator-(const Pack& a, const Pack& b) { return Pack(a.batch.data - b.batch.data); }
  friend Pack operator*(const Pack& a, const Pack& b) { return Pack(a.batch.data * b.batch.data); }
  friend Pack operator/(const Pack& a, const Pack& b) { return Pack(a.batch.data / b.batch.data); }
  friend Pack operator-(const Pack& a) { return Pack(-a.batch.data); }
  friend Mask operator<(const Pack& a, const Pack& b) { return {a.batch < b.batch}; }
  friend Mask operator>(const Pack& a, const Pack& b) { return {a.batch > b.batch}; }
  friend Mask operator<=(const Pack& a, const Pack& b) { return {a.batch <= b.batch}; }
  friend Mask operator>=(const Pack& a, const Pack& b) { return {a.batch >= b.batch}; }
  friend Mask operator==(const Pack& a, const Pack& b) { return {a.batch == b.batch}; }
  friend Mask operator!=(const Pack& a, const Pack& b) { return {a.batch != b.batch}; }
  friend Pack min(const Pack& a, const Pack& b) { return Pack(xsimd::min(a.batch, b.batch)); }
  friend Pack max(const Pack& a, const Pack& b) { return Pack(xsimd::max(a.batch, b.batch)); }
  friend Pack abs(const Pack& a) { return Pack(xsimd::abs(a.batch)); }
  friend Pack log(const Pack& a) { return Pack(xsimd::log(a.batch)); }
  friend Pack exp(const Pack& a) { return Pack(xsimd::exp(a.batch)); }

  friend Pack mul_add(const Pack& a, const Pack& b, const Pack& c) {
#ifdef __AVX512F__
    // xsimd 8 would not fuse these.
    if constexpr (sizeof(Real) == 4) {
      return Pack(_mm512_fmadd_ps(a.batch, b.batch, c.batch));  // NOLINT(portability-simd-*)
    } else {
      return Pack(_mm512_fmadd_pd(a.batch, b.batch, c.batch));  // NOLINT(portability-simd-*)
    }
#else
    return Pack(xsimd::fma(a.batch, b.batch, c.batch));
#endif
  }

  friend Pack sqrt(const Pack& a) {
#ifdef __AVX512F__
    // The divider takes 30 cycles for a root and can do nothing else meanwhile. This takes 5, from
    // a 14-bit guess and the series of (1 - error)^(-1/2), and is right to a unit in the last
    // place.
    if constexpr (sizeof(Real) == 8) {
      // NOLINTNEXTLINE(portability-simd-intrinsics)
      const Pack guess(_mm512_maskz_rsqrt14_pd((a > 0).batch, a.batch));
      const Pack root = a * guess;
      const Pack error = mul_add(-root, guess, 1);
      return mul_add(root * error, mul_add(error, mul_add(error, Pack(0.3125), 0.375), 0.5), root);
    }
#endif
    return Pack(xsimd::sqrt(a.batch));
  }

#if defined(__AVX2__) && !defined(__AVX512F__) && !defined(__clang__)
  // GCC 12 tests a mask a second time before each blend, which lengthens every chain of selections.
  friend Pack select(const Mask& condition, const Pack& if_true, const Pack& if_false) {
    typename Batch::register_type result;
    if constexpr (sizeof(Real) == 4) {
      asm("vblendvps %3, %2, %1, %0"
          : "=x"(result)
          : "x"(if_false.batch.data), "xm"(if_true.batch.data), "x"(condition.batch.data));
    } else {
      asm("vblendvpd %3, %2, %1, %0"
          : "=x"(result)
          : "x"(if_false.batch.data), "xm"(if_true.batch.data), "x"(condition.batch.data));
    }
    return Pack(result);
  }

  friend Pack zero_unless(const Mask& condition, const Pack& a) {
    return Pack(a.batch & Batch(condition.batch.data));
  }
#else
  friend Pack select(const Mask& condition, const Pack& if_true, const Pack& if_false) {
    return Pack(xsimd::select(condition.batch, if_true.batch, if_false.batch));
  }
#endif
};

}  // namespace thalweg::kernels
