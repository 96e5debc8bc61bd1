// The force of the level on a triangle, in the place of Eq. 93. It is Green's theorem, so what a
// side takes from one cell it gives to the other. The fluxes that go with it do the same work that
// it does, so waves gain no energy.
#pragma once

#include "schemes/mast/grid.hpp"
#include "schemes/shared/flat_bed_domain.hpp"

namespace thalweg::kernels::mast {

/// A side between two cells.
struct FaceDepths {
  double own;    ///< The bearing depth of this cell, m.
  double other;  ///< And that of its neighbour.
  double rise;   ///< Of the level towards the neighbour, m.

  THALWEG_INLINE FaceDepths(double depth, double beyond, double step)
      : own(bearing_depth(depth, beyond, step)),
        other(bearing_depth(beyond, depth, -step)),
        rise(step + (beyond - depth)) {}

  THALWEG_INLINE double shared() const { return min(own, other); }
};

/// The water's surface at one time.
struct Surface {
  Grid grid;
  Buffer<double> depths;
  Buffer<Vector2> slopes;
  Buffer<CellWater> water;  ///< At the start of the step.

  THALWEG_INLINE FaceDepths face_depths(Index cell, int side) const {
    return {depths[cell], depths[grid.neighbours[cell].beyond[side]],
            grid.shapes[cell].steps[side]};
  }

  /// m/s2. The slopes carry the level from between two centres to the middle of their side.
  THALWEG_INLINE Vector2 acceleration(Index cell) const {
    const double depth = depths[cell];
    if (depth <= dry_depth<double>()) {
      return {};
    }
    const Neighbours<sides>& neighbours = grid.neighbours[cell];
    Vector2 sum{};
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      const Vector2 skew = grid.stencils[cell].skews[side];
      double thrust = depth * dot(slopes[cell], skew);
      if (neighbours.inner(side)) {
        const FaceDepths face = face_depths(cell, side);
        thrust = (face.own * face.rise +
                  face.shared() * dot(slopes[cell] + slopes[neighbours.beyond[side]], skew)) /
                 2;
      } else if (neighbours.open(side)) {
        // Only a slope that friction explains goes on to an open side. A wave's would gain energy.
        const Vector2 velocity = water[cell].velocity;
        const double braking = grid.resistance(cell, depth) * size_of(velocity) / grid.gravity;
        const double most = -depth * braking * dot(velocity, skew);
        thrust = clamp(thrust, min(2 * most, 0.0), max(2 * most, 0.0));
      }
      sum = sum + thrust * grid.shapes[cell].normals[side];
    }
    return (-grid.gravity / depth) * sum;
  }
};

/// The depth that the two cells do not share at a side meets a wall, with no rise of level, Eq. 99.
struct FitSlopes {
  static constexpr const char* label = "thalweg::mast::fit_slopes";
  Surface surface;

  THALWEG_FLATTENED void operator()(Index cell) const {
    const double depth = surface.depths[cell];
    Vector2 slope{};
    for (int side = 0; side < sides && depth > dry_depth<double>(); ++side) {
      if (surface.grid.neighbours[cell].inner(side)) {
        const FaceDepths face = surface.face_depths(cell, side);
        slope =
            slope + (face.rise * face.shared() / depth) * surface.grid.stencils[cell].weights[side];
      }
    }
    surface.slopes[cell] = slope;
  }
};

}  // namespace thalweg::kernels::mast
