// The volume made by raising negative depths to 0, for the balance. It is one number in fixed
// point: integers add up alike in any order, so threads can share it, with no memory per cell.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "forcing/sources.hpp"
#include "storage/archive.hpp"

namespace thalweg::kernels {

class ClampedWater {
public:
  explicit ClampedWater(DeviceMemory& memory)
      : digits_(memory.allocate<std::int64_t>("water::clamped", digit_count)) {}

  /// Counts each of the depths that is negative, m.
  template <class Value>
  THALWEG_INLINE void note(const Value& depth, const Value& inverse_area) const {
    if (any(depth < constant<Value>(0))) {
      for (int number = 0; number < lanes_of<Value>; ++number) {
        if (lane(depth, number) < 0) {
          add(-double{lane(depth, number)} / double{lane(inverse_area, number)});
        }
      }
    }
  }

  /// m3
  double volume() const {
    double sum = 0;
    for (const std::int64_t digit : download(digits_, digits_.size())) {
      sum = sum * base + static_cast<double>(digit);
    }
    return sum * first_unit / std::pow(base, digit_count - 1);
  }

  void archive(const Archive& state) const {
    const auto name = [](int place) { return "water/clamped_digit_" + std::to_string(place); };
    if (!state.lacks(name(0))) {
      state.on_host(digits_, [&](std::int64_t* digits) {
        for (int place = 0; place < digit_count; ++place) {
          state.number(name(place), digits[place], Archive::Per::share);
        }
      });
    }
  }

private:
  // From 1e-29 to 1e14 m3. Digits do not carry: each has room for 5e11 terms.
  static constexpr int digit_count = 6;
  static constexpr double base = 0x1p24;
  static constexpr double first_unit = 0x1p24;  // m3

  THALWEG_INLINE void add(double volume) const {
    double rest = volume < base * first_unit ? volume / first_unit : base;
    for (int place = 0; place < digit_count; ++place) {
      const auto digit = static_cast<std::int64_t>(rest);
      if (digit > 0) {
        Kokkos::atomic_add(&digits_[place], digit);
      }
      rest = (rest - static_cast<double>(digit)) * base;
    }
  }

  Buffer<std::int64_t> digits_;
};

/// The depth that Sources::after_soaking() starts from, before it raises a negative one to 0.
template <class Real, class Value>
THALWEG_INLINE Value unclamped_depth(const Sources<Real>& sources, Index cell, const Value& before,
                                     const Value& loss) {
  return before + (sources.carry.load(cell) - loss);
}

}  // namespace thalweg::kernels
