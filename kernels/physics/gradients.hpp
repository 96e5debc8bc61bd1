// Gradients in a cell of any number of sides, and the bounds on them.
#pragma once

#include "physics/limiter.hpp"
#include "thalweg/model.hpp"

namespace thalweg::kernels {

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
  friend THALWEG_INLINE Vector<Value> dot_add(const Tensor& a, const Vector<Value>& offset,
                                              const Vector<Value>& b) {
    return {dot_add(a.of_x, offset, b.x), dot_add(a.of_y, offset, b.y)};
  }
};

template <class Value, std::size_t Sides>
THALWEG_INLINE Vector<Value> gradient(const Array<Value, Sides>& jumps,
                                      const Array<Vector<Value>, Sides>& weights) {
  Vector<Value> sum = jumps[0] * weights[0];
  THALWEG_UNROLL
  for (std::size_t side = 1; side < Sides; ++side) {
    sum = mul_add(jumps[side], weights[side], sum);
  }
  return sum;
}

template <class Value, std::size_t Sides>
THALWEG_INLINE Tensor<Value> gradient(const Array<Vector<Value>, Sides>& jumps,
                                      const Array<Vector<Value>, Sides>& weights) {
  Tensor<Value> sum{jumps[0].x * weights[0], jumps[0].y * weights[0]};
  THALWEG_UNROLL
  for (std::size_t side = 1; side < Sides; ++side) {
    sum = {mul_add(jumps[side].x, weights[side], sum.of_x),
           mul_add(jumps[side].y, weights[side], sum.of_y)};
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

/// The mean of a position or a height at a side's two ends. At a triangle's corners these add up to
/// zero, since they are taken from its centroid.
template <class Value, class Item, std::size_t Sides>
THALWEG_INLINE Item middle_of(const Array<Item, Sides>& at_corners, int side) {
  if constexpr (Sides == 3) {
    return constant<Value>(-0.5) * at_corners[(side + 2) % 3];
  } else {
    return constant<Value>(0.5) * (at_corners[side] + at_corners[(side + 1) % Sides]);
  }
}

/// A point on each side, `share` of the way along it.
template <class Value, std::size_t Sides>
THALWEG_INLINE Array<Vector<Value>, Sides> along_sides(const Array<Vector<Value>, Sides>& corners,
                                                       RealOf<Value> share) {
  Array<Vector<Value>, Sides> points;
  THALWEG_UNROLL
  for (std::size_t side = 0; side < Sides; ++side) {
    points[side] = share == 0.5F ? middle_of<Value>(corners, side)
                                 : Value(1 - share) * corners[side] +
                                       Value(share) * corners[(side + 1) % Sides];
  }
  if constexpr (Sides == 4) {
    // A triangle's fourth side has no length, and sets no bound.
    const Vector<Value> edge = corners[0] - corners[3];
    points[3] = zero_unless(dot(edge, edge) > constant<Value>(0), points[3]);
  }
  return points;
}

/// Outward, and as long as the side.
template <class Value, std::size_t Sides>
THALWEG_INLINE Vector<Value> normal_of(const Array<Vector<Value>, Sides>& corners, int side) {
  const Vector<Value>& second = corners[(side + 1) % Sides];
  return {second.y - corners[side].y, corners[side].x - second.x};
}

/// In x and y, from its parts along `normal` and along the side.
template <class Value>
THALWEG_INLINE Vector<Value> out_of_frame(const Vector<Value>& parts, const Vector<Value>& normal) {
  return {mul_add(-parts.y, normal.y, parts.x * normal.x),
          mul_add(parts.y, normal.x, parts.x * normal.y)};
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

/// The choices of Begnudelli and Sanders (2006) for a limiter that bounds values.
struct Bounding {
  Limiter limiter;
  bool at_vertices;

  /// WBAP looks at the neighbours' slopes instead, and leaves them unlimited here.
  template <class Jump, class Gradient, class Value, std::size_t Sides>
  THALWEG_INLINE Value factor(const Array<Jump, Sides>& jumps, const Gradient& slope,
                              const Array<Vector<Value>, Sides>& corners,
                              const Array<MaskOf<Value>, Sides>& inner,
                              const Value& stretch) const {
    Value lowest = constant<Value>(1);
    const int points = limiter == Limiter::wbap ? 0 : (at_vertices ? 2 : 1);
    for (int point = 0; point < points; ++point) {
      const auto share = static_cast<RealOf<Value>>(at_vertices ? point : 0.5);
      const auto changes = changes_at(slope, along_sides(corners, share));
      // LCD is the stricter of the two, but sets no bound on a boundary.
      lowest = min(lowest, barth_jespersen(jumps, changes, stretch));
      if (limiter == Limiter::lcd) {
        lowest = min(lowest, limited_central_difference(jumps, changes, inner));
      }
    }
    return lowest;
  }
};

/// The gradient on a face: the mean of its two cells', corrected along the normal so that it gives
/// the jump between them. The mean alone would not see a chequerboard. Zero at a boundary.
template <class Value>
THALWEG_INLINE Vector<Value> face_gradient(const Vector<Value>& own, const Vector<Value>& other,
                                           const Value& jump, const Vector<Value>& span,
                                           const Vector<Value>& normal) {
  const Vector<Value> mean = constant<Value>(0.5) * (own + other);
  const Value reach = dot(span, normal);
  return zero_unless(reach > constant<Value>(0),
                     mean + ((jump - dot(mean, span)) / max(reach, tiny<Value>())) * normal);
}

}  // namespace thalweg::kernels
