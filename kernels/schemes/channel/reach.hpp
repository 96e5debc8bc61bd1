// The Saint-Venant equations on a staggered grid: each cell has an area, and each face a discharge.
#pragma once

#include "schemes/channel/ends.hpp"
#include "schemes/channel/face_forces.hpp"

namespace thalweg::kernels {

THALWEG_INLINE double minmod(double a, double b) {
  return a * b <= 0 ? 0 : (abs(a) < abs(b) ? a : b);
}

/// A face's discharge after some time.
struct FaceFlow {
  double discharge;  ///< m3/s
  /// From 0 to 1: how far drag has made it follow the levels instead of its old value.
  double drag_share;
};

/// A view for the host or for a kernel. A `direction` is 1 for flow towards the last cell, and else
/// -1.
struct Reach {
  Tables tables;
  const Station* cells;
  const Station* faces;
  const Wetted* water;
  const double* discharges;
  Index count;
  double long_step = 0;  ///< Of a method that is not explicit, s.

  static THALWEG_INLINE Index donor(Index face, int direction) {
    return direction > 0 ? face - 1 : face;
  }
  THALWEG_INLINE bool has(Index cell) const { return cell >= 0 && cell < count; }
  THALWEG_INLINE bool is_end(Index face) const { return face == 0 || face == count; }
  THALWEG_INLINE WaterAt water_at(Index cell) const { return {cells[cell], water[cell]}; }

  /// Between the middles of a face's cells, m.
  THALWEG_INLINE double span(Index face) const {
    return ((face > 0 ? cells[face - 1].length : 0) + (face < count ? cells[face].length : 0)) / 2;
  }

  /// That of the flow, or at rest that from the higher level.
  THALWEG_INLINE int direction(Index face) const {
    if (discharges[face] != 0 || is_end(face)) {
      return discharges[face] > 0 || (discharges[face] == 0 && face > 0) ? 1 : -1;
    }
    return water_at(face - 1).above(cells[face].bed) > water[face].depth ? 1 : -1;
  }

  /// The face's discharge, if it goes that way and its cell has water to give.
  THALWEG_INLINE double flow(Index face, int direction) const {
    const Index from = donor(face, direction);
    return has(from) && water[from].dry() ? 0 : positive_part(direction * discharges[face]);
  }

  /// The speed of the water at a face, m/s.
  THALWEG_INLINE double speed(Index face) const {
    const int onward = direction(face);
    const Wetted& from = water[clamp(donor(face, onward), Index{0}, count - 1)];
    return from.dry() ? 0 : flow(face, onward) / from.area;
  }

  /// For a face within the channel.
  THALWEG_INLINE FaceForces forces(Index face, int direction) const {
    const Index from = donor(face, direction);
    const WaterAt up = water_at(from);
    const WaterAt down = water_at(from + direction);
    const double discharge = flow(face, direction);
    return ForceBalance(tables, faces[face], up, down, discharge)
        .forces(arrival(face, direction, discharge));
  }

  /// The discharge and the speed go on along their limited slopes, for second order.
  THALWEG_INLINE Arrival arrival(Index face, int direction, double discharge) const {
    const Index from = donor(face, direction);
    if (!has(from - direction) || discharge == 0) {
      return {discharge, water[from].area};
    }
    const auto velocity = [&](Index other) {
      return flow(other, direction) / max(water[donor(other, direction)].area, tiny<double>());
    };
    const double own = velocity(face);
    const double ahead = cells[from + direction].length;
    const double rise =
        minmod((discharge - direction * discharges[face - direction]) * ahead / cells[from].length,
               direction * discharges[face + direction] - discharge);
    // With the whole of the gain ahead nothing would be upwind, and fast flow would not settle.
    const double gain =
        minmod((own - velocity(face - direction)) * span(face) / span(face - direction),
               0.9 * (velocity(face + direction) - own));
    // The slopes give way in very fast flow, which needs all of its upwinding. They are explicit,
    // so they also do where water crosses a cell within the step.
    const double share = min(min(1.0, 3 * tables.gravity * water[from].mean_depth() / square(own)),
                             0.6 * ahead / max(own * long_step, tiny<double>()));
    const double arriving = positive_part(discharge + share * rise / 2);
    return {arriving, arriving / max(own + share * gain, tiny<double>())};
  }

