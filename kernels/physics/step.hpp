// The flux over the step in the bed between two raster cells, and the step's force on the water.
// The hydrostatic reconstruction alone loses gravity on a hillside and reflection at a wall.
#pragma once

#include "physics/riemann.hpp"

namespace thalweg::kernels {

/// The line that a staircase of steps stands for: its normal is at some angle to a face's.
template <class Value>
struct Contour {
  Value cosine_squared;
  Value cosine_sine;

  /// Each array is the bed in a cell's neighbour back along the face, in the cell, and in its
  /// neighbour onwards. The line is askew only if it turns one way at one end of the face and the
  /// other way at the other, so the corner of a wall stays a corner.
  static THALWEG_INLINE Contour between(const Array<Value, 3>& left, const Array<Value, 3>& right) {
    const Value across = right[1] - left[1];
    const auto rises = across > constant<Value>(0);
    const Array<Value, 3> low = select_each(rises, left, right);
    const Array<Value, 3> high = select_each(rises, right, left);
    const Value along = positive_part(min(low[2] - low[1], high[1] - high[0])) -
                        positive_part(min(low[0] - low[1], high[1] - high[2]));
    const Value scaled = across / (square(across) + square(along) + tiny<Value>());
    return {scaled * across, scaled * along};
  }

  /// The part along the face's normal of the velocity that crosses the line.
  THALWEG_INLINE Value crossing(const FaceState<Value>& state) const {
    return mul_add(cosine_squared, state.u, cosine_sine * state.v);
  }
};

/// A face's flux where the bed takes up some of the momentum, along the face as well as across it.
template <class Value>
struct StepFlux {
  Value volume;         ///< m2/s
  Vector<Value> left;   ///< Normal and tangential, less that side's hydrostatic pressure, m3/s2.
  Vector<Value> right;  ///< The same.
};

/// Makes the two sides of a face ready for a Riemann solver, and then adds the forces of the step.
///
/// At rest this is the hydrostatic reconstruction of Audusse and others (2004). Within, velocities
/// are positive from the low cell towards the high one.
template <class Value>
class Step {
public:
  using State = FaceState<Value>;

  /// `rise` is the right bed less the left. `contour()` is called only if it is needed.
  template <class FindContour>
  THALWEG_INLINE Step(const Value& rise, State& left, State& right, const Value& gravity,
                      const FindContour& contour) {
    const Value zero = constant<Value>(0);
    if (all(rise == zero)) {
      return;
    }
    const auto left_is_low = rise > zero;
    sign_ = select(left_is_low, constant<Value>(1), constant<Value>(-1));
    const auto turned = [&](const State& if_left_is_low, const State& otherwise) {
      return State{select(left_is_low, if_left_is_low.h, otherwise.h),
                   select(left_is_low, if_left_is_low.u, -otherwise.u),
                   select(left_is_low, if_left_is_low.v, -otherwise.v)};
    };
    const Value low_depth = turned(left, right).h;
    const State high = turned(right, left);
    const Value height = abs(rise);
    const Value over = positive_part(low_depth - height);
    Value lifted_depth = over;

    // A step of under a sixteenth of the depth is a slope, which the hydrostatic form serves.
    const Value hidden = low_depth - over;
    blocked_ = clamp(mul_add(-0.125F, low_depth, hidden + hidden), zero, hidden);
    blocks_ = any(blocked_ > zero);
    if (blocks_) {
      low_ = turned(left, right);
      contour_ = contour();
      State lifted{over, low_.u, low_.v};
      block(high, lifted, gravity);
      lifted_depth = lifted.h;
      left = {left.h, select(left_is_low, lifted.u, left.u), select(left_is_low, lifted.v, left.v)};
      right = {right.h, select(rise < zero, -lifted.u, right.u),
               select(rise < zero, -lifted.v, right.v)};
    }
    lifted_depth = lifted_depth + pour(height, low_depth, over, high, gravity);
    left.h = select(left_is_low, lifted_depth, left.h);
    right.h = select(rise < zero, lifted_depth, right.h);
  }

