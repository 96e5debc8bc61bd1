// The fields of the results, as read from the flow.
#pragma once

#include "core/peaks.hpp"
#include "schemes/godunov/flow.hpp"

namespace thalweg::kernels::godunov {

/// For ReadField.
template <class Real, int Sides>
struct MeshCells {
  Cells<Real, Sides> cells;
  Records<Real> records;

  THALWEG_INLINE Water<Real> water(Index cell) const {
    const auto own = Water<Real>::from(records.template load<Real>(cell));
    return {own.depth, own.depth > 0 ? own.surface : 0, own.velocity};
  }

  /// Level rises with depth, so it peaks when the depth does.
  THALWEG_INLINE Real own_field(Field::Kind which, Index cell, Real peak) const {
    const Real guess = Water<Real>::from(records.template load<Real>(cell)).surface;
    return which == Field::max_level && peak > 0
               ? cells.template basin<Real>(cell).surface_at(peak, guess)
               : peak;
  }
};

}  // namespace thalweg::kernels::godunov
