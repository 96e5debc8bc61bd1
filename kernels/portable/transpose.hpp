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

/// A value from floats that follow one another in memory.
template <class Value>
THALWEG_INLINE Value load_floats(const float* first) {
  if constexpr (is_single<Value>) {
    return load_from<Value>(first);
#if !defined(THALWEG_DEVICE_FORM) && defined(__AVX512F__)
  } else if constexpr (lanes_of<Value> == 8) {
    return Value(_mm512_cvtps_pd(_mm256_load_ps(first)));  // NOLINT(portability-simd-intrinsics)
#elif !defined(THALWEG_DEVICE_FORM) && defined(__AVX__)
  } else if constexpr (lanes_of<Value> == 4) {
    return Value(_mm256_cvtps_pd(_mm_load_ps(first)));  // NOLINT(portability-simd-intrinsics)
#endif
  } else {
    return from_lanes<Value>([&](int lane) { return double{first[lane]}; });
  }
}

#if !defined(THALWEG_DEVICE_FORM) && defined(__AVX__)

namespace shuffle {

// Shuffles work within 128-bit segments, so a register is loaded and stored segment by segment.
// NOLINTBEGIN(portability-simd-intrinsics)
template <class Real>
THALWEG_INLINE __m128 load_segment(const Real* first) {
  return _mm_load_ps(reinterpret_cast<const float*>(first));
}

/// As a vector of Real; see Pack::InMemory.
template <class Real, class Segment>
THALWEG_INLINE void store_segment(Real* first, Segment segment) {
  using InMemory [[gnu::vector_size(sizeof(Segment))]] = Real;
  *reinterpret_cast<InMemory*>(first) = reinterpret_cast<InMemory>(segment);
}

#ifdef __AVX512F__
using Register = __m512;
using DoubleRegister = __m512d;
template <class Locate>
THALWEG_INLINE Register load(const Locate& segment) {
  Register whole = _mm512_castps128_ps512(load_segment(segment(0)));
  whole = _mm512_insertf32x4(whole, load_segment(segment(1)), 1);
  whole = _mm512_insertf32x4(whole, load_segment(segment(2)), 2);
  return _mm512_insertf32x4(whole, load_segment(segment(3)), 3);
}
template <class Locate>
THALWEG_INLINE void store(const Locate& segment, Register whole) {
  store_segment(segment(0), _mm512_castps512_ps128(whole));
  store_segment(segment(1), _mm512_extractf32x4_ps(whole, 1));
  store_segment(segment(2), _mm512_extractf32x4_ps(whole, 2));
  store_segment(segment(3), _mm512_extractf32x4_ps(whole, 3));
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
  const Register first = _mm256_castps128_ps256(load_segment(segment(0)));
  return _mm256_insertf128_ps(first, load_segment(segment(1)), 1);
}
template <class Locate>
THALWEG_INLINE void store(const Locate& segment, Register whole) {
  store_segment(segment(0), _mm256_castps256_ps128(whole));
  store_segment(segment(1), _mm256_extractf128_ps(whole, 1));
}
THALWEG_INLINE Register low(Register a, Register b) { return _mm256_unpacklo_ps(a, b); }
THALWEG_INLINE Register high(Register a, Register b) { return _mm256_unpackhi_ps(a, b); }
THALWEG_INLINE DoubleRegister low(__m256d a, __m256d b) { return _mm256_unpacklo_pd(a, b); }
THALWEG_INLINE DoubleRegister high(__m256d a, __m256d b) { return _mm256_unpackhi_pd(a, b); }
#endif
// NOLINTEND(portability-simd-intrinsics)

template <class Value, class... Registers>
THALWEG_INLINE Array<Value, sizeof...(Registers)> packs(Registers... registers) {
  return {{Value(registers)...}};
}

/// Transposes each segment's 4 x 4 floats, or its two blocks of 2 x 2 doubles.
template <class Value>
THALWEG_INLINE Array<Value, 4> transpose(const Array<Value, 4>& in) {
  if constexpr (is_single<Value>) {
    const Register a = low(in[0].batch.data, in[2].batch.data);
    const Register b = low(in[1].batch.data, in[3].batch.data);
    const Register c = high(in[0].batch.data, in[2].batch.data);
    const Register d = high(in[1].batch.data, in[3].batch.data);
    return packs<Value>(low(a, b), high(a, b), low(c, d), high(c, d));
  } else {
    const DoubleRegister a = in[0].batch;
    const DoubleRegister b = in[1].batch;
    const DoubleRegister c = in[2].batch;
    const DoubleRegister d = in[3].batch;
    return packs<Value>(low(a, b), high(a, b), low(c, d), high(c, d));
  }
}

/// Where in memory a segment of one of the four untransposed registers lies.
template <class Value, class Locate>
THALWEG_INLINE RealOf<Value>* segment_of(const Locate& record_of, int row, int segment) {
  if constexpr (is_single<Value>) {
    return &record_of(4 * segment + row).numbers[0];
  } else {
    return &record_of(2 * segment + row % 2).numbers[row - row % 2];
  }
}

#ifdef __AVX512F__
// Two records of doubles fill a register, and one shuffle can draw on all the lanes of two.
// NOLINTBEGIN(portability-simd-intrinsics)
THALWEG_INLINE __m512d low_pairs(__m512d a, __m512d b) {
  return _mm512_permutex2var_pd(a, _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13), b);
}
THALWEG_INLINE __m512d high_pairs(__m512d a, __m512d b) {
  return _mm512_permutex2var_pd(a, _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15), b);
}

