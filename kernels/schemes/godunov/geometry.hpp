// The shape of a cell and of its neighbourhood, on the host and in double precision.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "storage/mesh_placement.hpp"

namespace thalweg::kernels::godunov {

/// Least squares through the neighbours' centroids, each weighted by its inverse squared distance.
/// A wall adds the cell's mirror image: a plane through just two neighbours is unstable in fast
/// flow. An open side adds it only if the slope would be undetermined without.
template <class IsOpen>
std::array<Point, 4> slope_weights(const Mesh& mesh, Index cell, const IsOpen& is_open) {
  const Point centroid = mesh.centroid(cell);
  std::array<Point, 4> scaled{};
  double xx = 0;
  double xy = 0;
  double yy = 0;
  const auto add = [&](Point offset) {
    const Point weighted = (1 / dot(offset, offset)) * offset;
    xx += weighted.x * offset.x;
    xy += weighted.x * offset.y;
    yy += weighted.y * offset.y;
    return weighted;
  };
  for (int number = 0; number < mesh.corner_count(cell); ++number) {
    if (const Index other = mesh.across({cell, number}).cell; other != none) {
      scaled[number] = add(mesh.centroid(other) - centroid);
    }
  }
  for (const bool open : {false, true}) {
    const bool wanted = !open || xx * yy - xy * xy < 0.1;
    for (int number = 0; number < mesh.corner_count(cell) && wanted; ++number) {
      if (mesh.across({cell, number}).cell == none && is_open(Side{cell, number}) == open) {
        add(outward_normal(edge_of(mesh, {cell, number})));
      }
    }
  }
  const double determinant = std::max(xx * yy - xy * xy, 1e-12);
  for (Point& weight : scaled) {
    weight =
        (1 / determinant) * Point{yy * weight.x - xy * weight.y, xx * weight.y - xy * weight.x};
  }
  return scaled;
}

/// The cell that has the next boundary side after `side`, going forwards or backwards.
inline Index next_along_boundary(const Mesh& mesh, Side side, bool forwards) {
  for (;;) {
    const int corners = mesh.corner_count(side.cell);
    side.number = (side.number + (forwards ? 1 : corners - 1)) % corners;
    if (mesh.across(side).cell == none) {
      return side.cell;
    }
    side = mesh.across(side);
  }
}

/// The cell whose value bounds the slope at a side: the neighbour, if there is one. On a boundary
/// both neighbours may lie the same way along it, and any slope along the bank would look like an
/// extreme; then it is the next cell the other way. Otherwise it is the cell itself.
inline Index bounding_cell(const Mesh& mesh, Side side) {
  if (const Index other = mesh.across(side).cell; other != none) {
    return other;
  }
  if (side.number >= mesh.corner_count(side.cell)) {
    return side.cell;
  }
  const Point centroid = mesh.centroid(side.cell);
  const auto shortfall = [&](Point direction) {
    double reach = 0;
    double needed = 0;
    for (int number = 0; number < mesh.corner_count(side.cell); ++number) {
      const Point midpoint =
          mesh.corner(side.cell, number) + 0.5 * edge_of(mesh, {side.cell, number});
      needed = std::max(needed, dot(midpoint - centroid, direction));
      if (const Index other = mesh.across({side.cell, number}).cell; other != none) {
        reach = std::max(reach, dot(mesh.centroid(other) - centroid, direction));
      }
    }
    return std::max(needed - reach, 0.0);
  };
  const Point edge = edge_of(mesh, side);
  const double excess = shortfall(edge) - shortfall(-1 * edge);
  return std::abs(excess) > 1e-6 * dot(edge, edge) ? next_along_boundary(mesh, side, excess > 0)
                                                   : side.cell;
}

/// In a skewed cell a side's midpoint can lie outside the polygon of the neighbours' centroids, and
/// a limiter would then clip even a plane. This is the factor, from 1 to 2, by which that polygon
/// must grow to hold the midpoints.
inline double stretch_of(const Mesh& mesh, Index cell) {
  const int corners = mesh.corner_count(cell);
  const Point centroid = mesh.centroid(cell);
  std::array<Point, 4> offsets{};
  for (int number = 0; number < corners; ++number) {
    offsets[number] = mesh.centroid(bounding_cell(mesh, {cell, number})) - centroid;
  }
  double stretch = 1;
  for (int number = 0; number < corners; ++number) {
    const Point point = mesh.corner(cell, number) + 0.5 * edge_of(mesh, {cell, number}) - centroid;
    double least = HUGE_VAL;
    for (const Point a : offsets) {
      for (const Point b : offsets) {
        const double area = cross(a, b);
        if (area > 0 && area * area > 1e-4 * dot(a, a) * dot(b, b) &&
            std::min(cross(a, point), cross(point, b)) >= -1e-6 * area) {
          least = std::min(least, (cross(a, point) + cross(point, b)) / area);
        }
      }
    }
    const bool counts = least < HUGE_VAL && mesh.across({cell, number}).cell != none;
    stretch = counts ? std::clamp(least, stretch, 2.0) : stretch;
  }
  return stretch;
}

}  // namespace thalweg::kernels::godunov
