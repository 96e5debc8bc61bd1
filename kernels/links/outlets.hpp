// What leaves through an open side as a function of the level inside, for schemes that have no
// Riemann solver.
#pragma once

#include "core/ports.hpp"

namespace thalweg::kernels {

/// The flow section at an open side. Velocities and discharges are outwards.
struct Opening {
  double area;        ///< m2
  double width;       ///< m
  double level;       ///< m
  double velocity;    ///< m/s
  double resistance;  ///< Of friction, 1/m.
  double gravity;

  THALWEG_INLINE double mean_depth() const { return area / max(width, tiny<double>()); }
  THALWEG_INLINE double celerity() const { return sqrt(gravity * mean_depth()); }

  /// For the boundary's demand, which a rating or a discharge needs.
  THALWEG_INLINE PortWater inside() const {
    PortWater result{};
    result.state = {mean_depth(), velocity, 0};
    result.level = level;
    result.width = width;
    return result;
  }
};

struct Release {
  double discharge;  ///< m3/s
  double growth;     ///< Its rise with the level, m2/s.
};

THALWEG_INLINE Release critical_release(const Opening& opening) {
  return {opening.area * opening.celerity(), 1.5 * opening.width * opening.celerity()};
}

/// Never faster than critical: an outlet cannot draw supercritical flow from the water above it.
THALWEG_INLINE Release uniform_release(const Opening& opening, double slope) {
  const double speed = sqrt(opening.gravity * slope / max(opening.resistance, tiny<double>()));
  return speed < opening.celerity() ? Release{opening.area * speed, 5.0 / 3 * opening.width * speed}
                                    : critical_release(opening);
}

/// For every type of boundary but a level and a discharge, in subcritical flow.
THALWEG_INLINE Release release_through(const PortFace& face, const Port& boundary,
                                       const Condition& demand, const Opening& opening) {
  if (boundary.type == BoundaryType::rating) {
    return {min(-demand.inflow_through(face), critical_release(opening).discharge),
            opening.width * opening.celerity()};
  }
  if (boundary.type == BoundaryType::normal) {
    return uniform_release(opening, boundary.slope);
  }
  const bool dry_land = face.still_level == -HUGE_VAL;
  const bool falls = face.shape.bed_fall > 0 && opening.resistance > 0;
  if (boundary.type == BoundaryType::free && falls &&
      (dry_land || (!face.sea && face.still_outflow > 0))) {
    return uniform_release(opening, face.shape.bed_fall / face.shape.distance);
  }
  if (dry_land && boundary.type == BoundaryType::free) {
    // The side may lie higher than its cell.
    Opening spill = opening;
    spill.area = clamp(opening.width * (opening.level - face.shape.low_bed), 0.0, opening.area);
    return critical_release(spill);
  }
  // Waves leave, and none come in but the incident one. Outside, u - 2 c is given.
  const auto celerity_under = [&](double level) {
    return sqrt(opening.gravity * positive_part(opening.mean_depth() + (level - opening.level)));
  };
  const double still = celerity_under(face.still_level);
  const double incident = celerity_under(demand.value);
  const double incoming = boundary.type == BoundaryType::wave
                              ? max(2 * (still - incident), -incident) - 2 * incident
                              : face.still_outflow - 2 * still;
  // Water that runs in is no faster than critical, however little there is inside.
  const double celerity = max(opening.celerity(), -incoming / 3);
  const double speed = min(incoming + 2 * celerity, celerity);
  return {opening.width * square(celerity) / opening.gravity * speed,
          opening.width * (celerity + speed)};
}

}  // namespace thalweg::kernels
