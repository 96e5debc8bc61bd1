// The volume/free-surface relation (VFR) of Begnudelli and Sanders (2006), in its exact form: their
// Eq. 11 holds only at the ends of its range. Heights are above the cell's mean bed, in metres.
#pragma once

#include "portable/value.hpp"

namespace thalweg::kernels {

template <class Value>
struct Pool {
  Value depth;      ///< Volume over the whole area, m.
  Value wet_share;  ///< Of that area; the derivative of depth by level.
};

/// A plane over a triangle.
template <class Value>
class Facet {
public:
  Facet() = default;
  THALWEG_INLINE Facet(const Value& a, const Value& b, const Value& c)
      : low_(min(min(a, b), c)),
        middle_(max(min(a, b), min(max(a, b), c))),
        high_(max(max(a, b), c)),
        per_lower_(1.0F / max(middle_ - low_, tiny<Value>())),
        per_upper_(1.0F / max(high_ - middle_, tiny<Value>())),
        per_span_(1.0F / max(high_ - low_, tiny<Value>())) {}

  /// Sums the layers below, between and above the upper corners. No term is negative, so a thin
  /// pool keeps its digits and equal corners need no case of their own.
  THALWEG_INLINE Pool<Value> pool(const Value& surface) const {
    const Value third = constant<Value>(1.0 / 3);
    const Value lower = clamp(surface, low_, middle_) - low_;
    const Value upper = clamp(surface, middle_, high_) - middle_;
    const Value lower_share = (lower * per_lower_) * (lower * per_span_);
    const Value upper_filled = upper * per_upper_;
    const Value upper_share = upper * per_span_;
    const Value above_middle =
        mul_add(upper_share * upper, mul_add(-third, upper_filled, constant<Value>(1)),
                positive_part(surface - high_));
    return {mul_add(lower_share, mul_add(third, lower, upper), above_middle),
            select(surface > high_, constant<Value>(1),
                   mul_add(upper_share, 2.0F - upper_filled, lower_share))};
  }

private:
  Value low_, middle_, high_;
  Value per_lower_, per_upper_, per_span_;
};

/// The bed of a cell: one plane in a triangle, four that meet at the hub in a quadrilateral.
template <class Value, int Sides>
class Basin {
public:
  THALWEG_INLINE Basin(const Array<Value, Sides>& heights,
                       const Array<Vector<Value>, Sides>& corners)
      : lowest_(least(heights)), highest_(greatest(heights)) {
    if constexpr (Sides == 3) {
      facets_[0] = Facet<Value>(heights[0], heights[1], heights[2]);
    } else {
      const Value quarter = constant<Value>(0.25);
      const Vector<Value> hub = quarter * (corners[0] + corners[1] + corners[2] + corners[3]);
      const Value hub_height = quarter * (heights[0] + heights[1] + heights[2] + heights[3]);
      const Value per_area = 1.0F / cross(corners[2] - corners[0], corners[3] - corners[1]);
      THALWEG_UNROLL
      for (int corner = 0; corner < 4; ++corner) {
        const int next = (corner + 1) % 4;
        facets_[corner] = Facet<Value>(heights[corner], heights[next], hub_height);
        shares_[corner] = per_area * cross(corners[corner] - hub, corners[next] - hub);
      }
    }
  }

  THALWEG_INLINE Pool<Value> pool(const Value& surface) const {
    if constexpr (Sides == 3) {
      return facets_[0].pool(surface);
    } else {
      Pool<Value> sum{constant<Value>(0), constant<Value>(0)};
      THALWEG_UNROLL
      for (int facet = 0; facet < 4; ++facet) {
        const Pool<Value> part = facets_[facet].pool(surface);
        sum = {sum.depth + shares_[facet] * part.depth,
               sum.wet_share + shares_[facet] * part.wet_share};
      }
      return sum;
    }
  }

  THALWEG_INLINE Value depth_at(const Value& surface) const {
    return select(surface >= highest_, surface, pool(surface).depth);
  }

  /// The inverse of depth_at(), by Newton's method. Depth is convex in level, so after its first
  /// step the method descends on the root. A `guess` that is right to round-off is kept as it is.
  THALWEG_INLINE Value surface_at(const Value& depth, const Value& guess) const {
    const Value zero = constant<Value>(0);
    const Value span = highest_ - lowest_;
    const Value tolerance = 2.0F * epsilon<Value>() * span;
    auto searching = depth > zero && depth < highest_;
    Value surface = select(depth > zero, depth, lowest_);
    if (!any(searching)) {
      return surface;
    }

    // No pool is narrower than a cone over the lowest corner, whose depth is a cube.
    const Value cone = constant<Value>(Sides == 3 ? 3 : 24) * depth * square(span) + tiny<Value>();
    // Just under the highest corner, level and depth part only with the cube of the gap. Were they
    // let meet there, round-off would decide whether the cell is partly wet.
    const Value short_of_depth = (1.0F - epsilon<Value>()) * depth;
    const Value ceiling =
        min(short_of_depth, lowest_ + cone * square(inverse_cube_root(cone)) + tolerance);
    const Value start = select(guess > lowest_, min(guess, ceiling), ceiling);
    surface = select(searching, start, surface);
    for (int step = 0; step < 50 && any(searching); ++step) {
      const Pool<Value> now = pool(surface);
      const Value change = (depth - now.depth) / max(now.wet_share, tiny<Value>());
      searching = searching && abs(change) > tolerance;
      const Value next = min(surface + change, Sides == 3 ? ceiling : short_of_depth);
      surface = select(searching, next, surface);
      // Convergence is quadratic: after a change this small the next would be round-off.
      searching = searching && square(change) > tolerance * (surface - lowest_);
    }
    return surface;
  }

private:
  Array<Facet<Value>, Sides == 3 ? 1 : 4> facets_;
  Array<Value, 4> shares_;
  Value lowest_;
  Value highest_;
};

/// The mean depth along an edge whose ends have the heights `a` and `b`. Unlike the depth at the
/// midpoint it stays positive while either end is under water, so corners can drain.
template <class Value>
THALWEG_INLINE Value edge_depth(const Value& surface, const Value& a, const Value& b) {
  const Value low = min(a, b);
  const Value high = max(a, b);
  const Value covered = clamp(surface, low, high) - low;
  return mul_add(0.5F * covered, covered / max(high - low, tiny<Value>()),
                 positive_part(surface - high));
}

}  // namespace thalweg::kernels
