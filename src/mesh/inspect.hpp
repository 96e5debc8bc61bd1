// What is valid in a mesh, but may not be what its maker meant.
#pragma once

#include <string>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// Remarks on slivers, on cells that will limit the step, and on cells that overlap or touch
/// without being joined. Each names the worst few, with their coordinates.
std::vector<std::string> inspect(const Mesh& mesh);

}  // namespace thalweg
