// Kernels that look at the flow and leave it as it is.
#pragma once

#include "common/peaks.hpp"
#include "godunov/flow.hpp"

namespace thalweg::kernels::godunov {

/// One field in the chosen cells, or in all if none is chosen. Levels are above the mean bed.
template <class Real, int Sides>
struct ExtractField {
  static constexpr const char* label = "thalweg::godunov::extract_field";

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Peaks<Real> peaks;
  Columns<Real, 1> concentration;
  Field::Kind which;
  Buffer<Index> chosen;
  Buffer<Real> values;

  THALWEG_INLINE void operator()(Index item) const {
    values[item] = value_in(chosen.empty() ? item : chosen[item]);
  }

  THALWEG_INLINE Real value_in(Index cell) const {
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
