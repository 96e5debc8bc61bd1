// A cell with its neighbours, as the slopes see them.
#pragma once

#include "godunov/flow.hpp"
#include "physics/shore.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct Stencil {
  using Value = Pack<Real>;

  Water<Value> own;
  MaskOf<Value> shore;  ///< The cell or a neighbour is partly wet.
  bool any_shore;
  Value sheet;  ///< See sheet_share(); 0 away from shores.
  /// Of the level where water stands, and of the depth where it runs as a sheet.
  Array<Value, Sides> level_jumps;
  Array<Vector<Value>, Sides> velocity_jumps;

  THALWEG_INLINE Stencil(const Cells<Real, Sides>& cells, const Flow<Real>& flow, Index cell,
                         const Water<Value>& water)
      : own(water), shore(own.partly_wet()), sheet(constant<Value>(0)) {
    Array<Value, Sides> depth_jumps;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const auto other = Water<Value>::from(flow.water.gather(cells.neighbours.lanes(cell, side)));
      level_jumps[side] = (other.surface - own.surface) + cells.bed_steps.load(cell, side);
      depth_jumps[side] = other.depth - own.depth;
      velocity_jumps[side] =
          zero_unless(other.depth > dry_depth<Value>(), other.velocity - own.velocity);
      shore = shore || other.partly_wet();
    }
    shore = shore && own.depth > trace_depth<Value>();
    any_shore = any(shore);
    if (any_shore) {
      const Value pool_depth = own.surface - least(cells.heights_of(cell));
      sheet =
          zero_unless(shore, sheet_share(drop_downhill(cells, flow, cell), pool_depth, own.depth));
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        level_jumps[side] = blend(level_jumps[side], depth_jumps[side]);
      }
    }
  }

  /// A pool in part of a cell is level. A sheet keeps half its depth at every side: thinned to that
  /// of a film downhill it would stay where it is, and speed up for ever.
  THALWEG_INLINE Value blend(const Value& level_jump, const Value& depth_jump) const {
    const Value pool_jump = zero_unless(!own.partly_wet(), level_jump);
    return pool_jump + sheet * (max(depth_jump, -0.5F * own.depth) - pool_jump);
  }

private:
  /// How far the level downhill lies below each lane's.
  THALWEG_INLINE Value drop_downhill(const Cells<Real, Sides>& cells, const Flow<Real>& flow,
                                     Index cell) const {
    const Value lowest = from_lanes<Value>([&](int number) {
      Real level = lane(own.surface, number);
      for (Index entry = cells.downhill_start[cell + number];
           entry < cells.downhill_start[cell + number + 1]; ++entry) {
        const Downhill<Real> other = cells.downhill[entry];
        level = min(level, flow.template water_in<Real>(other.cell).surface + other.bed_step);
      }
      return level;
    });
    return own.surface - lowest;
  }
};

/// The gradient of a velocity.
template <class Value>
struct Tensor {
  Vector<Value> of_x;
  Vector<Value> of_y;

  static THALWEG_INLINE Tensor from(const Array<Value, 4>& record) {
    return {{record[0], record[1]}, {record[2], record[3]}};
  }
  THALWEG_INLINE Array<Value, 4> record() const { return {{of_x.x, of_x.y, of_y.x, of_y.y}}; }

  friend THALWEG_INLINE Tensor operator*(const Value& factor, const Tensor& a) {
    return {factor * a.of_x, factor * a.of_y};
  }
  friend THALWEG_INLINE Vector<Value> dot(const Tensor& a, const Vector<Value>& offset) {
    return {dot(a.of_x, offset), dot(a.of_y, offset)};
  }
};

template <class Value, std::size_t Sides>
THALWEG_INLINE Vector<Value> gradient(const Array<Value, Sides>& jumps,
                                      const Array<Vector<Value>, Sides>& weights) {
  Vector<Value> sum = jumps[0] * weights[0];
  THALWEG_UNROLL
  for (std::size_t side = 1; side < Sides; ++side) {
    sum = sum + jumps[side] * weights[side];
  }
  return sum;
}

template <class Value, std::size_t Sides>
THALWEG_INLINE Tensor<Value> gradient(const Array<Vector<Value>, Sides>& jumps,
                                      const Array<Vector<Value>, Sides>& weights) {
  Tensor<Value> sum{jumps[0].x * weights[0], jumps[0].y * weights[0]};
  THALWEG_UNROLL
  for (std::size_t side = 1; side < Sides; ++side) {
    sum = {sum.of_x + jumps[side].x * weights[side], sum.of_y + jumps[side].y * weights[side]};
  }
  return sum;
}

/// What a gradient adds at each of the points.
template <class Gradient, class Value, std::size_t Sides>
THALWEG_INLINE auto changes_at(const Gradient& slope, const Array<Vector<Value>, Sides>& points) {
  Array<decltype(dot(slope, points[0])), Sides> changes;
  THALWEG_UNROLL
  for (std::size_t side = 0; side < Sides; ++side) {
    changes[side] = dot(slope, points[side]);
  }
  return changes;
}

/// A point on each side, `share` of the way along it.
template <class Value, std::size_t Sides>
THALWEG_INLINE Array<Vector<Value>, Sides> along_sides(const Array<Vector<Value>, Sides>& corners,
                                                       RealOf<Value> share) {
  Array<Vector<Value>, Sides> points;
  THALWEG_UNROLL
  for (std::size_t side = 0; side < Sides; ++side) {
    points[side] = Value(1 - share) * corners[side] + Value(share) * corners[(side + 1) % Sides];
  }
  if constexpr (Sides == 4) {
    // A triangle's fourth side has no length, and no say.
    const Vector<Value> edge = corners[0] - corners[3];
    points[3] = zero_unless(dot(edge, edge) > constant<Value>(0), points[3]);
  }
  return points;
}

/// Outward, and as long as the side.
template <class Value, std::size_t Sides>
THALWEG_INLINE Vector<Value> normal_of(const Array<Vector<Value>, Sides>& corners, int side) {
  const Vector<Value> edge = corners[(side + 1) % Sides] - corners[side];
  return {edge.y, -edge.x};
}

/// Which sides have a neighbour.
template <class Value, std::size_t Sides>
THALWEG_INLINE Array<MaskOf<Value>, Sides> inner_sides(const Array<Vector<Value>, Sides>& weights) {
  Array<MaskOf<Value>, Sides> inner;
  THALWEG_UNROLL
  for (std::size_t side = 0; side < Sides; ++side) {
    inner[side] = dot(weights[side], weights[side]) > constant<Value>(0);
  }
  return inner;
}

}  // namespace thalweg::kernels::godunov
