// Reads a field of the results from the state of any scheme.
#pragma once

#include "core/peaks.hpp"
#include "physics/water.hpp"

namespace thalweg::kernels {

/// `cells.water(place)` is a cell's Water, whose surface is above the model's bed, as all levels
/// are here. `cells.own_field(kind, place, peak)` gives what only that scheme has, or else `peak`.
template <class Cells, class Real>
struct ReadField {
  static constexpr const char* label = "thalweg::observe::read_field";
  Cells cells;
  Peaks<Real> peaks;
  Buffer<Real> concentrations;
  Field::Kind which;
  Buffer<Index> chosen;  ///< The places; all if it is empty.
  Buffer<Real> values;

  THALWEG_INLINE void operator()(Index item) const {
    values[item] = read(chosen.empty() ? item : chosen[item]);
  }

  THALWEG_INLINE Real read(Index place) const {
    const Water<Real> water = cells.water(place);
    switch (which) {
      case Field::depth:
        return water.depth;
      case Field::level:
        return water.surface;
      case Field::velocity_x:
        return water.velocity.x;
      case Field::velocity_y:
        return water.velocity.y;
      case Field::concentration:
        return water.depth > 0 ? concentrations[place] : 0;
      default:
        return cells.own_field(which, place, peaks.at(place, which));
    }
  }
};

}  // namespace thalweg::kernels
