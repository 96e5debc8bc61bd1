// The straight lines that a boundary's staircases stand for.
#pragma once

#include "storage/part.hpp"
#include "thalweg/model.hpp"

namespace thalweg {

/// The outward normal of that line, for each open side that is part of a staircase.
SideNormals staircase_normals(const Model& model);

}  // namespace thalweg
