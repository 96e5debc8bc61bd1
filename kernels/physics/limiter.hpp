// Slope limiters. `differences` are the neighbours' values less the cell's; `changes` are what the
// unlimited slope adds at the points that are held in bounds. Each returns a factor in [0, 1].
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

/// No point may leave the range of the cell and its neighbours (Barth and Jespersen 1989).
template <class Value, std::size_t Sides>
THALWEG_INLINE Value barth_jespersen(const Array<Value, Sides>& differences,
                                     const Array<Value, Sides>& changes) {
  Value room_above = constant<Value>(0);
  Value room_below = constant<Value>(0);
  Value rise = constant<Value>(1e-18);  // The product of two such must not underflow a float.
  Value fall = -rise;
  THALWEG_UNROLL
  for (std::size_t side = 0; side < Sides; ++side) {
    room_above = max(room_above, differences[side]);
    room_below = min(room_below, differences[side]);
    rise = max(rise, changes[side]);
    fall = min(fall, changes[side]);
  }
  // The lesser of room_above / rise and room_below / fall, with one division.
  return min(max(room_above * fall, room_below * rise) / (rise * fall), constant<Value>(1));
}

}  // namespace thalweg::kernels
