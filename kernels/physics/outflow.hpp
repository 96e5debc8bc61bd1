// The flux through a cell's side in x and y, and the stages of a time step.
#pragma once

#include "physics/riemann.hpp"

namespace thalweg::kernels {

/// What crosses a side, over its whole length.
template <class Value>
struct Outflow {
  Value volume;            ///< m3/s
  Vector<Value> momentum;  ///< Less the cell's own hydrostatic pressure, m4/s2.
  Value speed_length;      ///< The fastest wave's speed times the length, m2/s.
};

/// The flux across `length` of face, back in x and y. A negative length gives the right side's.
template <class Value>
THALWEG_INLINE Outflow<Value> outflow_of(const FaceFlux<Value>& flux, const Value& normal_momentum,
                                         const Vector<Value>& normal, const Value& length) {
  const Vector<Value> across = length * normal;
  return {length * flux.volume,
          {normal_momentum * across.x - flux.tangential * across.y,
           normal_momentum * across.y + flux.tangential * across.x},
          abs(length) * flux.speed};
}

/// A pass from the state at the start of the step over a share of that step. Hancock's method is
/// one pass and Runge-Kutta's four.
struct Stage {
  double share = 1;
  double look_ahead = 0;  ///< The share of the step by which Hancock's predictor advances.
  double time = 0;        ///< Of the state that the fluxes see, as a share of the step.

  THALWEG_INLINE bool last() const { return share == 1; }
};

/// Of the step under way, or of the last one.
enum class Moment { start, end };

}  // namespace thalweg::kernels
