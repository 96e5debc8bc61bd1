// The forces on the water that crosses a face, between the middles of its two cells. It is the
// assignment of Catella, Paris and Solari (2008), after Eq. 16, in a form with no switch: each of
// their cases gives a force, and the least or the greatest of these holds. So the force is
// continuous in the state, and a steady flow settles.
#pragma once

#include "schemes/channel/sections.hpp"

namespace thalweg::kernels {

/// Water where it stands: in the middle of a cell, or just beyond an end of the channel.
struct WaterAt {
  const Station& station;
  Wetted water;

  THALWEG_INLINE double reach() const { return station.length / 2; }

  /// How far the surface lies above some bed, m.
  THALWEG_INLINE double above(double bed) const { return (station.bed - bed) + water.depth; }
};

/// A force against the flow, m4/s2.
struct Force {
  double thrust;
  double drag;  ///< Times the square of the discharge, 1/m2.

  THALWEG_INLINE double at(double discharge) const { return thrust + drag * square(discharge); }

  /// What is left of `discharge` after a step, given over the length, s/m. The drag is implicit.
  /// The result is negative if the thrust would turn the flow.
  THALWEG_INLINE double slowed(double discharge, double step_per_length) const {
    const double free = discharge - step_per_length * thrust;
    return free > 0 ? free * friction_factor(drag, free, step_per_length) : free;
  }
};

struct FaceForces {
  Force drowned;   ///< The water arrives with the area that it finds: subcritical flow.
  Force free;      ///< It keeps its own area, or falls to critical flow and no further.
  Force choked;    ///< The face's own section holds it back.
  bool deepens;    ///< The area grows along the flow, so a jump may stand here.
  double passed;   ///< The flux of momentum into the cell beyond, m4/s2.
  double section;  ///< The area through which the two levels push, m2.

  /// The force that governs, where `measure(force)` grows with the force.
  template <class Measure>
  THALWEG_INLINE const Force& governing(const Measure& measure) const {
    const double first = measure(drowned);
    const double second = measure(free);
    const bool is_drowned = deepens == (first > second);
    return measure(choked) > (is_drowned ? first : second) ? choked : (is_drowned ? drowned : free);
  }

  THALWEG_INLINE const Force& at(double discharge) const {
    return governing([&](const Force& force) { return force.at(discharge); });
  }

  THALWEG_INLINE const Force& slowing(double discharge, double step_per_length) const {
    return governing([&](const Force& force) { return -force.slowed(discharge, step_per_length); });
  }
};

/// What the water of a face is expected to be in the middle of the cell beyond.
struct Arrival {
  double discharge;  ///< m3/s
  double area;       ///< Without backwater from downstream, m2.
};

class ForceBalance {
public:
  /// `discharge` goes from `up` to `down`, and is not negative.
  THALWEG_INLINE ForceBalance(const Tables& tables, const Station& face, const WaterAt& up,
                              const WaterAt& down, double discharge)
      : tables_(tables),
        face_(face),
        up_(up),
        down_(down),
        discharge_(discharge),
        length_(up.reach() + down.reach()),
        spill_(clamp(up.above(face.bed), 0.0, up.water.depth)),
        face_area_(face.uniform ? 0
                                : tables.at_depth(face, max(middle(down.water), spill_ / 2)).area) {
  }

  THALWEG_INLINE FaceForces forces(const Arrival& arrival) const {
    const Wetted& found = down_.water;
    const double fall = up_.above(down_.station.bed) - found.depth;
    const Wetted kept =
        is_calm(tables_, found, arrival) && 2 * fall < min(found.depth, up_.water.depth)
            ? found
            : unhindered(tables_, down_, arrival);
    const bool deepens = arrival.area <= found.area;
    const Wetted& tail = deepens ? found : kept;
    const double section = section_to(tail);
    const double onward = passed(tables_, found, kept, arrival);
    const Force drowned = force_to(found, arrival.discharge);
    Force free = kept.area == found.area ? drowned : force_to(kept, arrival.discharge);
    if (deepens && discharge_ > 0 && onward == found.momentum_flux(arrival.discharge)) {
      // What a jet loses in plunging into a pool acts as a drag, and so is implicit.
      const double lost = positive_part(kept.momentum_flux(arrival.discharge) - onward);
      free = {free.thrust - lost, free.drag + lost / max(square(discharge_), tiny<double>())};
    }
    return {drowned,
            free,
            face_.uniform ? Force{-HUGE_VAL, 0} : choked(deepens ? drowned : free, tail, section),
            deepens,
            onward,
            section};
  }

  /// The flux of momentum into `down` from a face whose forces are not computed.
  static THALWEG_INLINE double passed(const Tables& tables, const WaterAt& down,
                                      const Arrival& arrival) {
    return is_calm(tables, down.water, arrival)
               ? down.water.momentum_flux(arrival.discharge)
               : passed(tables, down.water, unhindered(tables, down, arrival), arrival);
  }

private:
  /// So far from critical that the water surely takes the area that it finds. This only saves time.
  static THALWEG_INLINE bool is_calm(const Tables& tables, const Wetted& found,
                                     const Arrival& arrival) {
    return arrival.area > 0.7 * found.area && 4 * found.momentum_flux(arrival.discharge) <
                                                  tables.gravity * found.area * found.mean_depth();
  }

