// How the water that a boundary is about to let in limits the step. Host code.
#pragma once

#include <algorithm>
#include <cmath>

#include "boundary/open_faces.hpp"

namespace thalweg::kernels {

/// `width` is that of the sides in this part, m.
inline void add_pace(const Model& model, const Boundary& boundary, const OpenBoundary& open,
                     double width, const Placement& placement, const Part& part,
                     SeriesCollection& series) {
  double per_radius = 0;
  for (const Side side : boundary.sides) {
    per_radius = std::max(per_radius, placement.inverse_radius(side.cell));
  }
  // Some part has all of a boundary whose width matters.
  width = part.largest(width);
  per_radius = part.largest(per_radius);

  // No flow that carries a discharge has waves slower than 1.5 times its critical speed, and a
  // level that rises sends a front in at twice the speed that goes with the rise.
  const double gravity = model.physics.gravity;
  if (boundary.type == BoundaryType::discharge) {
    series.paces.push_back({open.value, false, std::pow(1.5 * per_radius, 3) * gravity / width, 0});
  } else if (is_forced(boundary.type)) {
    series.paces.push_back(
        {open.value, true, square(2 * per_radius) * gravity, part.least(open.lowest_bed)});
  }
}

}  // namespace thalweg::kernels
