#pragma once

#include <span>
#include <vector>

#include "thalweg/model.hpp"

namespace thalweg {

/// The sides across which water passes from the left of a polyline to its right: those whose two
/// cells have their centroids either side of it. Points are about the origin.
std::vector<Transect::Crossing> find_crossings(const Model& model, std::span<const Point> line);

}  // namespace thalweg
