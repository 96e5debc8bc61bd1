// A channel's flow on the device, and the kernels that every method for channels has.
#pragma once

#include "schemes/channel/reach.hpp"
#include "schemes/shared/flat_bed_domain.hpp"

namespace thalweg::kernels {

struct ChannelFlow {
  Sections sections;
  Buffer<Wetted> water;
  Buffer<double> discharges;  ///< Of the faces, m3/s.
  double long_step = 0;       ///< See Reach.

  THALWEG_INLINE Reach reach() const {
    return {sections.tables(), &sections.cells[0], &sections.faces[0], &water[0],
            &discharges[0],    sections.count(),   long_step};
  }
};

/// A face's forces for the direction of its flow.
struct FaceMomentum {
  FaceForces forces;
  /// The length of the water that the forces move, m. A narrow surface cannot follow a wide one
  /// within a step, so beside one it is more than the span. No steady flow depends on it.
  double inertia;
};

struct FindFaceForces {
  static constexpr const char* label = "thalweg::channel::find_face_forces";
  ChannelFlow flow;
  Buffer<FaceMomentum> momenta;

  THALWEG_FLATTENED void operator()(Index face) const { find_forces(flow.reach(), face); }

  /// Returns the inverse of the stable step, 1/s: Catella, Paris and Solari (2008), Eq. 17, face by
  /// face and for cells of unlike widths and lengths.
  THALWEG_INLINE double find_forces(const Reach& reach, Index face) const {
    if (reach.is_end(face)) {
      return 0;
    }
    const int direction = reach.direction(face);
    const WaterAt up = reach.water_at(Reach::donor(face, direction));
    const WaterAt down = reach.water_at(Reach::donor(face, -direction));
    const FaceForces forces = reach.forces(face, direction);
    const double span = reach.span(face);
    momenta[face] = {forces, span};
    if (up.water.dry()) {
      return 0;
    }
    const double bearable = 3 * max(up.water.mean_depth(), down.water.mean_depth());
    const auto width = [&](const WaterAt& own, const WaterAt& other) {
      // A trace of water in a notch is soon as wide as its neighbour makes it.
      const double depth = other.above(own.station.bed) / 2;
      return forces.section > bearable * own.water.width && depth > own.water.depth
                 ? reach.tables.at_depth(own.station, depth).width
                 : max(own.water.width, tiny<double>());
    };
    const double up_width = width(up, down);
    const double down_width = width(down, up);
    momenta[face].inertia *= max(1.0, forces.section / (bearable * min(up_width, down_width)));

    const double weight = reach.tables.gravity * forces.section;
    const double shortest = min(up.station.length, down.station.length);
    const double waves =
        sqrt(weight / (2 * momenta[face].inertia) *
             (1 / (up_width * up.station.length) + 1 / (down_width * down.station.length)));
    const double speed = up.water.beta * reach.speed(face);
    // Within the step the fall speeds the water up, as far as friction lets it. A flood wave is 5/3
    // as fast as that water.
    const double fall = abs(up.above(down.station.bed) - down.water.depth);
    const double terminal =
        sqrt(weight * fall / max(forces.free.drag, tiny<double>())) / up.water.area;
    const double reached =
        min(speed / 2 + sqrt(square(speed) / 4 + reach.tables.gravity * fall), 5.0 / 3 * terminal);
    return max(speed / shortest + waves,
               max(reached, forces.free.drag > 0 ? 5.0 / 3 * min(speed, terminal) : 0) / shortest);
  }
};

/// Ends a step: publishes the cells' state, and finds the face forces for the next.
struct PublishCells {
  static constexpr const char* label = "thalweg::channel::publish_cells";
  FindFaceForces finder;
  CellStates cell_states;
  Buffer<double> volumes;  ///< m3
  bool starting;           ///< The cells keep the velocities that they were given.

