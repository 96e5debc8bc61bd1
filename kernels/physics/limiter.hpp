// Slope limiters, for a level or for a velocity. `jumps` are the neighbours' values less the
// cell's; `changes` are what the unlimited slope adds at the points that are held in bounds. Each
// limiter gives a factor for the slope.
//
// A velocity is limited as a vector, along its own change. Limiting x and y apart would make the
// result depend on how the mesh is turned.
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

/// The product that serves numbers and vectors alike.
template <class Value>
THALWEG_INLINE Value along(const Value& a, const Value& b) {
  return a * b;
}
template <class Value>
THALWEG_INLINE Value along(const Vector<Value>& a, const Vector<Value>& b) {
  return dot(a, b);
}

/// A change a thousand times smaller than the others is noise, and must not limit them.
template <class Change, std::size_t Sides>
THALWEG_INLINE auto negligible_square(const Array<Change, Sides>& changes) {
  auto sum = along(changes[0], changes[0]);
  THALWEG_UNROLL
  for (std::size_t side = 1; side < Sides; ++side) {
    sum = sum + along(changes[side], changes[side]);
  }
  using Value = decltype(sum);
  return mul_add(constant<Value>(1e-6), sum, tiny<Value>());
}

/// No point may leave the range of the cell and its neighbours (Barth and Jespersen 1989), widened
/// by `stretch`.
template <class Value, std::size_t Sides>
THALWEG_INLINE Value barth_jespersen(const Array<Value, Sides>& jumps,
                                     const Array<Value, Sides>& changes, const Value& stretch) {
  Value room_above = constant<Value>(0);
  Value room_below = constant<Value>(0);
  Value rise = constant<Value>(1e-18);  // The product of two such must not underflow a float.
  Value fall = -rise;
  THALWEG_UNROLL
  for (std::size_t side = 0; side < Sides; ++side) {
    room_above = max(room_above, jumps[side]);
    room_below = min(room_below, jumps[side]);
    rise = max(rise, changes[side]);
    fall = min(fall, changes[side]);
  }
  // The lesser of room_above / rise and room_below / fall, with one division.
  return min(stretch * max(room_above * fall, room_below * rise) / (rise * fall),
             constant<Value>(1));
}

template <class Value, std::size_t Sides>
THALWEG_INLINE Value barth_jespersen(const Array<Vector<Value>, Sides>& jumps,
                                     const Array<Vector<Value>, Sides>& changes,
                                     const Value& stretch) {
  const Value slack = negligible_square(changes);
  Value factor = constant<Value>(1);
  THALWEG_UNROLL
  for (std::size_t point = 0; point < Sides; ++point) {
    Value room = constant<Value>(0);
    THALWEG_UNROLL
    for (std::size_t side = 0; side < Sides; ++side) {
      room = max(room, dot(jumps[side], changes[point]));
    }
    factor =
        min(factor, mul_add(stretch, room, slack) / (dot(changes[point], changes[point]) + slack));
  }
  return factor;
}

/// Each point must lie between the cell and the neighbour across its own side: Begnudelli and
/// Sanders (2006), Eq. 21 and 22. Sides without a neighbour are not `inner`, and set no bound.
template <class Change, class Mask, std::size_t Sides>
THALWEG_INLINE auto limited_central_difference(const Array<Change, Sides>& jumps,
                                               const Array<Change, Sides>& changes,
                                               const Array<Mask, Sides>& inner) {
  const auto slack = negligible_square(changes);
  using Value = std::remove_const_t<decltype(slack)>;
  Value factor = constant<Value>(1);
  THALWEG_UNROLL
  for (std::size_t side = 0; side < Sides; ++side) {
    const Value room = positive_part(along(jumps[side], changes[side]));
    const Value bound = (room + slack) / (along(changes[side], changes[side]) + slack);
    factor = select(inner[side], min(factor, bound), factor);
  }
  return factor;
}

/// WBAP-L1: Huang, Zhang and Pei (2013), Eq. 30, with their weight of 5. Each theta is a
/// neighbour's slope, projected on the cell's own, over that.
template <class Value, std::size_t Sides>
THALWEG_INLINE Value wbap(const Array<Value, Sides>& thetas,
                          const Array<MaskOf<Value>, Sides>& inner) {
  Value count = constant<Value>(5);
  Value sum = count;
  THALWEG_UNROLL
  for (std::size_t side = 0; side < Sides; ++side) {
    // A slope of the other sign makes the sum huge and the factor zero.
    const Value term = 1.0F / (square(positive_part(thetas[side])) + tiny<Value>());
    count = count + zero_unless(inner[side], constant<Value>(1));
    sum = sum + zero_unless(inner[side], term);
  }
  return sqrt(count / sum);
}

/// Fades the velocity's slope where the shear across one cell nears the wave speed. Neither depth
/// nor mesh resolves such an eddy, and kept sharp it makes a flood's levels depend on the last
/// digit of its input. In smooth flow the effect is of third order.
template <class Value>
THALWEG_INLINE Value shear_damping(const Value& vorticity, const Value& inverse_area,
                                   const Value& squared_celerity) {
  const Value resolved = mul_add(inverse_area, squared_celerity, tiny<Value>());
  return resolved / mul_add(25.0F * vorticity, vorticity, resolved);
}

}  // namespace thalweg::kernels