  /// The force against `discharge` between an end's cell and the water just beyond, m4/s2. The
  /// `sign` is 1 for flow outwards. Water that comes in brings its own momentum.
  THALWEG_INLINE double end_force(Index face, const Wetted& inside, const Wetted& beyond, int sign,
                                  double discharge) const {
    const WaterAt cell{cells[face == 0 ? 0 : count - 1], inside};
    const WaterAt outside{faces[face], beyond};
    const WaterAt& up = sign > 0 ? cell : outside;
    const FaceForces forces =
        ForceBalance(tables, faces[face], up, sign > 0 ? outside : cell, discharge)
            .forces({discharge, up.water.area});
    return forces.at(discharge).at(discharge) - (sign > 0 ? 0 : beyond.momentum_flux(discharge));
  }

  /// The flux of momentum with which `inflow` enters by an end, m4/s2. It has the end's depth if
  /// that is supercritical, and is otherwise no faster than critical.
  THALWEG_INLINE double inflow_momentum(Index face, const End& end, double inflow) const {
    if (inflow <= 0) {
      return 0;
    }
    const WaterAt inside = water_at(face == 0 ? 0 : count - 1);
    const double head = tables.critical_head(inside.station, inflow);
    Wetted given = tables.at_depth(inside.station, head);
    if (end.gives_discharge() && end.depth > 0 && end.depth < head) {
      const Wetted jet = tables.at_depth(faces[face], end.depth);
      given =
          jet.momentum_flux(inflow) > tables.gravity * jet.area * jet.mean_depth() ? jet : given;
    }
    return ForceBalance::passed(tables, inside, {inflow, given.area});
  }

  /// What the forces of an inner face leave of `discharge` after a step, given over the face's
  /// span, s/m. `own` are its forces for the direction of its flow.
  THALWEG_INLINE FaceFlow slowed(Index face, const FaceForces& own, double discharge,
                                 double step_per_length) const {
    const auto crossing = [&](const FaceForces& which, int sign, double onwards) {
      const Force& force = which.slowing(onwards, step_per_length);
      const double left = water[donor(face, sign)].dry()
                              ? 0
                              : positive_part(force.slowed(onwards, step_per_length));
      const double stiffness = 2 * step_per_length * force.drag * left;
      return FaceFlow{sign * left, stiffness / (1 + stiffness)};
    };
    const int onward = direction(face);
    const FaceFlow onwards = crossing(own, onward, onward * discharge);
    // If it stops, it may turn, unless a crest or dry ground holds it that way too.
    return onwards.discharge != 0 ? onwards
                                  : crossing(forces(face, -onward), -onward,
                                             step_per_length * own.passed - onward * discharge);
  }

  /// No level outside drives water in faster than its waves, m3/s.
  THALWEG_INLINE double most_inflow(const Wetted& beyond) const {
    return beyond.area * sqrt(tables.gravity * beyond.mean_depth());
  }

  /// The discharge out through an end after `step`, while its cell holds `inside`. It is implicit,
  /// and so is the level of the river beyond. So a tailwater that is too high for fast water sends
  /// a jump up the channel.
  THALWEG_APART double outflow(Index face, const End& end, const Wetted& inside, double push,
                               double step) const {
    if (end.gives_discharge()) {
      return end.discharge;
    }
    const int out = face > 0 ? 1 : -1;
    const double old = out * discharges[face];
    // Outwards, if the discharge were `tried`; m4/s2.
    const auto net_force = [&](const Wetted& beyond, int sign, double tried) {
      return out * push + (old - tried) * span(face) / step -
             sign * end_force(face, inside, beyond, sign, abs(tried));
    };
    double discharge = 0;
    if (end.gives_level()) {
      // The unknown is the size of the discharge: in its old direction, or else in the other.
      const Wetted beyond = end.beyond(tables, faces[face], 0);
      for (int turn = 0, sign = old < 0 ? -1 : 1; turn < 2 && discharge == 0;
           ++turn, sign = -sign) {
        const auto outwards = [&](double size) { return max(sign * size, -most_inflow(beyond)); };
        const auto surplus = [&](double size) {
          return sign * net_force(beyond, sign, outwards(size));
        };
        const bool has_water = sign > 0 ? !inside.dry() : end.depth > dry_depth<double>();
        discharge = has_water ? outwards(find_root(surplus, positive_part(sign * old))) : 0;
      }
    } else {
      const auto surplus = [&](double depth) {
        const Wetted beyond = end.beyond(tables, faces[face], depth);
        const double tried = end.release(tables, faces[face], beyond);
        return net_force(beyond, tried < 0 ? -1 : 1, tried);
      };
      const double depth = find_root(surplus, inside.depth);
      discharge = end.release(tables, faces[face], end.beyond(tables, faces[face], depth));
    }
    return inside.dry() ? min(discharge, 0.0) : discharge;
  }
};

}  // namespace thalweg::kernels
