// What a cell and a face tell one another through a slot.
//
// Both speak in the frame of the cell's outward normal, taken as long as the side. The equations
// keep their form in it if gravity is multiplied by the squared length, so that is all that a face
// need know of its shape.
#pragma once

#include "physics/outflow.hpp"

namespace thalweg::kernels::godunov {

/// What a cell puts in a slot for the face. All zero where the cell is dry.
template <class Value>
struct SideState {
  FaceState<Value> state;  ///< Its velocities are times the side's length, m2/s.
  Value supply;            ///< The discharge that would empty the cell in this step, m3/s.
  MaskOf<Value>
      offshore;  ///< Neither the cell nor a neighbour is partly wet. Stored as a negative depth.

  static THALWEG_INLINE SideState from(const Array<Value, 4>& record) {
    return {{abs(record[0]), record[1], record[2]}, record[3], record[0] < constant<Value>(0)};
  }
  THALWEG_INLINE Array<Value, 4> record() const {
    return {{select(offshore, -state.h, state.h), state.u, state.v, supply}};
  }
};

/// What the face puts back. All zero where nothing crosses, so a slot that one of the two skips
/// reads rightly either way.
template <class Value>
struct SideFlux {
  Value volume;            ///< That leaves, m3/s.
  Vector<Value> momentum;  ///< Per metre, and less the cell's own hydrostatic pressure, m3/s2.
  Value speed_length;      ///< The fastest wave's speed times the length, m2/s.

  /// The sweep is stored negative, which tells an answer from an offer.
  static THALWEG_INLINE SideFlux from(const Array<Value, 4>& record) {
    return {record[0], {record[1], record[2]}, -record[3]};
  }
  THALWEG_INLINE Array<Value, 4> record() const {
    return {{volume, momentum.x, momentum.y, -speed_length}};
  }
};

}  // namespace thalweg::kernels::godunov
