// `type: discharge`. The faces share the total by their conveyance under one level.
#pragma once

#include "links/law.hpp"

namespace thalweg::kernels {

/// All the faces of a port as one flow section.
struct PortSection {
  double level = 0;       ///< The mean over the wet area, m.
  double outflow = 0;     ///< m3/s
  double admittance = 0;  ///< The outflow that each metre of rise holds back, m2/s.

  /// The admittance is the speed of a bore of height `rise`, m. So a tailwater that stands above
  /// the sequent depth holds fast water back.
  THALWEG_INLINE PortSection(const Ports& ports, const Port& port, double rise) {
    double area = tiny<double>();
    for (Index number = port.begin; number < port.end; ++number) {
      const PortFace& face = ports.faces[number];
      const double length = ports.waters[number].width * (face.width / face.shape.length);
      const FaceState<double> state = facing_line(face, ports.waters[number].state);
      area += length * state.h;
      level += length * state.h * (ports.waters[number].level - port.lowest_bed);
      outflow += length * state.h * state.u;
      const double swelling = state.h > dry_depth<double>() ? 1 + rise / (2 * state.h) : 1;
      admittance +=
          length * positive_part(sqrt(ports.gravity * (state.h + rise) * swelling) - state.u);
    }
    level = port.lowest_bed + level / area;
  }
};

/// The conveyances are taken at `level` or, if that is too low to let `inflow` in, at the level of
/// critical flow.
THALWEG_INLINE Condition share_out(const Ports& ports, const Port& port, double inflow,
                                   double level, double jet_depth) {
  const auto critical_flow = [&](double trial) {
    double sum = 0;
    for (Index number = port.begin; number < port.end; ++number) {
      const PortFace& face = ports.faces[number];
      const double mean_depth = edge_depth(trial, face.shape.low_bed, face.shape.high_bed);
      sum += face.width * mean_depth * sqrt(ports.gravity * mean_depth);
    }
    return sum;
  };
  if (critical_flow(level) < inflow) {
    // That flow grows with a power of the height from 1.5 to 3, or faster over a flood plain.
    // Any level gives the exact total, so a rough one will do.
    double height = max(level - port.lowest_bed, 0.01);
    for (int step = 0; step < 8; ++step) {
      height *=
          inverse_cube_root(clamp(critical_flow(port.lowest_bed + height) / inflow, 1e-3, 1e3));
    }
    level = port.lowest_bed + height;
  }
  double sum = 0;
  for (Index number = port.begin; number < port.end; ++number) {
    sum += conveyance(level, ports.faces[number], ports.manning_like);
  }
  return {sum > 0 ? inflow / sum : 0, jet_depth, true, level, sum > 0 ? 1 / sum : 0};
}

struct DischargeLaw : Law {
  template <class Now>
  static THALWEG_INLINE Condition condition(const Ports& ports, const Port& port, const Now& now) {
    return share_out(ports, port, now(port.value), PortSection(ports, port, 0).level,
                     now(port.depth));
  }

  static THALWEG_INLINE FaceFlux<double> flux(const PortSide& side, const PortWater& water) {
    const double inflow = side.condition.value * side.weight() / side.face->width;
    return inflow > tiny<double>() || water.state.h > dry_depth<double>()
               ? Characteristics<double>(water.state, side.physics.gravity)
                     .with_inflow(inflow, side.condition.depth)
               : FaceFlux<double>{};
  }

  static THALWEG_INLINE Prescription prescribe(const PortSide& side) {
    return {Prescription::discharge, -side.condition.value * side.weight(), side.condition.depth};
  }
};

}  // namespace thalweg::kernels
