// What crosses an edge where the water is too thin for Roe's linear waves.
#pragma once

#include "schemes/upwind/waves.hpp"

namespace thalweg::kernels::upwind {

/// The greatest fall from cell to cell that the waves carry, in depths. With the speed that
/// friction gives them, it takes the step down to a third of the Courant step.
inline constexpr double greatest_fall = 4;

/// Water that drops off a high step falls free, and the rest of the height does not draw on it.
THALWEG_INLINE EdgeProblem without_free_fall(EdgeProblem problem) {
  const double reached = problem.rise > 0 ? problem.left.h + greatest_fall * problem.right.h
                                          : problem.right.h + greatest_fall * problem.left.h;
  if (abs(problem.rise) > reached) {
    const double attached = reached / abs(problem.rise);
    problem.rise *= attached;
    problem.friction *= attached;
  }
  return problem;
}

/// Eq. 59 and 85: nothing leaves dry ground, or climbs a step that its energy does not reach. On a
/// skewed mesh a river may cross towards a centre that lies upstream, and that is no climb.
THALWEG_INLINE bool is_shut(const EdgeProblem& problem, const FaceFlux<double>& flux) {
  const FaceState<double>& donor = flux.volume > 0 ? problem.left : problem.right;
  const double sense = flux.volume > 0 ? 1 : -1;
  const double climb = sense * problem.rise + min(sense * problem.friction, 0.0) / problem.gravity;
  return donor.h <= dry_depth<double>() ||
         donor.h + square(donor.u) / (2 * problem.gravity) < climb;
}

/// `share` of the way from `first` to `second`.
THALWEG_INLINE EdgeSolution blend(const EdgeSolution& first, const EdgeSolution& second,
                                  double share) {
  const auto mix = [share](double a, double b) { return (1 - share) * a + share * b; };
  const FaceFlux<double>& a = first.flux;
  const FaceFlux<double>& b = second.flux;
  return {
      {mix(a.volume, b.volume), mix(a.normal_left, b.normal_left),
       mix(a.normal_right, b.normal_right), mix(a.tangential, b.tangential), max(a.speed, b.speed)},
      mix(first.bed_flux, second.bed_flux),
      mix(first.source_speed, second.source_speed),
      first.sources_dominate || second.sources_dominate};
}

/// Between sheets the waves' diffusion would outweigh the flow, so each cell sends what its own
/// velocity carries. The two share the force of the head between them by their depths.
THALWEG_INLINE FaceFlux<double> between_sheets(const EdgeProblem& problem) {
  const FaceState<double>& left = problem.left;
  const FaceState<double>& right = problem.right;
  const double forward = left.h * positive_part(left.u);
  const double back = right.h * positive_part(-right.u);
  const double carried = forward * left.u - back * right.u;
  const double head = problem.gravity * (problem.rise + right.h - left.h);
  return {forward - back, carried + left.h * head / 2, carried - right.h * head / 2,
          forward * left.v - back * right.v,
          max(abs(left.u), abs(right.u)) + sqrt(problem.gravity * max(left.h, right.h))};
}

/// On the left of the wall if `sign` is 1, and on its right if -1.
THALWEG_INLINE FaceFlux<double> against_wall(const FaceState<double>& state, double sign,
                                             double gravity) {
  return state.h > dry_depth<double>() ? hllc(FaceState<double>{state.h, sign * state.u, 0},
                                              {state.h, -sign * state.u, 0}, gravity)
                                       : FaceFlux<double>{};
}

/// HLLC between the waters that stand above the step, as in the hydrostatic reconstruction of
/// Audusse and others (2004). The water below its top meets a wall.
THALWEG_INLINE FaceFlux<double> over_step(const EdgeProblem& problem) {
  const auto above = [](FaceState<double> state, double step) {
    state.h -= positive_part(step);
    return state.h > dry_depth<double>() ? state : FaceState<double>{};
  };
  const FaceState<double> left = above(problem.left, problem.rise);
  const FaceState<double> right = above(problem.right, -problem.rise);
  FaceFlux<double> flux = hllc(left, right, problem.gravity);
  const auto push = [&](const FaceState<double>& whole, const FaceState<double>& top, double sign) {
    if (top.h >= whole.h) {
      return 0.0;
    }
    const FaceFlux<double> wall = against_wall(whole, sign, problem.gravity);
    flux.speed = max(flux.speed, wall.speed);
    return (1 - top.h / whole.h) * wall.normal_left;
  };
  flux.normal_left += push(problem.left, left, 1);
  flux.normal_right += push(problem.right, right, -1);
  return flux;
}

/// From 0 to 1, how far the force in the waves' `flux` exceeds what is physical. A wave that draws
/// on a much thinner cell leaves its momentum to ever less water, whose speed has no bound. But
/// only its own pressure and weight, and the water that comes in or is stopped, can drive a cell's
/// water. A flow in balance has no waves, and gives 0.
THALWEG_INLINE double excess_force(const EdgeProblem& problem, const FaceFlux<double>& flux) {
  const auto on_side = [&](const FaceState<double>& own, double momentum, double sign) {
    const double force = abs(momentum - flux.volume * own.u);
    if (force <= problem.gravity * square(own.h) / 2) {
      return 0.0;
    }
    const double relative_speed = abs(problem.right.u - problem.left.u) +
                                  sqrt(problem.gravity * (problem.left.h + problem.right.h));
    const double entering = positive_part(-sign * flux.volume);
    const double gathering = positive_part(sign * (own.h * own.u - flux.volume));
    const double head = own.h + min(abs(problem.rise), greatest_fall * own.h);
    const double borne =
        problem.gravity * own.h * head / 2 + (entering + gathering) * relative_speed;
    return clamp(force / max(borne, tiny<double>()) - 1, 0.0, 1.0);
  };
  return max(on_side(problem.left, flux.normal_left, 1),
             on_side(problem.right, flux.normal_right, -1));
}

}  // namespace thalweg::kernels::upwind
