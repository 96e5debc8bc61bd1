// The fields of the results, as read from the flow.
#pragma once

#include "core/peaks.hpp"
#include "schemes/godunov/flow.hpp"

namespace thalweg::kernels::godunov {

/// Levels are above the mean bed.
template <class Real, int Sides>
struct MeshField {
  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Peaks<Real> peaks;
  Columns<Real, 1> concentration;
  Field::Kind which;

  THALWEG_INLINE Real operator()(Index cell) const {
    const Water<Real> water = flow.template water_in<Real>(cell);
    switch (which) {
      case Field::depth:
        return water.depth;
      case Field::level:
        return water.depth > 0 ? water.surface : 0;
      case Field::velocity_x:
        return water.velocity.x;
      case Field::velocity_y:
        return water.velocity.y;
      case Field::max_level: {
        // Level rises with depth, so it peaks when the depth does.
        const Real deepest = peaks.at(cell, Field::max_depth);
        return deepest > 0 ? cells.template basin<Real>(cell).surface_at(deepest, water.surface)
                           : 0;
      }
      case Field::concentration:
        return water.depth > 0 ? concentration.at(cell) : 0;
      default:
        return peaks.at(cell, which);
    }
  }
};

}  // namespace thalweg::kernels::godunov