  /// Adds the water that runs along a staircase, through the corners of its high cells.
  THALWEG_INLINE FaceFlux<Value> with_bypass(const FaceFlux<Value>& flux) const {
    if (!blocks_) {
      return flux;
    }
    return {flux.volume + sign_ * bypass_, flux.normal_left + bypass_ * low_.u,
            flux.normal_right + bypass_ * low_.u, flux.tangential + bypass_ * low_.v, flux.speed};
  }

  THALWEG_INLINE StepFlux<Value> with_forces(const FaceFlux<Value>& flux) const {
    StepFlux<Value> whole{
        flux.volume, {flux.normal_left, flux.tangential}, {flux.normal_right, flux.tangential}};
    if (!blocks_ && !pours_) {
      return whole;
    }
    const Value zero = constant<Value>(0);
    const Value climbing = sign_ * flux.volume;
    const auto left_is_low = sign_ > zero;
    Value on_low = positive_part(-climbing) * speed_gain_;
    if (blocks_) {
      // What arrives and does not cross raises the water against the step, as against a wall. It
      // can fall by no more than leaves the step dry.
      const Value thrust =
          blocked_ * max((arriving_ + bypass_ - climbing) * stiffness_, -least_head_);
      const Vector<Value> force =
          mul_add(-positive_part(climbing - bypass_), climb_gain_,
                  Vector<Value>{mul_add(thrust, contour_.cosine_squared,
                                        bypass_force_ * (1.0F - contour_.cosine_squared)),
                                (thrust - bypass_force_) * contour_.cosine_sine});
      on_low = on_low + force.x;
      whole.left.y = whole.left.y + zero_unless(left_is_low, force.y);
      whole.right.y = whole.right.y + zero_unless(!left_is_low, force.y);
    }
    whole.left.x = whole.left.x + select(left_is_low, on_low, -pull_);
    whole.right.x = whole.right.x + select(left_is_low, -pull_, on_low);
    return whole;
  }

private:
  /// The water below the crest must go over it or be thrown back. It climbs with its discharge and
  /// its energy, as far as critical flow, and comes down as a jet that loses its excess speed.
  THALWEG_INLINE void block(const State& high, State& lifted, const Value& gravity) {
    const Value zero = constant<Value>(0);
    const Value over = lifted.h;
    const Value depth = over + blocked_;
    const Value approach = contour_.crossing(low_);
    const Value celerity = sqrt(gravity * depth);
    const auto overtops = over > zero && blocked_ > zero;
    arriving_ = mul_add(over, low_.u, blocked_ * approach);
    stiffness_ = (celerity + positive_part(approach)) / max(depth, tiny<Value>());
    least_head_ = 0.5F * gravity * depth;
    if (!any(overtops)) {
      return;
    }

    // The line passes through the middle of the face, so half of the step is in the way.
    const Value layer = min(0.5F * blocked_, min(over, high.h));
    bypass_ = layer * (low_.u - approach);
    bypass_force_ = gravity * layer * (high.h - over);

    // The step reflects this share of a long wave (Lamb 1932, section 176).
    const Value crest_celerity = sqrt(gravity * over);
    const Value reflected =
        (celerity - crest_celerity) / (celerity + crest_celerity + tiny<Value>());
    const Value per_gravity = 0.5F / gravity;
    const Value drop =
        over - high.h +
        per_gravity * (square(positive_part(low_.u)) - square(positive_part(high.u)));
    const Value discharge =
        arriving_ - reflected * (arriving_ - high.h * high.u - crest_celerity * drop);

    // Water that crosses askew gains speed along the face too.
    const Value skew = contour_.cosine_sine /
                       max(max(contour_.cosine_squared, abs(contour_.cosine_sine)), tiny<Value>());
    const Value secant_squared = 1.0F + square(skew);
    const Value per_secant = 1.0F / secant_squared;
    const Value speed = (low_.u + skew * low_.v) * per_secant;
    const Value climb = positive_part(speed);
    const Value critical =
        sqrt(constant<Value>(1.0 / 3) * (2.0F * gravity * per_secant * over + square(climb)));
    const Value most = positive_part(critical - speed);
    const Value least = -positive_part(crest_celerity + low_.u);
    // In a steady climb the water on the step has the very depth that is sought.
    const Value shallowest = max(over - blocked_, constant<Value>(2.0 / 3) * over);
    const Value guess = select(discharge > zero, clamp(high.h, shallowest, over), over);
    const Value gain =
        zero_unless(overtops, clamp(discharge / max(guess, tiny<Value>()) - low_.u, least, most));
    const Value faster = positive_part(speed + gain);
    lifted.h = positive_part(over - per_gravity * secant_squared *
                                        positive_part((faster - climb) * (faster + climb)));
    climb_gain_ = {gain, skew * gain};
    lifted.u = lifted.u + gain;
    lifted.v = lifted.v + climb_gain_.y;
  }