  THALWEG_FLATTENED void operator()(Index cell, std::uint64_t& limit) const {
    if (!starting && cell_states.clock()[0].step == 0) {
      return;
    }
    const Reach reach = finder.flow.reach();
    const Wetted& water = reach.water[cell];
    const double length = reach.cells[cell].length;
    // At a front the mean of two discharges would give a trace of water any speed.
    const double fastest = water.dry() ? 0 : max(reach.speed(cell), reach.speed(cell + 1));
    const double mean = (reach.discharges[cell] + reach.discharges[cell + 1]) / 2;
    const double velocity = starting
                                ? cell_states.water[cell].velocity.x
                                : clamp(mean / max(water.area, tiny<double>()), -fastest, fastest);
    const double speed = cell_states.publish(
        cell, {volumes[cell], water.depth, water.width * length, {velocity, 0}});
    // At first a front may run onto dry ground, at twice the wave speed.
    const double celerity = (starting ? 2 : 1) * sqrt(cell_states.gravity * water.mean_depth());
    const double face_rate = finder.find_forces(reach, cell);
    // The cell's own rate comes first, to pass on a NaN.
    limit_step(max((max(speed, fastest) + celerity) / length, face_rate), cell, limit);
  }
};

/// The momentum that each face gets from its neighbours in this step.
struct MomentumExchange {
  Buffer<FaceMomentum> momenta;
  Ends ends;
  Sources<double> sources;
  Buffer<double> plan_areas;
  Buffer<Clock> clock;

  /// With the means of its series over the step.
  THALWEG_INLINE End end(const Reach& reach, Index face) const {
    return ends.at(face == 0 ? 0 : 1, reach.faces[face]);
  }

  /// From rain and inflows, m3.
  THALWEG_INLINE double gain(Index cell) const {
    return sources.gain<double>(cell) * plan_areas[cell];
  }

  THALWEG_INLINE double inflow(Index cell) const { return gain(cell) / clock[0].step; }

  /// The flux of momentum through `face` into the cell that lies that way of it, m4/s2.
  THALWEG_INLINE double passed(const Reach& reach, Index face, int direction) const {
    if (face < 0 || face > reach.count || reach.direction(face) != direction) {
      return 0;
    }
    return reach.is_end(face)
               ? reach.inflow_momentum(face, end(reach, face), reach.flow(face, direction))
               : momenta[face].forces.passed;
  }

  /// The pressure with which an upwind flux would resist a kink in dA/dt. It damps the shortest
  /// waves, and keeps a bore from ringing. Steady flow has none, and fast flow needs none.
  THALWEG_INLINE double damping(const Reach& reach, Index cell) const {
    if (!reach.has(cell) || reach.water[cell].dry()) {
      return 0;
    }
    const Index before = max(cell - 1, Index{0});
    const Index after = min(cell + 1, reach.count - 1);
    const auto filling = [&](Index which) {
      return (reach.discharges[which] - reach.discharges[which + 1] + inflow(which)) /
             reach.cells[which].length;
    };
    const double own = filling(cell);
    const double kink = own - minmod(own, minmod(filling(before), filling(after)));
    const Wetted& water = reach.water[cell];
    // A shallow neighbour cannot take it all. Where momentum is conserved, both faces get less.
    const auto beside = [&](Index face, Index other) {
      return reach.faces[face].uniform && !reach.water[other].dry() ? 2 * reach.water[other].area
                                                                    : water.area;
    };
    const double least = min(water.area, min(beside(cell, before), beside(cell + 1, after)));
    const double speed =
        max(abs(reach.discharges[cell]), abs(reach.discharges[cell + 1])) / water.area;
    return kink * reach.cells[cell].length * (least / water.area) *
           positive_part(sqrt(reach.tables.gravity * water.mean_depth()) - speed) / 2;
  }

  /// Towards the last cell, with a share of the damping, m4/s2.
  THALWEG_INLINE double on(const Reach& reach, Index face, double damped = 1) const {
    const auto felt = [&](Index cell) {
      const double pressure = damping(reach, cell);
      if (pressure == 0 || reach.is_end(face) || reach.faces[face].uniform) {
        return pressure;
      }
      const double thinner = min(reach.water[face - 1].area, reach.water[face].area);
      return pressure * min(momenta[face].forces.section, 2 * thinner) / reach.water[cell].area;
    };
    return passed(reach, face - 1, 1) - passed(reach, face + 1, -1) +
           damped * (felt(face - 1) - felt(face));
  }
};

/// The cells' areas and depths from their volumes.
struct WetCells {
  static constexpr const char* label = "thalweg::channel::wet_cells";
  ChannelFlow flow;
  Buffer<double> volumes;

  THALWEG_INLINE void operator()(Index cell) const {
    const Station& station = flow.sections.cells[cell];
    flow.water[cell] = flow.sections.tables().at_area(station, volumes[cell] / station.length);
  }
};

}  // namespace thalweg::kernels
