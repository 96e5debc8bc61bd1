// Questions about a mesh's shape. Points are about the mesh's origin.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

struct Box {
  Point low;
  Point high;
};

/// Of the nodes that cells use.
Box bounds(const Mesh& mesh);

/// "at (x, y)" in the user's coordinates, for messages.
std::string map_position(const Mesh& mesh, Point point);

/// Throws InputError for more cells than 32-bit numbers or this machine's memory can hold.
void require_cell_count(double cells);

/// The cell of each point, or `none`. On an edge the cell with the lower number has it.
std::vector<Index> locate(const Mesh& mesh, std::span<const Point> points);

double bed_at(const Mesh& mesh, Index cell, Point point);
double lowest_bed(const Mesh& mesh, Index cell);

/// Even-odd rule; the ring closes itself.
bool inside(std::span<const Point> ring, Point point);

}  // namespace thalweg
