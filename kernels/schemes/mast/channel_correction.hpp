// The diffusive correction in a channel: Arico and Tucciarelli, sections 2.2 and 3.2. It also moves
// the water that has turned back within the step, which is their convective correction.
#pragma once

#include "schemes/mast/channel_march.hpp"

namespace thalweg::kernels::mast {

struct ChannelCorrection : Prediction {
  ChannelFlow later;  ///< The water after the march, and then after the correction.
  Exchanges<2> exchanges;
  Buffer<double> volumes;  ///< At the start, and then at the end, m3.
  CellStates cell_states;
  double weight;  ///< Of the forces at the end of the step.

  /// The flux of an end face or, as the march has left it, of an inner one, m3/s.
  THALWEG_INLINE double granted(Index face) const {
    const Index cell = face > 0 ? face - 1 : 0;
    const double volume = exchanges.granted(cell, exchanges.neighbours[cell], face > 0 ? 1 : 0);
    return (face > 0 ? volume : -volume) / step;
  }
};

/// Sums what the march has moved. At an end the outflow is implicit in the depth of its cell.
struct EndChannelMarch : ChannelCorrection {
  static constexpr const char* label = "thalweg::mast::end_channel_march";

  THALWEG_FLATTENED void operator()(Index cell) const {
    const Reach reach = flow.reach();
    const Station& station = reach.cells[cell];
    const auto flux = [&](Index face, int direction) {
      return reach.is_end(face) ? direction * reach.flow(face, direction) : marches[face].flux;
    };
    const double supply =
        volumes[cell] + step * exchange.inflow(cell) + step * (flux(cell, 1) - flux(cell + 1, -1));
    double volume = cell_states.not_overdrawn(cell, supply);
    if (cell == 0) {
      volume = drain(reach, 0, volume);
    }
    if (cell + 1 == reach.count) {
      volume = drain(reach, reach.count, volume);
    }
    exchanges.volumes[cell] = volume;
    later.water[cell] = reach.tables.at_area(station, volume / station.length);
  }

  /// The cell has been fed with the inflow at the start. Returns its volume.
  THALWEG_APART double drain(const Reach& reach, Index face, double volume) const {
    const int out = face > 0 ? 1 : -1;
    const int side = face > 0 ? 1 : 0;
    const Index cell = face - side;
    const Station& station = reach.cells[cell];
    const End end = exchange.end(reach, face);
    FaceMarch& march = marches[face];
    const double fed = reach.flow(face, -out);
    march.flux = -out * fed;
    exchanges.fixed[cell][side] = step * positive_part(end.discharge);
    if (end.gives_discharge()) {
      return volume;
    }
    const double push = march.force + net(face, [&](Index other) {
                          return marches[other].convected - marches[other].first_convected;
                        });
    const auto outflow = [&](const Wetted& water) {
      return reach.outflow(face, end, water, push, step);
    };
    const auto surplus = [&](double depth) {
      const Wetted water = reach.tables.at_depth(station, depth);
      return volume - step * (fed + outflow(water)) - water.area * station.length;
    };
    const Wetted water =
        reach.tables.at_depth(station, find_root(surplus, reach.water[cell].depth));
    const double nudge = 1e-4 * water.depth + dry_depth<double>();
    double growth = 0;
    for (int trial = 0; trial < 2; ++trial) {
      growth = outflow(reach.tables.at_depth(station, water.depth + trial * nudge)) - growth;
    }
    const double coupling = step * positive_part(growth) / nudge;
    exchanges.port_couplings[end.number] = coupling;
    exchanges.fixed[cell][side] = -coupling * (water.depth - reach.water[cell].depth);
    march.flux += out * (volume - water.area * station.length) / step;
    return water.area * station.length;
  }
};

/// Eq. 46, for the change of level since the start of the step.
struct PoseChannelCorrection : ChannelCorrection {
  static constexpr const char* label = "thalweg::mast::pose_channel_correction";

  THALWEG_FLATTENED void operator()(Index cell) const {
    const Reach reach = later.reach();
    Array<double, 2> couplings{};
    for (int side = 0; side < 2; ++side) {
      if (const Index face = cell + side; !reach.is_end(face)) {
        couplings[side] = coupling(reach, face);
        const double shortfall =
            step * (marches[face].mean - marches[face].flux) + couplings[side] * bore_fall(face);
        const bool can_move = spills(reach, face, shortfall > 0 ? face - 1 : face);
        exchanges.fixed[cell][side] = can_move ? (side > 0 ? shortfall : -shortfall) : 0;
      }
    }
    const Wetted& water = reach.water[cell];
    const Station& station = reach.cells[cell];
    exchanges.pose(cell, couplings, exchanges.volumes[cell] - volumes[cell],
                   water.depth - flow.water[cell].depth,
                   max(water.width * station.length, 1e-6 * exchange.plan_areas[cell]));
  }

