#pragma once

#include <functional>
#include <vector>

#include "mesh/geometry.hpp"

namespace thalweg {

/// The cells along a Hilbert curve, which keeps neighbours close in memory.
std::vector<Index> hilbert_order(const Mesh& mesh);

/// The same for any `count` items, whose positions lie in the box.
std::vector<Index> hilbert_order(Index count, const Box& box,
                                 const std::function<Point(Index)>& position);

}  // namespace thalweg