  /// In the section beyond: the area that arrives, or the critical one if the flow falls past that.
  /// The momentum function is flat there, so the width of a secant gives it closely enough.
  static THALWEG_INLINE Wetted unhindered(const Tables& tables, const WaterAt& down,
                                          const Arrival& arrival) {
    const Wetted& found = down.water;
    const Wetted kept = tables.at_area(down.station, arrival.area);
    if (kept.depth <= found.depth) {
      return kept;
    }
    const double cube = kept.beta * square(arrival.discharge) * (kept.area - found.area) /
                        (tables.gravity * (kept.depth - found.depth));
    if (cube <= found.area * square(found.area)) {
      return found;
    }
    return cube >= kept.area * square(kept.area)
               ? kept
               : tables.at_area(down.station, 1 / inverse_cube_root(cube));
  }

  /// Godunov's flux for the momentum function, Eq. 3, less the pressure of the cell's own water.
  static THALWEG_INLINE double passed(const Tables& tables, const Wetted& found, const Wetted& kept,
                                      const Arrival& arrival) {
    const double own = found.momentum_flux(arrival.discharge);
    const double other =
        kept.momentum_flux(arrival.discharge) + tables.gravity * (kept.moment - found.moment);
    return arrival.area <= found.area ? max(own, other) : min(own, other);
  }

  /// The depth at the face under a straight surface to this water beyond it, m.
  THALWEG_INLINE double middle(const Wetted& beyond) const {
    const double tail = (down_.station.bed - face_.bed) + beyond.depth;
    return (up_.above(face_.bed) * down_.reach() + tail * up_.reach()) / length_;
  }

  /// See Tables::friction(). It is that of the middle depth. But where backwater dies out within a
  /// cell, that would make the depths zigzag, and the water upstream counts more.
  THALWEG_INLINE double friction_to(const Wetted& beyond) const {
    const double squared_froude =
        beyond.momentum_flux(discharge_) / max(2 * tables_.gravity * beyond.moment, tiny<double>());
    const double memory = 0.4 * min(spill_, beyond.depth) * positive_part(1 - squared_froude);
    // The bed's fall counts too: the surface's alone changes too fast where a chute meets a pool.
    const double fall =
        max(abs(up_.above(down_.station.bed) - beyond.depth), up_.station.bed - down_.station.bed);
    return tables_.friction(
        face_, spill_ + (memory < fall ? memory / fall : 1) * (middle(beyond) - spill_));
  }

  /// In a uniform channel the first moments give it, and momentum is conserved. A face that is
  /// narrower or higher than its cells gives their harmonic mean, which conserves energy.
  THALWEG_INLINE double section_to(const Wetted& b) const {
    const Wetted& a = up_.water;
    const double mean = (a.area + b.area) / 2;
    if (!face_.uniform) {
      return clamp(face_area_, a.area * b.area / max(mean, tiny<double>()), mean);
    }
    return abs(b.depth - a.depth) > 1e-4 * a.depth ? (b.moment - a.moment) / (b.depth - a.depth)
                                                   : mean;
  }

  /// Eq. 13b and 13c together come to g times an area times the rise of the level, so no force is
  /// left in water at rest.
  THALWEG_INLINE Force force_to(const Wetted& beyond, double discharge) const {
    const double weight = tables_.gravity * section_to(beyond);
    const double rise = (down_.station.bed - up_.station.bed) + (beyond.depth - up_.water.depth);
    return {beyond.momentum_flux(discharge) + weight * rise,
            weight * friction_to(beyond) * length_};
  }

  /// `open` with the critical head of the face in the place of the tailwater's. That head goes with
  /// the power 2/3 of the discharge, and is taken as the parabola that touches it.
  THALWEG_INLINE Force choked(const Force& open, const Wetted& tail, double section) const {
    const double tail_head =
        (down_.station.bed - face_.bed) + tail.head(discharge_, tables_.gravity);
    const double weight = tables_.gravity * section;
    const double loss =
        open.drag / max(weight, tiny<double>()) * square(discharge_) * down_.reach() / length_;
    if (discharge_ < tables_.capacity(face_, positive_part(tail_head + loss))) {
      return {-HUGE_VAL, 0};
    }
    // At rest the tangent is upright, so a flow that starts takes one from further along.
    const double head = max(tables_.critical_head(face_, discharge_), 0.1 * spill_);
    return {open.thrust + weight * (2 * head / 3 - tail_head),
            open.drag * up_.reach() / length_ +
                weight * head / max(3 * square(tables_.capacity(face_, head)), 1e-100)};
  }

  const Tables& tables_;
  const Station& face_;
  const WaterAt& up_;
  const WaterAt& down_;
  double discharge_;
  double length_;
  double spill_;  ///< The depth at the face by the water upstream alone, m.
  double face_area_;
};

}  // namespace thalweg::kernels
