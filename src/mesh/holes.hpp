#pragma once

#include <cstdint>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// An edge of a domain's boundary, with the domain on its left.
struct BoundaryEdge {
  Side side;
  Point from;
  Point to;
  std::int64_t from_node = 0;  ///< Two edges meet only where these numbers are the same.
  std::int64_t to_node = 0;
};

/// Whether each edge borders a hole: a gap that the domain surrounds, even if only corner to
/// corner. That includes the edges of a piece of the domain that lies within a hole.
std::vector<bool> find_hole_edges(const std::vector<BoundaryEdge>& edges);

}  // namespace thalweg
