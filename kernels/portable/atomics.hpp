// Numbers that several threads of one launch store and read.
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

// Kokkos 3.4 has no relaxed atomics. In PTX, a volatile access is one.

template <class Number>
THALWEG_INLINE Number load_relaxed(const Number& number) {
#ifdef __CUDA_ARCH__
  return *static_cast<const volatile Number*>(&number);
#else
  Number value;
  __atomic_load(&number, &value, __ATOMIC_RELAXED);
  return value;
#endif
}

template <class Number>
THALWEG_INLINE void store_relaxed(Number& number, Number value) {
#ifdef __CUDA_ARCH__
  *static_cast<volatile Number*>(&number) = value;
#else
  __atomic_store(&number, &value, __ATOMIC_RELAXED);
#endif
}

/// For numbers that are not negative, whose bits are in the same order as they are. A GPU has an
/// atomic minimum for integers alone, and Kokkos 4 starts that of others with a plain load.
template <class Real>
THALWEG_INLINE void lower_atomically(Real& number, Real bound) {
  using Bits = std::conditional_t<sizeof(Real) == sizeof(unsigned), unsigned, unsigned long long>;
  Kokkos::atomic_fetch_min(reinterpret_cast<Bits*>(&number), same_bits<Bits>(bound));
}

}  // namespace thalweg::kernels
