// How the cells of a channel, or triangles, are joined.
#pragma once

#include "portable/memory.hpp"
#include "portable/value.hpp"
#include "thalweg/mesh.hpp"

namespace thalweg::kernels::mast {

using Vector2 = Vector<double>;

THALWEG_INLINE double size_of(const Vector2& vector) { return sqrt(dot(vector, vector)); }

template <int Sides>
struct Neighbours {
  /// A cell; `none` for a wall; and below that, a port face.
  Array<Index, Sides> beyond;
  Array<std::uint8_t, Sides> facing;  ///< The number that the neighbour has for the side.

  THALWEG_INLINE bool inner(int side) const { return beyond[side] >= 0; }
  THALWEG_INLINE bool open(int side) const { return beyond[side] < none; }
  THALWEG_INLINE Index port_face(int side) const { return none - 1 - beyond[side]; }
};

/// Cells at rest lie in rings round those that move, as far as water can get in a step. The rest
/// take no part in the march.
inline constexpr std::uint8_t unreached = 255;

/// Of the later pressure, Eq. 106. With less, a weak bore overshoots by a fifth of its height.
inline constexpr double default_weight = 0.75;

}  // namespace thalweg::kernels::mast
