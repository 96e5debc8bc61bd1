// What follows a scalar's advection: dispersion, reactions, and loss to the ground.
#pragma once

#include "physics/joining.hpp"
#include "scalars/advection.hpp"

namespace thalweg::kernels {

/// Stores (concentration, its gradient, depth), so that Disperse can work in place.
template <class FlowView, class Real = typename FlowView::Number>
struct ScalarGradients {
  static constexpr const char* label = "thalweg::scalars::gradients";
  using Value = Pack<Real>;

  FlowView view;
  Columns<Real, 1> concentration;
  Records<Real> gradients;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) {
      const Value depth = view.depth(cell, Moment::end);
      auto jumps = concentration_jumps(view, Moment::end, concentration, cell);
      THALWEG_UNROLL
      for (int side = 0; side < FlowView::sides; ++side) {
        const Value other = view.depth(view.neighbours(cell, side), Moment::end);
        jumps[side] =
            jumps[side] * joined_share(view.joining_depth(cell, side, depth, other), depth, other);
      }
      const Vector<Value> slope = gradient(jumps, view.weights(cell));
      gradients.store(cell, Array<Value, 4>{{concentration.load(cell), slope.x, slope.y, depth}});
    });
  }
};

/// Begnudelli and Sanders (2006), Eq. 7, through the water that joins a face's two cells.
template <class FlowView, class Real = typename FlowView::Number>
struct Disperse {
  static constexpr const char* label = "thalweg::scalars::disperse";
  using Value = Pack<Real>;

  FlowView view;
  Columns<Real, 1> concentration;
  Records<Real> gradients;
  Real xx, xy, yy;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) { disperse(cell); });
  }

  THALWEG_INLINE void disperse(Index cell) const {
    const Tensor<Value> tensor{{Value(xx), Value(xy)}, {Value(xy), Value(yy)}};
    const Array<Value, 4> own = gradients.load(cell);
    const auto corners = view.corners(cell);
    Value gain = constant<Value>(0);
    THALWEG_UNROLL
    for (int side = 0; side < FlowView::sides; ++side) {
      const Array<Value, 4> other = gradients.gather(view.neighbours(cell, side).data());
      const Vector<Value> normal = normal_of(corners, side);
      const Vector<Value> slope = face_gradient<Value>(
          {own[1], own[2]}, {other[1], other[2]}, other[0] - own[0], view.span(cell, side), normal);
      const Value depth = view.joining_depth(cell, side, own[3], other[3]);
      gain =
          gain + zero_unless(depth > dry_depth<Value>(), depth) * dot(dot(tensor, slope), normal);
    }
    const Value factor = constant<Value>(view.clock()[0].step) * view.inverse_area(cell);
    concentration.store(cell, 0, own[0] + factor * gain / max(own[3], dry_depth<Value>()));
  }
};

/// dc/dt = source - decay c, solved exactly over the step.
template <class FlowView, class Real = typename FlowView::Number>
struct React {
  static constexpr const char* label = "thalweg::scalars::react";
  using Value = Pack<Real>;

  FlowView view;
  Columns<Real, 1> concentration;
  Parameter<Real> source;
  Buffer<double> produced;
  double decay;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    const double step = view.clock()[0].step;
    const Value span = constant<Value>(decay > 0 ? -::expm1(-decay * step) / decay : step);
    part.for_cells([&](Index cell) {
      const Value depth = view.depth(cell, Moment::end);
      const Value before = concentration.load(cell);
      const Value rate = source.load(cell) - constant<Value>(decay) * before;
      const Value after = before + zero_unless(depth > constant<Value>(0), span * rate);
      concentration.store(cell, 0, after);
      accumulate(produced, cell, (after - before) * depth / view.inverse_area(cell));
    });
  }
};

/// Water that soaks away takes its scalars with it.
template <class FlowView, class Real = typename FlowView::Number>
struct TallySoaked {
  static constexpr const char* label = "thalweg::scalars::tally_soaked";
  FlowView view;
  Columns<Real, 1> concentration;
  Columns<Real, 1> taken;
  Buffer<double> soaked;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) {
      accumulate(soaked, cell,
                 taken.load(cell) * concentration.load(cell) / view.inverse_area(cell));
    });
  }
};

}  // namespace thalweg::kernels
