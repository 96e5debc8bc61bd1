// Ways to pick sides on a mesh's boundary.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

std::vector<Side> outer_sides(const Mesh& mesh);

/// The names that sides_named() knows: the mesh file's, and the four points of the compass.
std::vector<std::string> side_names(const Mesh& mesh);

/// A point of the compass means that side of the bounding box, unless the mesh file has the name.
std::vector<Side> sides_named(const Mesh& mesh, const std::string& name);

/// The sides that run along a polyline, no further from it than half their own length.
std::vector<Side> sides_along(const Mesh& mesh, std::span<const Point> line);

}  // namespace thalweg
