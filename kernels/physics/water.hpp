// The state of a cell, and the depths below which it counts as dry.
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

/// Shallower water neither crosses a face nor has a velocity, m (Begnudelli and Sanders' delta_w).
/// It is kept, and counts towards the volume.
template <class Value>
THALWEG_INLINE Value dry_depth() {
  return constant<Value>(1e-6);
}

/// A cell with less than this gives nothing away, which keeps its numbers clear of underflow, m.
template <class Value>
THALWEG_INLINE Value trace_depth() {
  return constant<Value>(1e-20);
}

template <class Value>
struct Water {
  Value depth;  ///< Volume over area, m.
  /// Level of that volume at rest, above the cell's mean bed, m. It equals the depth if the whole
  /// bed is under water and is lower if not.
  Value surface;
  Vector<Value> velocity;  ///< m/s

  static THALWEG_INLINE Water from(const Array<Value, 4>& record) {
    return {record[0], record[1], {record[2], record[3]}};
  }
  THALWEG_INLINE Array<Value, 4> record() const {
    return {{depth, surface, velocity.x, velocity.y}};
  }
  THALWEG_INLINE MaskOf<Value> partly_wet() const { return surface < depth; }
};

}  // namespace thalweg::kernels
