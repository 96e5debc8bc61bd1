// The two records that a cell's side holds in turn in its slot: the face state, then the flux.
//
// Both are in the frame of the cell's outward normal, taken as long as the side. The equations keep
// their form in it if gravity is times the squared length, so a face needs no other geometry.
#pragma once

#include "physics/outflow.hpp"

namespace thalweg::kernels::godunov {

/// Written by the cell. All zero where the cell is dry.
template <class Value>
struct SideState {
  FaceState<Value> state;  ///< Its velocities are times the side's length, m2/s.
  Value supply;            ///< The discharge that would empty the cell in this step, m3/s.
  MaskOf<Value> offshore;  ///< No partly wet cell here or next door. Stored as a negative depth.

  static THALWEG_INLINE SideState from(const Array<Value, 4>& record) {
    return {{abs(record[0]), record[1], record[2]}, record[3], record[0] < constant<Value>(0)};
  }
  THALWEG_INLINE Array<Value, 4> record() const {
    return {{select(offshore, -state.h, state.h), state.u, state.v, supply}};
  }
  static THALWEG_INLINE Array<Value, 4> offshore_record(const FaceState<Value>& state,
                                                        const Value& supply) {
    return {{-state.h, state.u, state.v, supply}};
  }
};

/// Written by the face. All zero where nothing crosses, so a skipped slot is valid as either.
template <class Value>
struct SideFlux {
  Value volume;            ///< That leaves, m3/s.
  Vector<Value> momentum;  ///< Per metre, and less the cell's own hydrostatic pressure, m3/s2.
  Value speed_length;      ///< The fastest wave's speed times the length, m2/s.

  /// `speed_length` is stored negative, which tells a flux from a face state.
  static THALWEG_INLINE SideFlux from(const Array<Value, 4>& record) {
    return {record[0], {record[1], record[2]}, -record[3]};
  }
  THALWEG_INLINE Array<Value, 4> record() const {
    return {{volume, momentum.x, momentum.y, -speed_length}};
  }
};

}  // namespace thalweg::kernels::godunov
