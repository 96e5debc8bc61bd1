#pragma once

#include "mesh/geometry.hpp"

namespace thalweg {

enum class CellShape { quads, triangles, irregular };

/// A connected mesh with a bed at zero, row by row from the south-west. Triangles come four to a
/// rectangle and meet at its centre. Irregular ones come two to a rectangle, whose inner corners
/// are moved at random, the same way every time.
Mesh rectangle_mesh(Box box, Index columns, Index rows, CellShape shape);

Raster rectangle_raster(Box box, Index columns, Index rows, bool with_bed = true);

}  // namespace thalweg