  /// Where the low water lies below the high, the hydrostatic form would see a film pour onto dry
  /// ground at every cell of a hillside, and would lose gravity. So the low depth is raised towards
  /// the high, and the high water is pulled by the rest of the fall, as by Chen and Noelle (2017).
  /// Returns the depth that is added, m.
  THALWEG_INLINE Value pour(const Value& height, const Value& low_depth, const Value& over,
                            const State& high, const Value& gravity) {
    const Value zero = constant<Value>(0);
    const Value fall = high.h - (low_depth - height);
    const Value weight =
        clamp(min(fall, height) / max(high.h, tiny<Value>()), zero, constant<Value>(1));
    const Value added = weight * positive_part(min(low_depth, high.h) - over);
    const Value head = zero_unless(high.h > dry_depth<Value>() && height > zero,
                                   gravity * (added + positive_part(height - low_depth)));

    pours_ = any(head > zero);
    if (!pours_) {
      return added;
    }

    // Pulled without end, what stays in a draining cell would outrun free fall. So as the water
    // nears that speed, the pull passes to what crosses, up to the energy that the fall has left.
    const Value speed = positive_part(-high.u);
    const Value squared = square(speed);
    const Value free_fall = 2.0F * head;
    const Value spent = min(squared, free_fall) / max(max(squared, free_fall), tiny<Value>());
    const Value energy = free_fall * (1.0F - spent);
    speed_gain_ = min(speed, energy / max(speed + sqrt(squared + energy), tiny<Value>()));
    pull_ = zero_unless(squared < head, high.h * (head - squared));
    return added;
  }

  static THALWEG_INLINE Value zero() { return constant<Value>(0); }

  bool blocks_ = false;  ///< In any lane.
  bool pours_ = false;
  Value sign_ = zero();  ///< 1 if the left cell is the low one, else -1.
  State low_{zero(), zero(), zero()};
  Contour<Value> contour_{zero(), zero()};
  Value blocked_ = zero();       ///< The depth that meets the step, m.
  Value arriving_ = zero();      ///< m2/s
  Value stiffness_ = zero();     ///< Gravity times the rise that stops a unit discharge, 1/s.
  Value least_head_ = zero();    ///< m2/s2
  Value bypass_ = zero();        ///< m2/s
  Value bypass_force_ = zero();  ///< Of the surface's slope on that water, m3/s2.
  Vector<Value> climb_gain_ = Vector<Value>::zero();  ///< Of water that climbs, m/s.
  Value pull_ = zero();                               ///< On the high cell, m3/s2.
  Value speed_gain_ = zero();                         ///< Of water that falls, m/s.
};

}  // namespace thalweg::kernels
