// What leaves through an open side as a function of the level inside, for schemes that have no
// Riemann solver.
#pragma once

#include "boundary/open_faces.hpp"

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
  THALWEG_INLINE Inside inside() const {
    Inside result{};
    result.state = {mean_depth(), velocity, 0};
    result.level = level;
    result.width = width;
    return result;
  }

  /// The speed that a simple wave gives water in raising it to `to` from `from`, m/s: 2 (c - c0).
  THALWEG_INLINE double wave_speed(double from, double to) const {
    const auto celerity_at = [&](double other) {
      return sqrt(gravity * positive_part(mean_depth() + (other - level)));
    };
    return 2 * (celerity_at(to) - celerity_at(from));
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
THALWEG_INLINE Release release_through(const OpenFace& face, const OpenBoundary& boundary,
                                       const Demand& demand, const Opening& opening) {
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
  if (dry_land) {
    return critical_release(opening);
  }
  // Waves leave, and none come in but the incident one.
  const double incoming = boundary.type == BoundaryType::wave
                              ? -2 * opening.wave_speed(face.still_level, demand.value)
                              : face.still_outflow;
  const double celerity = opening.celerity();
  const double speed =
      clamp(incoming + opening.wave_speed(face.still_level, opening.level), -celerity, celerity);
  return {opening.area * speed, opening.width * (celerity + positive_part(speed))};
}

}  // namespace thalweg::kernels
