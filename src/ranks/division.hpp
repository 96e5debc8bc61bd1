// How a domain is divided among the ranks. Each gets its own cells, and ghosts round them.
//
// A rank that has a side of a boundary with a total discharge gets all of that boundary as ghosts,
// and shares the discharge out just as one process would. A rank for which no work is left gets
// only ghosts, so that it can do as the others do.
#pragma once

#include <algorithm>

#include "core/boundary_kinds.hpp"
#include "ranks/numbering.hpp"
#include "thalweg/model.hpp"

namespace thalweg {

/// All the sides of each boundary with a total discharge that has a side for which `is_here` holds.
template <class Test>
std::vector<Side> sides_sharing_discharge(const Model& whole, const Test& is_here) {
  std::vector<Side> sides;
  for (const Boundary& boundary : whole.boundaries) {
    if (has_total_discharge(boundary) && std::ranges::any_of(boundary.sides, is_here)) {
      sides.insert(sides.end(), boundary.sides.begin(), boundary.sides.end());
    }
  }
  return sides;
}

/// Returns this rank's cells, without a bed.
Raster divide_raster(const Model& whole, const Ranks& ranks, Numbering& cells);

/// Returns this rank's cells. `order` has the whole mesh's along its curve.
Mesh divide_mesh(const Model& whole, const std::vector<Index>& order, bool local_steps,
                 Ranks& ranks, Numbering& cells);

}  // namespace thalweg
