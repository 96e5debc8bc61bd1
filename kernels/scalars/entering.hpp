// What the water that enters by an open face holds of a scalar, in any engine.
#pragma once

#include "core/ports.hpp"

namespace thalweg::kernels {

/// Over the step under way: the boundary's concentration, or at an outlet the cell's `own`. With a
/// discharge it is such that the load is the mean of their product.
THALWEG_INLINE double entering_concentration(const Ports& open, Index face, Index scalar,
                                             Index scalars, double own) {
  const Clock& clock = open.clock[0];
  const Index number = open.faces[face].boundary;
  const Port& boundary = open.boundaries[number];
  const SeriesPlace given = open.concentrations[number * scalars + scalar];
  if (given.empty()) {
    return is_forced(boundary.type) ? 0 : own;
  }
  return boundary.type == BoundaryType::discharge
             ? open.series.weighted_mean(given, boundary.value, clock.start, clock.time)
             : open.series.mean(given, clock.start, clock.time);
}

}  // namespace thalweg::kernels
