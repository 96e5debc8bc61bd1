// The gradient of the level, from the cells that the water flows towards: Eq. 19 and 93.
#pragma once

#include "mast/grid.hpp"

namespace thalweg::kernels::mast {

/// From 0 at rest through a half in critical flow towards 1.
THALWEG_INLINE double swiftness(const Flat& velocity, double squared_celerity) {
  return dot(velocity, velocity) / (dot(velocity, velocity) + squared_celerity + tiny<double>());
}

/// Times the rises of the level across the sides, these give its gradient. Without a `heading`, all
/// directions count alike. A wall shows the cell its own image, Eq. 99; an open side shows nothing.
template <int Sides>
THALWEG_INLINE Array<Flat, Sides> downwind_weights(const Links<Sides>& links,
                                                   const Spans<Sides>& spans,
                                                   const Shape<Sides>& shape, const Flat& heading) {
  Array<Flat, Sides> weights{};
  const double floor = 1e-6 * size_of(heading) + 1e-100;
  double total = 0;
  if constexpr (Sides == 2) {
    for (int side = 0; side < 2; ++side) {
      const double share =
          links.open(side) ? 0 : positive_part(spans[side].x > 0 ? heading.x : -heading.x) + 1e-100;
      weights[side] = {share / spans[side].x, 0};
      total += share;
    }
  } else {
    THALWEG_UNROLL
    for (int side = 0; side < 3; ++side) {
      // The plane through the two neighbours at a corner, which lies opposite the third side.
      const int next = (side + 1) % 3;
      const Flat corner = shape.gates[side] - shape.gates[next];
      const Flat towards{-corner.y, corner.x};
      const double area = cross(spans[side], spans[next]);
      const double squares = dot(spans[side], spans[side]) * dot(spans[next], spans[next]);
      // Three centres nearly in a line give no plane.
      const double soundness = clamp(8 * area * abs(area) / squares, 0.0, 1.0) *
                               (links.open(side) || links.open(next) ? 1e-9 : 1);
      const double share =
          soundness * (positive_part(dot(heading, towards)) / size_of(towards) + floor);
      if (share > 0) {
        weights[side] = weights[side] + (share / area) * Flat{spans[next].y, -spans[next].x};
        weights[next] = weights[next] + (share / area) * Flat{-spans[side].y, spans[side].x};
        total += share;
      }
    }
  }
  THALWEG_UNROLL
  for (int side = 0; side < Sides; ++side) {
    weights[side] = (total > 0 ? 1 / total : 0) * weights[side];
  }
  return weights;
}

/// Eq. 93 does not conserve momentum, and in fast flow it drives jets along the lines of a mesh. So
/// there it gives way to Green's theorem, with each side at the level that lies downwind of it.
template <int Sides>
THALWEG_INLINE Array<Flat, Sides> gradient_weights(const Grid<Sides>& grid, Index cell,
                                                   const Flat& heading, double depth) {
  const Shape<Sides>& shape = grid.shapes[cell];
  Array<Flat, Sides> weights = downwind_weights(grid.links[cell], grid.spans[cell], shape, heading);
  if (const double swift = swiftness(heading, grid.gravity() * depth); Sides == 3 && swift > 0) {
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const Flat gate = shape.gates[side];
      const double cosine =
          dot(heading, gate) / sqrt(dot(heading, heading) * dot(gate, gate) + 1e-200);
      weights[side] =
          (1 - swift) * weights[side] + swift * clamp(0.5 + 2 * cosine, 0.0, 1.0) * gate;
    }
  }
  return weights;
}

struct Column {
  double depth;
  Flat velocity;
};

/// The level round a cell.
template <int Sides>
class Surface {
public:
  /// Ground above the water is a wall. Where the flow converges, a rise acts on the mean of the two
  /// depths, so that a bore or a jump conserves momentum.
  template <class ColumnOf>
  THALWEG_INLINE Surface(const Grid<Sides>& grid, Index cell, const ColumnOf& column_of)
      : grid_(grid), cell_(cell), own_(column_of(cell)) {
    const Links<Sides>& links = grid.links[cell];
    const Shape<Sides>& shape = grid.shapes[cell];
    const double per_depth = 1 / max(own_.depth, tiny<double>());
    const double per_celerity = grid.size(cell) * sqrt(per_depth / grid.gravity());
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      if (!links.inner(side)) {
        continue;
      }
      const Column other = column_of(links.beyond[side]);
      const Flat gate = shape.gates[side];
      const double sill = grid.sill(cell, side);
      const double rise = sill > own_.depth
                              ? clamp(shape.steps[side] + other.depth - sill, 0.0, own_.depth)
                              : shape.steps[side] + (other.depth - own_.depth);
      const double growth = min((other.depth - own_.depth) * per_depth / 2, 0.5);
      const double closing =
          positive_part(dot(own_.velocity - other.velocity, gate)) * per_celerity;
      rises_[side] = rise * (1 + clamp(growth, -closing, closing));
      // Where the flow parts, neither cell looks at the face, and it would stop every wave.
      if (const double away = dot(other.velocity, gate); away > 0 && dot(own_.velocity, gate) < 0) {
        const double speeds = size_of(own_.velocity) + size_of(other.velocity);
        parting_ =
            parting_ + (rises_[side] * away / (speeds * size_of(gate) + tiny<double>())) * gate;
      }
    }
  }

  /// m/s2
  THALWEG_INLINE Flat acceleration(const Flat& heading) const {
    const Array<Flat, Sides> weights = gradient_weights(grid_, cell_, heading, own_.depth);
    Flat slope = parting_;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      slope = slope + rises_[side] * weights[side];
    }
    return -grid_.gravity() * slope;
  }

private:
  const Grid<Sides>& grid_;
  Index cell_;
  Column own_;
  Array<double, Sides> rises_{};  ///< To each neighbour, m.
  Flat parting_{};
};

}  // namespace thalweg::kernels::mast
