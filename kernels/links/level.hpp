// `type: level`. The level just beyond the face is given.
#pragma once

#include "links/law.hpp"

namespace thalweg::kernels {

struct LevelLaw : Law {
  static THALWEG_INLINE FaceFlux<double> flux(const PortSide& side, const PortWater& water) {
    const double depth = side.depth_under(side.condition.value, water);
    return max(water.state.h, depth) > dry_depth<double>()
               ? Characteristics<double>(water.state, side.physics.gravity).with_depth(depth)
               : FaceFlux<double>{};
  }

  static THALWEG_INLINE Prescription prescribe(const PortSide& side) {
    return {Prescription::level, side.condition.value};
  }
};

}  // namespace thalweg::kernels
