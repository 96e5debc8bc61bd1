// Moves records of four numbers between memory and four packs. Whole-record loads and shuffles are
// several times faster than gather instructions, and a record is one memory sector on a GPU.
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

template <class Real>
struct alignas(4 * sizeof(Real)) Record {
  Array<Real, 4> numbers;
};

/// `record_of(lane)` is a reference to that lane's record.
template <class Value, class Locate>
THALWEG_INLINE Array<Value, 4> load_records(const Locate& record_of);

template <class Value, class Locate>
THALWEG_INLINE void store_records(const Locate& record_of, const Array<Value, 4>& values);

#if !defined(THALWEG_DEVICE_FORM) && defined(__AVX__)

namespace shuffle {

// Shuffles work within 128-bit segments, so a register is loaded and stored segment by segment.
// NOLINTBEGIN(portability-simd-intrinsics)
#ifdef __AVX512F__
using Register = __m512;
using DoubleRegister = __m512d;
template <class Locate>
THALWEG_INLINE Register load(const Locate& segment) {
  Register whole = _mm512_castps128_ps512(_mm_load_ps(segment(0)));
  whole = _mm512_insertf32x4(whole, _mm_load_ps(segment(1)), 1);
  whole = _mm512_insertf32x4(whole, _mm_load_ps(segment(2)), 2);
  return _mm512_insertf32x4(whole, _mm_load_ps(segment(3)), 3);
}
template <class Locate>
THALWEG_INLINE void store(const Locate& segment, Register whole) {
  _mm_store_ps(segment(0), _mm512_castps512_ps128(whole));
  _mm_store_ps(segment(1), _mm512_extractf32x4_ps(whole, 1));
  _mm_store_ps(segment(2), _mm512_extractf32x4_ps(whole, 2));
  _mm_store_ps(segment(3), _mm512_extractf32x4_ps(whole, 3));
}
THALWEG_INLINE Register low(Register a, Register b) { return _mm512_unpacklo_ps(a, b); }
THALWEG_INLINE Register high(Register a, Register b) { return _mm512_unpackhi_ps(a, b); }
THALWEG_INLINE DoubleRegister low(__m512d a, __m512d b) { return _mm512_unpacklo_pd(a, b); }
THALWEG_INLINE DoubleRegister high(__m512d a, __m512d b) { return _mm512_unpackhi_pd(a, b); }
#else
using Register = __m256;
using DoubleRegister = __m256d;
template <class Locate>
THALWEG_INLINE Register load(const Locate& segment) {
  const Register first = _mm256_castps128_ps256(_mm_load_ps(segment(0)));
  return _mm256_insertf128_ps(first, _mm_load_ps(segment(1)), 1);
}
template <class Locate>
THALWEG_INLINE void store(const Locate& segment, Register whole) {
  _mm_store_ps(segment(0), _mm256_castps256_ps128(whole));
  _mm_store_ps(segment(1), _mm256_extractf128_ps(whole, 1));
}
THALWEG_INLINE Register low(Register a, Register b) { return _mm256_unpacklo_ps(a, b); }
THALWEG_INLINE Register high(Register a, Register b) { return _mm256_unpackhi_ps(a, b); }
THALWEG_INLINE DoubleRegister low(__m256d a, __m256d b) { return _mm256_unpacklo_pd(a, b); }
THALWEG_INLINE DoubleRegister high(__m256d a, __m256d b) { return _mm256_unpackhi_pd(a, b); }
#endif
// NOLINTEND(portability-simd-intrinsics)

/// Transposes each segment's 4 x 4 floats, or its two blocks of 2 x 2 doubles.
template <class Value>
THALWEG_INLINE Array<Value, 4> transpose(const Array<Value, 4>& in) {
  if constexpr (is_single<Value>) {
    const Register a = low(Register(in[0]), Register(in[2]));
    const Register b = low(Register(in[1]), Register(in[3]));
    const Register c = high(Register(in[0]), Register(in[2]));
    const Register d = high(Register(in[1]), Register(in[3]));
    return {{low(a, b), high(a, b), low(c, d), high(c, d)}};
  } else {
    const DoubleRegister a = in[0];
    const DoubleRegister b = in[1];
    const DoubleRegister c = in[2];
    const DoubleRegister d = in[3];
    return {{low(a, b), high(a, b), low(c, d), high(c, d)}};
  }
}

/// Where in memory a segment of one of the four untransposed registers lies.
template <class Value, class Locate>
THALWEG_INLINE float* segment_of(const Locate& record_of, int row, int segment) {
  if constexpr (is_single<Value>) {
    return &record_of(4 * segment + row).numbers[0];
  } else {
    return reinterpret_cast<float*>(&record_of(2 * segment + row % 2).numbers[row - row % 2]);
  }
}

}  // namespace shuffle

template <class Value, class Locate>
THALWEG_INLINE Array<Value, 4> load_records(const Locate& record_of) {
  if constexpr (lanes_of<Value> == 1) {
    return record_of(0).numbers;
  } else {
    Array<Value, 4> rows;
    THALWEG_UNROLL
    for (int row = 0; row < 4; ++row) {
      rows[row] = same_bits<Value>(shuffle::load(
          [&](int segment) { return shuffle::segment_of<Value>(record_of, row, segment); }));
    }
    return shuffle::transpose(rows);
  }
}

template <class Value, class Locate>
THALWEG_INLINE void store_records(const Locate& record_of, const Array<Value, 4>& values) {
  if constexpr (lanes_of<Value> == 1) {
    record_of(0).numbers = values;
  } else {
    const Array<Value, 4> rows = shuffle::transpose(values);
    THALWEG_UNROLL
    for (int row = 0; row < 4; ++row) {
      shuffle::store(
          [&](int segment) { return shuffle::segment_of<Value>(record_of, row, segment); },
          same_bits<shuffle::Register>(rows[row]));
    }
  }
}

#else

template <class Value, class Locate>
THALWEG_INLINE Array<Value, 4> load_records(const Locate& record_of) {
  Array<Array<RealOf<Value>, lanes_of<Value> >, 4> columns;
  for (int lane = 0; lane < lanes_of<Value>; ++lane) {
    const auto record = record_of(lane);
    for (int column = 0; column < 4; ++column) {
      columns[column][lane] = record.numbers[column];
    }
  }
  return {{same_bits<Value>(columns[0]), same_bits<Value>(columns[1]), same_bits<Value>(columns[2]),
           same_bits<Value>(columns[3])}};
}

template <class Value, class Locate>
THALWEG_INLINE void store_records(const Locate& record_of, const Array<Value, 4>& values) {
  for (int number = 0; number < lanes_of<Value>; ++number) {
    record_of(number) = {{{lane(values[0], number), lane(values[1], number),
                           lane(values[2], number), lane(values[3], number)}}};
  }
}

#endif

}  // namespace thalweg::kernels
