// The waves at an edge, with the bed's slope and friction among them: Murillo, Garcia-Navarro and
// Burguete, sections 3 and 5. What the waves carry is the imbalance between the two cells, so any
// flow in balance, moving or not, is left as it is.
#pragma once

#include "physics/riemann.hpp"

namespace thalweg::kernels::upwind {

struct EdgeProblem {
  FaceState<double> left;
  FaceState<double> right;
  double rise;  ///< Of the bed, m.
  /// The head that friction takes between the two centres, times g, m2/s2.
  double friction;
  double gravity;
};

struct EdgeSolution {
  FaceFlux<double> flux;
  double bed_flux = 0;  ///< Of the bed's volume, pores and all, m2/s.
  /// The greatest of lambda theta, Eq. 49, m/s. A wave counts as no weaker than the lesser depth,
  /// since theta has no bound where the depths are equal.
  double source_speed = 0;
  bool sources_dominate = false;  ///< A theta is negative.
};

class Waves {
public:
  THALWEG_INLINE explicit Waves(const EdgeProblem& problem)
      : left_(problem.left), right_(problem.right), roe_(left_, right_, problem.gravity) {
    const double depth = (left_.h + right_.h) / 2;
    // A step that stands above the lower water pulls only the upper water.
    const bool rises = problem.rise > 0;
    const double exposed = positive_part(abs(problem.rise) - (rises ? left_.h : right_.h));
    const double spared = exposed * positive_part(depth - (rises ? right_.h : left_.h));
    weight_ = problem.gravity * (depth * (problem.rise + roe_.h_jump) - (rises ? spared : -spared));
    volume_imbalance_ = right_.h * right_.u - left_.h * left_.u;
    inertia_ = right_.h * square(right_.u) - left_.h * square(left_.u);

    // Friction may stop the water between the waves, but not turn it back.
    const double unbraked =
        left_.h * left_.u +
        ((roe_.u + roe_.c) * volume_imbalance_ - inertia_ - weight_) / (2 * roe_.c);
    const double most = 2 * roe_.c * positive_part(problem.friction > 0 ? unbraked : -unbraked);
    const double drag = depth * problem.friction;
    // On a skewed mesh, friction on the flow along the edge may point the way of what crosses it.
    // That discharge must then not keep friction from balancing the slope.
    const double along = abs(drag) * abs(roe_.v) / max(abs(roe_.u) + abs(roe_.v), tiny<double>());
    const double bound = most + 2 * min(along, 2 * roe_.c * depth * abs(roe_.u));
    momentum_imbalance_ = inertia_ + weight_ + clamp(drag, -bound, bound);
  }

  /// Eq. 47, with the strengths of Eq. 69 and 71 taken together.
  THALWEG_INLINE EdgeSolution over_fixed_bed() const {
    EdgeSolution solution = start();
    for (int wave = 0; wave < 2; ++wave) {
      const double speed = wave == 0 ? roe_.u - roe_.c : roe_.u + roe_.c;
      const double other = 2 * roe_.u - speed;
      const double strength = (momentum_imbalance_ - other * volume_imbalance_) / (speed - other);
      send(speed < 0 ? strength : 0, speed, solution);
      const double jump = wave == 0 ? roe_.first_strength : roe_.last_strength;
      solution.source_speed =
          max(solution.source_speed,
              abs(strength) / max(abs(jump), max(min(left_.h, right_.h), tiny<double>())));
      solution.sources_dominate = solution.sources_dominate || strength * speed * jump < 0;
    }
    return finish(solution);
  }