  static THALWEG_INLINE bool spills(const Reach& reach, Index face, Index cell) {
    return min(reach.water_at(cell).above(reach.faces[face].bed), reach.water[cell].depth) >
           dry_depth<double>();
  }

  /// A step in the depth pushes harder as the water under it deepens. This is the fall of level
  /// that would push as much, m. A bore is unstable without it.
  THALWEG_INLINE double bore_fall(Index face) const {
    const Reach first = flow.reach();
    const double depth = first.water[face].depth;
    const double fall = minmod(first.water_at(face - 1).above(first.cells[face].bed) - depth,
                               first.water[face - 1].depth - depth);
    return fall *
           (1 - marches[face].section / max(exchange.momenta[face].forces.section, tiny<double>()));
  }

  /// Eq. 45, times the step, m2.
  THALWEG_INLINE double coupling(const Reach& reach, Index face) const {
    const FaceMomentum& momentum = exchange.momenta[face];
    const double step_per_length = step / reach.span(face);
    const double discharge = abs(reach.discharges[face]);
    const int direction = reach.direction(face);
    if (!spills(reach, face, Reach::donor(face, direction))) {
      return 0;
    }
    const double drag = momentum.forces.slowing(discharge, step_per_length).drag;
    // Water that has yet to start will soon run as fast as friction lets it.
    const double running =
        max(discharge,
            momentum.forces.slowing(discharge, step_per_length).slowed(discharge, step_per_length));
    const bool shoots =
        momentum.forces.deepens && &momentum.forces.at(discharge) == &momentum.forces.free;
    return weight * reach.tables.gravity *
           (shoots ? reach.water[Reach::donor(face, direction)].area : momentum.forces.section) *
           step * step_per_length / (1 + 2 * step_per_length * drag * running);
  }
};

struct TakeMarchedDischarges : ChannelCorrection {
  static constexpr const char* label = "thalweg::mast::take_marched_discharges";

  THALWEG_INLINE void operator()(Index face) const {
    later.discharges[face] = later.reach().is_end(face) ? marches[face].flux : marches[face].last;
  }
};

struct MoveChannelWater : ChannelCorrection {
  static constexpr const char* label = "thalweg::mast::move_channel_water";
  Buffer<double> moved;  ///< Through each face in the parts of the step so far, m3.

  THALWEG_FLATTENED void operator()(Index cell) const {
    const double first = granted(cell);
    const double second = granted(cell + 1);
    volumes[cell] =
        cell_states.not_overdrawn(cell, exchanges.volumes[cell] + step * (first - second));
    WetCells{later, volumes}(cell);
    moved[cell] += step * (marches[cell].flux + first);
    if (cell + 1 == later.sections.count()) {
      moved[cell + 1] += step * (marches[cell + 1].flux + second);
    }
  }
};

struct RecordFluxes {
  static constexpr const char* label = "thalweg::mast::record_fluxes";
  Ends ends;
  CellStates cell_states;
  Buffer<double> moved;
  double step;

  THALWEG_INLINE void operator()(Index face) const {
    ends.record(cell_states, face, moved[face] / step, step);
    moved[face] = 0;
  }
};

/// Eq. 44b, with the forces themselves in the place of the level's gradient. What one face gives
/// the next one gets, so momentum is conserved.
struct CorrectDischarges : ChannelCorrection {
  static constexpr const char* label = "thalweg::mast::correct_discharges";
  Buffer<double> discharges;

  THALWEG_FLATTENED void operator()(Index face) const {
    const Reach reach = later.reach();
    if (reach.is_end(face)) {
      discharges[face] = marches[face].flux + granted(face);
      return;
    }
    const FaceMarch& march = marches[face];
    const double convected = net(face, [&](Index other) {
      // The correction's water has the velocity of that which the march moved through the face.
      const FaceMarch& one = marches[other];
      return one.flux != 0 ? one.convected * (1 + granted(other) / one.flux) : 0;
    });
    const double first =
        march.force - net(face, [&](Index other) { return marches[other].first_convected; });
    const double step_per_length = step / reach.span(face);
    const FaceForces& forces = exchange.momenta[face].forces;
    const int direction = reach.direction(face);
    const Reach before = flow.reach();
    const double old = before.direction(face) * before.flow(face, before.direction(face));
    const double braked = march.drag * abs(old);
    // Under strong drag the flow follows the latest forces alone.
    const double stiffness =
        2 * step_per_length *
        max(forces.at(reach.flow(face, direction)).drag * reach.flow(face, direction), braked);
    const double share = (weight + square(stiffness)) / (1 + square(stiffness));
    const double force = convected + first + share * (direction * forces.passed - march.pressure) -
                         (1 - share) * braked * old;
    discharges[face] =
        reach.slowed(face, forces, old + step_per_length * force, share * step_per_length)
            .discharge;
  }
};

}  // namespace thalweg::kernels::mast
