// Water that covers only part of a cell: as a level pool or as sheet flow, and how to keep a small
// pool stable at the step of the whole cell.
#pragma once

#include "physics/water.hpp"

namespace thalweg::kernels {

/// How far water lies as a sheet parallel to the bed (1) rather than as a level pool (0).
///
/// A pool needs water downhill to hold it up. `drop` is how far the level of the cell beyond the
/// lowest corner lies below this one, and `pool_depth` the pool's depth at that corner. The share
/// starts with the square of the drop: in proportion to it, a ripple on a shore would feed itself.
template <class Value>
THALWEG_INLINE Value sheet_share(const Value& drop, const Value& pool_depth, const Value& depth) {
  const Value excess = max(pool_depth - depth, 0.25F * pool_depth);
  return square(clamp(drop / max(excess, tiny<Value>()), constant<Value>(0), constant<Value>(1)));
}

/// A small pool responds to its faces as fast as a small cell would, too fast for the step. This is
/// its Courant number at a face, squared and over its limit, as demand / capacity. The limit is 1
/// on a shore, and 1.5 offshore, where only a front exceeds it. `supply` would empty the cell in
/// this step, m3/s. `approach` is times the face's length, and `gravity` times its square.
template <class Value>
struct Stiffness {
  Value demand;
  Value capacity;

  /// Water that runs at the face may be thrown back by it, and so counts beside the waves.
  THALWEG_INLINE Stiffness(const Value& face_depth, const Value& approach, const Value& supply,
                           const Value& gravity, const Value& limit)
      : demand(square(face_depth) *
               mul_add(positive_part(approach), positive_part(approach), gravity * face_depth)),
        capacity(limit * square(supply)) {}

  /// The `limit`, squared.
  static THALWEG_INLINE Value offshore_limit() { return constant<Value>(2.25); }
  static THALWEG_INLINE Value limit_of(const MaskOf<Value>& offshore) {
    return select(offshore, offshore_limit(), constant<Value>(1));
  }

  THALWEG_INLINE MaskOf<Value> excessive() const { return demand > capacity; }

  /// The depth to leave out of the Riemann problem so that its waves are slow enough, m. Both sides
  /// of the face lose the same, so rest is kept, and a flood passes over.
  THALWEG_INLINE Value withheld_depth(const Value& face_depth) const {
    return zero_unless(excessive(), face_depth * (1.0F - capacity / max(demand, tiny<Value>())));
  }

  /// The discharge that the withheld depth reflects, as a wall would, m3/s. Without that loss
  /// eddies would grow in pits. A fifth for each face is all that a step can take beside the waves.
  THALWEG_INLINE Value reflected(const Value& supply) const {
    return withheld_depth(0.2F * supply);
  }
};

}  // namespace thalweg::kernels