  /// The three waves of Eq. 104 to 109, written without the bed's own elevation so that the datum
  /// plays no part. The loads are the cells' bed fluxes; `mobility` is d, Eq. 106.
  THALWEG_INLINE EdgeSolution over_movable_bed(double left_load, double right_load,
                                               double mobility) const {
    const Array<double, 3> speeds = speeds_with_bed(mobility);
    // Near critical flow two waves nearly merge, and must not be sent opposite ways in full.
    const double blur =
        positive_part(0.2 * roe_.c - min(speeds[1] - speeds[0], speeds[2] - speeds[1]));
    EdgeSolution solution = start();
    solution.bed_flux = left_load;
    for (int wave = 0; wave < 3; ++wave) {
      const double speed = speeds[wave];
      const double a = speeds[(wave + 1) % 3];
      const double b = speeds[(wave + 2) % 3];
      const double strength =
          ((a * b + roe_.squared_c - square(roe_.u)) * volume_imbalance_ +
           (2 * roe_.u - a - b) * momentum_imbalance_ + roe_.squared_c * (right_load - left_load)) /
          ((speed - a) * (speed - b));
      const double leftward =
          strength * (1 - speed / max(max(abs(speed), blur), tiny<double>())) / 2;
      send(leftward, speed, solution);
      solution.bed_flux += leftward * (square(speed - roe_.u) / roe_.squared_c - 1);
    }
    solution.flux.speed = max(solution.flux.speed, max(-speeds[0], speeds[2]));
    return finish(solution);
  }

private:
  /// The roots, rising, of lambda^3 - 2 u lambda^2 + (u^2 - c^2 (1 + d)) lambda + c^2 u d.
  THALWEG_INLINE Array<double, 3> speeds_with_bed(double mobility) const {
    const double u = roe_.u;
    const double radius = sqrt(square(u) + 3 * roe_.squared_c * (1 + mobility)) / 3;
    const double skew = u * (roe_.squared_c * (1 - mobility / 2) / 3 - square(u) / 27);
    const double angle = ::acos(clamp(skew / (radius * square(radius)), -1.0, 1.0)) / 3;
    constexpr double third_of_turn = 2.0943951023931954923;
    const double lowest = 2 * u / 3 + 2 * radius * ::cos(angle + third_of_turn);
    const double highest = 2 * u / 3 + 2 * radius * ::cos(angle);
    return {{lowest, 2 * u - lowest - highest, highest}};
  }

  /// The left cell's own flux, with the entropy fix.
  THALWEG_INLINE EdgeSolution start() const {
    const double discharge = left_.h * left_.u;
    EdgeSolution solution{{discharge, discharge * left_.u, 0, 0, roe_.fastest(left_, right_)}};
    for (int wave = 0; wave < 2; ++wave) {
      const double sign = wave == 0 ? -1 : 1;
      const double speed = roe_.u + sign * roe_.c;
      const double fixed =
          leftward_speed(speed, left_.u + sign * roe_.c_left, right_.u + sign * roe_.c_right);
      send((fixed - min(speed, 0.0)) * (wave == 0 ? roe_.first_strength : roe_.last_strength),
           speed, solution);
    }
    return solution;
  }

  static THALWEG_INLINE void send(double strength, double speed, EdgeSolution& solution) {
    solution.flux.volume += strength;
    solution.flux.normal_left += strength * speed;
  }

  THALWEG_INLINE EdgeSolution finish(EdgeSolution solution) const {
    FaceFlux<double>& flux = solution.flux;
    flux.normal_right = flux.normal_left - (momentum_imbalance_ - inertia_);
    flux.tangential = flux.volume * (flux.volume > 0 ? left_.v : right_.v);
    return solution;
  }

  FaceState<double> left_;
  FaceState<double> right_;
  RoeAverage<double> roe_;
  double weight_ = 0;  ///< Pressure and the bed's slope, m3/s2.
  double inertia_ = 0;
  double volume_imbalance_ = 0;
  double momentum_imbalance_ = 0;
};

/// Eq. 94 to 98, as Crossing::exchange per unit length. The gravity waves that go left carry
/// `volume` less the left discharge at Roe's mean concentration, and the third wave has a strength
/// of sqrt(h_left h_right) times the rise in concentration.
THALWEG_INLINE double solute_exchange(const EdgeProblem& problem, double volume) {
  const double left_root = sqrt(problem.left.h);
  const double right_root = sqrt(problem.right.h);
  const double weight = right_root / (left_root + right_root);
  const double speed = problem.left.u + weight * (problem.right.u - problem.left.u);
  return weight * (volume - problem.left.h * problem.left.u) +
         left_root * right_root * min(speed, 0.0) - min(volume, 0.0);
}

}  // namespace thalweg::kernels::upwind
