#include "verify/riemann_solution.hpp"

#include <algorithm>
#include <cmath>

#include "verify/bisection.hpp"

namespace thalweg {

RiemannSolution::RiemannSolution(LineState left, LineState right, double gravity)
    : left_(left), right_(right), gravity_(gravity) {
  const auto celerity = [&](double depth) { return std::sqrt(gravity * depth); };
  const double left_front = left.velocity + 2 * celerity(left.depth);
  const double right_front = right.velocity - 2 * celerity(right.depth);
  if (left.depth == 0 || right.depth == 0 || left_front <= right_front) {
    middle_ = {0, left.depth > 0 ? left_front : right_front};
    return;
  }
  // The change of velocity across a rarefaction or a shock that leads to `depth`.
  const auto change = [&](double depth, double outer) {
    return depth <= outer ? 2 * (celerity(depth) - celerity(outer))
                          : (depth - outer) * std::sqrt(0.5 * gravity * (1 / depth + 1 / outer));
  };
  const double deepest =
      std::max({left.depth, right.depth, std::pow(left_front - right_front, 2) / (16 * gravity)});
  middle_.depth = bisect(0, deepest, [&](double depth) {
    return change(depth, left.depth) + change(depth, right.depth) > left.velocity - right.velocity;
  });
  middle_.velocity = left.velocity - change(middle_.depth, left.depth);
}

LineState RiemannSolution::at(double speed) const {
  if (speed < middle_.velocity) {
    return left_wave(left_, middle_, speed);
  }
  const auto mirrored = [](LineState state) { return LineState{state.depth, -state.velocity}; };
  return mirrored(left_wave(mirrored(right_), mirrored(middle_), -speed));
}

LineState RiemannSolution::left_wave(LineState outer, LineState middle, double speed) const {
  if (outer.depth == 0) {
    return {};
  }
  if (middle.depth > outer.depth) {
    const double shock = outer.velocity - std::sqrt(0.5 * gravity_ * (middle.depth + outer.depth) *
                                                    middle.depth / outer.depth);
    return speed < shock ? outer : middle;
  }
  const double outer_celerity = std::sqrt(gravity_ * outer.depth);
  const double invariant = outer.velocity + 2 * outer_celerity;
  const double celerity =
      std::clamp((invariant - speed) / 3, std::sqrt(gravity_ * middle.depth), outer_celerity);
  return celerity > 0 ? LineState{celerity * celerity / gravity_, invariant - 2 * celerity}
                      : LineState{};
}

}  // namespace thalweg