/// Between four columns, and four registers of which the n-th holds records n and n + 4.
THALWEG_INLINE Array<Pack<double>, 4> transpose_halves(const Array<Pack<double>, 4>& in) {
  const __m512d a = low(in[0].batch.data, in[1].batch.data);
  const __m512d b = high(in[0].batch.data, in[1].batch.data);
  const __m512d c = low(in[2].batch.data, in[3].batch.data);
  const __m512d d = high(in[2].batch.data, in[3].batch.data);
  return packs<Pack<double>>(low_pairs(a, c), low_pairs(b, d), high_pairs(a, c), high_pairs(b, d));
}

template <class Locate>
THALWEG_INLINE Array<Pack<double>, 4> load_whole(const Locate& record_of) {
  Array<Pack<double>, 4> rows;
  THALWEG_UNROLL
  for (int row = 0; row < 4; ++row) {
    rows[row].batch =
        _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_load_pd(&record_of(row).numbers[0])),
                           _mm256_load_pd(&record_of(row + 4).numbers[0]), 1);
  }
  return transpose_halves(rows);
}

template <class Locate>
THALWEG_INLINE void store_whole(const Locate& record_of, const Array<Pack<double>, 4>& values) {
  const Array<Pack<double>, 4> rows = transpose_halves(values);
  THALWEG_UNROLL
  for (int row = 0; row < 4; ++row) {
    store_segment(&record_of(row).numbers[0], _mm512_castpd512_pd256(rows[row].batch));
    store_segment(&record_of(row + 4).numbers[0], _mm512_extractf64x4_pd(rows[row].batch, 1));
  }
}

/// Transposes the 4 x 4 numbers in two registers.
THALWEG_INLINE Array<Pack<double>, 2> transpose_square(Pack<double> a, Pack<double> b) {
  return packs<Pack<double>>(
      _mm512_permutex2var_pd(a.batch, _mm512_setr_epi64(0, 4, 8, 12, 1, 5, 9, 13), b.batch),
      _mm512_permutex2var_pd(a.batch, _mm512_setr_epi64(2, 6, 10, 14, 3, 7, 11, 15), b.batch));
}

/// The low halves of both, and their high halves.
THALWEG_INLINE Array<Pack<double>, 2> pair_halves(Pack<double> a, Pack<double> b) {
  return packs<Pack<double>>(_mm512_shuffle_f64x2(a.batch, b.batch, 0x44),
                             _mm512_shuffle_f64x2(a.batch, b.batch, 0xEE));
}
// NOLINTEND(portability-simd-intrinsics)
#endif

}  // namespace shuffle

template <class Value, class Locate>
THALWEG_INLINE Array<Value, 4> load_records(const Locate& record_of) {
  if constexpr (lanes_of<Value> == 1) {
    return record_of(0).numbers;
#ifdef __AVX512F__
  } else if constexpr (!is_single<Value>) {
    return shuffle::load_whole(record_of);
#endif
  } else {
    Array<Value, 4> rows;
    THALWEG_UNROLL
    for (int row = 0; row < 4; ++row) {
      rows[row].batch = reinterpret_cast<typename Value::Batch::register_type>(shuffle::load(
          [&](int segment) { return shuffle::segment_of<Value>(record_of, row, segment); }));
    }
    return shuffle::transpose(rows);
  }
}

template <class Value, class Locate>
THALWEG_INLINE void store_records(const Locate& record_of, const Array<Value, 4>& values) {
  if constexpr (lanes_of<Value> == 1) {
    record_of(0).numbers = values;
#ifdef __AVX512F__
  } else if constexpr (!is_single<Value>) {
    shuffle::store_whole(record_of, values);
#endif
  } else {
    const Array<Value, 4> rows = shuffle::transpose(values);
    THALWEG_UNROLL
    for (int row = 0; row < 4; ++row) {
      shuffle::store(
          [&](int segment) { return shuffle::segment_of<Value>(record_of, row, segment); },
          reinterpret_cast<shuffle::Register>(rows[row].batch.data));
    }
  }
}

#else

template <class Value, class Locate>
THALWEG_INLINE Array<Value, 4> load_records(const Locate& record_of) {
  Array<Array<RealOf<Value>, lanes_of<Value>>, 4> columns;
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

/// load_records() for records that follow one another.
template <class Value, class Real>
THALWEG_INLINE Array<Value, 4> load_run(Record<Real>* first) {
#if !defined(THALWEG_DEVICE_FORM) && defined(__AVX512F__)
  if constexpr (std::is_same_v<Value, Pack<double>>) {
    const auto two = [&](int record) { return load_from<Value>(&first[record].numbers[0]); };
    const auto front = shuffle::transpose_square(two(0), two(2));
    const auto back = shuffle::transpose_square(two(4), two(6));
    const auto early = shuffle::pair_halves(front[0], back[0]);
    const auto late = shuffle::pair_halves(front[1], back[1]);
    return {{early[0], early[1], late[0], late[1]}};
  }
#endif
  return load_records<Value>([first](int lane) -> Record<Real>& { return first[lane]; });
}

template <class Value, class Real>
THALWEG_INLINE void store_run(Record<Real>* first, const Array<Value, 4>& values) {
#if !defined(THALWEG_DEVICE_FORM) && defined(__AVX512F__)
  if constexpr (std::is_same_v<Value, Pack<double>>) {
    const auto early = shuffle::pair_halves(values[0], values[1]);
    const auto late = shuffle::pair_halves(values[2], values[3]);
    THALWEG_UNROLL
    for (int half = 0; half < 2; ++half) {
      const auto records = shuffle::transpose_square(early[half], late[half]);
      store_to(&first[4 * half].numbers[0], records[0]);
      store_to(&first[4 * half + 2].numbers[0], records[1]);
    }
    return;
  }
#endif
  store_records([first](int lane) -> Record<Real>& { return first[lane]; }, values);
}

}  // namespace thalweg::kernels
