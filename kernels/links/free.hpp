// `type: free`. The ground and the water go on beyond the face as they were at the start: a sea
// keeps its level, a river runs on down its bed, and over dry land the water runs off.
#pragma once

#include "links/normal.hpp"
#include "links/wave.hpp"

namespace thalweg::kernels {

struct FreeLaw : Law {
  static THALWEG_INLINE FaceFlux<double> flux(const PortSide& side, const PortWater& water) {
    if (water.state.h <= dry_depth<double>()) {
      return {};
    }
    const PortFace& face = *side.face;
    const Characteristics<double> waves(water.state, side.physics.gravity);
    const double still = side.depth_under(face.still_level, water);
    const FaceState<double> beyond = continuation(side, water);
    if (face.sea && still > 0) {
      return waves.with_sea(
          beyond, still, face.least_outflow, face.most_outflow,
          face.shape.bed_fall > 0
              ? sqrt(squared_uniform_speed(side.physics, outward_slope(side, water), water))
              : HUGE_VAL);
    }
    // A film has no surface to carry on, so over dry land it runs down the bed. The one rule fades
    // into the other, or a flow between them would flicker.
    const double film =
        still == 0 && face.shape.bed_fall > 0 ? clamp(2 - water.cover, 0.0, 1.0) : 0;
    const FaceFlux<double> onward = waves.with_continuation(beyond, still, face.still_speed);
    if (film == 0) {
      return onward;
    }
    const FaceFlux<double> down = uniform_flux(side.physics, outward_slope(side, water), water);
    const auto blend = [film](double a, double b) { return film * a + (1 - film) * b; };
    const double normal = blend(down.normal_left, onward.normal_left);
    return {blend(down.volume, onward.volume), normal, normal,
            blend(down.tangential, onward.tangential), max(down.speed, onward.speed)};
  }

  /// Onto dry land that does not carry uniform flow, the water falls freely.
  static THALWEG_INLINE Prescription prescribe(const PortSide& side) {
    const bool falls = side.face->still_level == -HUGE_VAL && !is_river(*side.face);
    return {falls ? Prescription::level : Prescription::relation, -HUGE_VAL};
  }

  static THALWEG_INLINE Release release(const PortSide& side, const FlowSection& section) {
    const PortFace& face = *side.face;
    return is_river(face) ? uniform_release(section, face.shape.bed_fall / face.shape.distance)
                          : outside(face).release(section);
  }

  static THALWEG_INLINE double least_depth(const PortSide& side, double bed) {
    return is_river(*side.face) ? 0 : outside(*side.face).least_depth(bed);
  }

private:
  static THALWEG_INLINE bool is_river(const PortFace& face) {
    return face.shape.bed_fall > 0 && face.rough &&
           (face.still_level == -HUGE_VAL || (!face.sea && face.still_outflow > 0));
  }

  static THALWEG_INLINE OpenWater outside(const PortFace& face) {
    return {face.still_level, face.still_outflow, face.still_level};
  }

  /// The part of the bed's slope across a face that friction leaves to the flow across it. The
  /// rest is spent because the water also runs along the face.
  static THALWEG_INLINE double outward_slope(const PortSide& side, const PortWater& water) {
    const double slope = side.face->shape.bed_fall / side.face->shape.distance;
    const double along = square(water.state.v) /
                         (2 * squared_uniform_speed(side.physics, slope, water) + tiny<double>());
    return slope / (sqrt(1 + square(along)) + along);
  }

  /// The cell's own flow goes on, its surface sloping as friction asks. Up to the slope of the bed
  /// it is made steeper, which draws a backwater down to uniform flow.
  static THALWEG_INLINE FaceState<double> continuation(const PortSide& side,
                                                       const PortWater& water) {
    if (water.cover < 1) {
      return water.state;
    }
    const SideShape& shape = side.face->shape;
    const double u = water.state.u;
    const double friction_drop = water.damping * u / side.physics.gravity * shape.distance;
    const double drop = u > 0 ? clamp(shape.bed_fall, friction_drop, 2 * friction_drop) : 0;
    return {side.depth_under(water.cell_level - drop, water), u, water.state.v};
  }
};

}  // namespace thalweg::kernels
