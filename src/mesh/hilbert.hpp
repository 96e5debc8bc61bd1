#pragma once

#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// The cells along a Hilbert curve, which keeps neighbours close in memory.
std::vector<Index> hilbert_order(const Mesh& mesh);

}  // namespace thalweg
