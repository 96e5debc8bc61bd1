// `type: wave`. A wave of the given level comes in over still water, and waves from within leave
// without reflection: the Riemann invariant u - 2 c of the water outside is held.
#pragma once

#include "links/law.hpp"

namespace thalweg::kernels {

/// The water outside, with the wave that comes in over it. Levels in metres.
struct OpenWater {
  double still_level;
  double still_outflow;  ///< m/s
  double incident_level;

  THALWEG_INLINE Release release(const FlowSection& section) const {
    const double celerity = section.celerity();
    const double speed = still_outflow +
                         invariant(section.level - section.mean_depth(), section.gravity) +
                         2 * celerity;
    return {section.area * speed, section.width * positive_part(celerity + speed)};
  }

  /// Where u = -c.
  THALWEG_INLINE double least_depth(double bed) const { return square(invariant(bed, 1) / 3); }

private:
  /// Without the still water's own velocity. The wave enters no faster than critical.
  THALWEG_INLINE double invariant(double bed, double gravity) const {
    const double still = sqrt(gravity * positive_part(still_level - bed));
    const double incident = sqrt(gravity * positive_part(incident_level - bed));
    return max(2 * (still - incident), -incident) - 2 * incident;
  }
};

struct WaveLaw : Law {
  static THALWEG_INLINE FaceFlux<double> flux(const PortSide& side, const PortWater& water) {
    const double incident = side.depth_under(side.condition.value, water);
    return max(water.state.h, incident) > dry_depth<double>()
               ? Characteristics<double>(water.state, side.physics.gravity)
                     .with_wave(incident, side.depth_under(side.face->still_level, water))
               : FaceFlux<double>{};
  }

  static THALWEG_INLINE Release release(const PortSide& side, const FlowSection& section) {
    return outside(side).release(section);
  }

  static THALWEG_INLINE double least_depth(const PortSide& side, double bed) {
    return outside(side).least_depth(bed);
  }

private:
  static THALWEG_INLINE OpenWater outside(const PortSide& side) {
    return {side.face->still_level, 0, side.condition.value};
  }
};

}  // namespace thalweg::kernels
