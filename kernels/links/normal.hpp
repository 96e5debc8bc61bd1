// `type: normal`. The water leaves as uniform flow, in which friction balances the given slope.
#pragma once

#include "links/law.hpp"
#include "physics/friction.hpp"

namespace thalweg::kernels {

/// Of uniform flow at the depth inside, m2/s2.
THALWEG_INLINE double squared_uniform_speed(const PortPhysics& physics, double slope,
                                            const PortWater& water) {
  const double depth = max(water.state.h, dry_depth<double>());
  return physics.gravity * slope /
         resistance_of(physics.manning, max(water.roughness, 1e-12), depth);
}

THALWEG_INLINE FaceFlux<double> uniform_flux(const PortPhysics& physics, double slope,
                                             const PortWater& water) {
  const double factor = sqrt(slope / max(water.roughness, 1e-12));
  return Characteristics<double>(water.state, physics.gravity)
      .with_uniform_flow(
          physics.manning ? factor * sqrt(inverse_cube_root(physics.gravity)) : factor,
          physics.manning);
}

THALWEG_INLINE Release uniform_release(const FlowSection& section, double slope) {
  const double speed = sqrt(section.gravity * slope / max(section.resistance, tiny<double>()));
  return {section.area * speed, 5.0 / 3 * section.width * speed};
}

struct NormalLaw : Law {
  static THALWEG_INLINE FaceFlux<double> flux(const PortSide& side, const PortWater& water) {
    if (water.state.h <= dry_depth<double>()) {
      return {};
    }
    // The slope is along the flow, which may cross the boundary askew.
    const double slope = side.port->slope;
    const double along = square(water.state.v) / squared_uniform_speed(side.physics, slope, water);
    return uniform_flux(side.physics, slope * positive_part(1 - along), water);
  }

  static THALWEG_INLINE Release release(const PortSide& side, const FlowSection& section) {
    return uniform_release(section, side.port->slope);
  }
};

}  // namespace thalweg::kernels
