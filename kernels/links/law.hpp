// What the law of a boundary sees, and what it gives. A law is written once, for all schemes:
//
// - flux() serves the schemes with a Riemann solver, from the characteristic that reaches the face;
// - prescribe() and release() serve the others, which ask for a discharge, a level, or the
//   discharge as a function of the level.
#pragma once

#include "core/ports.hpp"
#include "physics/boundary.hpp"

namespace thalweg::kernels {

/// One face of a port in one stage of a step.
struct PortSide {
  const Port* port;
  const PortFace* face;
  const Transfer* transfer;  ///< Only at a link to another domain.
  Condition condition;
  SeriesTable series;
  PortPhysics physics;

  /// The condition's value times this is the face's inflow.
  THALWEG_INLINE double weight() const {
    return condition.shared ? conveyance(condition.level, *face, physics.manning_like) : 1;
  }

  /// The depth at the face under `level`, as the cell would find it, m.
  THALWEG_INLINE double depth_under(double level, const PortWater& water) const {
    const double depth =
        physics.end_points
            ? 0.5 * (positive_part(level - water.low_bed) + positive_part(level - water.high_bed))
            : edge_depth(level, water.low_bed, water.high_bed);
    return positive_part(depth - water.withheld_depth);
  }
};

struct Prescription {
  enum Kind { discharge, level, relation };

  Kind kind = discharge;
  double value = 0;      ///< The discharge out through the face, m3/s; or the level, m.
  double jet_depth = 0;  ///< Of an inflow that may be supercritical, m; 0 if it is not given.
};

/// The flow section at a face.
struct FlowSection {
  double area;        ///< m2
  double width;       ///< Of the surface, m.
  double level;       ///< m
  double velocity;    ///< Outwards, m/s.
  double resistance;  ///< Of friction, 1/m.
  double gravity;

  THALWEG_INLINE double mean_depth() const { return area / max(width, tiny<double>()); }
  THALWEG_INLINE double celerity() const { return sqrt(gravity * mean_depth()); }
};

struct Release {
  double discharge;  ///< Outwards, m3/s.
  double growth;     ///< Its derivative by the level, m2/s.
};

/// A law derives from this, adds flux(side, water), and replaces what else it needs to.
struct Law {
  /// `now(place)` is the value of one of the port's series in this stage.
  template <class Now>
  static THALWEG_INLINE Condition condition(const Ports& /*ports*/, const Port& port,
                                            const Now& now) {
    return {now(port.value)};
  }

  static THALWEG_INLINE Prescription prescribe(const PortSide& /*side*/) {
    return {Prescription::relation};
  }

  /// The relation: what the water beyond takes from this section. It rises with the level.
  static THALWEG_INLINE Release release(const PortSide& /*side*/, const FlowSection& /*section*/) {
    return {};
  }

  /// Above `bed`, m. Water that runs in is critical at this depth, so the relation ends there.
  static THALWEG_INLINE double least_depth(const PortSide& /*side*/, double /*bed*/) { return 0; }
};

/// From the frame of the face to that of the line which it stands for.
THALWEG_INLINE FaceState<double> facing_line(const PortFace& face, const FaceState<double>& state) {
  const double cosine = face.width / face.shape.length;
  const double sine = cross(face.shape.normal, face.normal);
  return {state.h, cosine * state.u + sine * state.v, cosine * state.v - sine * state.u};
}

}  // namespace thalweg::kernels
