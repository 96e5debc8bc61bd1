// The predictor and the corrector of Catella, Paris and Solari (2008), Eq. 11, 12 and 14. Each is
// one pass over the faces and one over the cells.
#pragma once

#include "schemes/channel/flow.hpp"

namespace thalweg::kernels::catella {

/// A face in one stage, m3/s.
struct Advance {
  double discharge;  ///< At its end.
  double flux;       ///< That moves the water.
};

/// The water at each end, in the section of that face, for a link to another domain.
struct DescribeEnds {
  static constexpr const char* label = "thalweg::catella::describe_ends";
  ChannelFlow flow;
  Ends ends;
  CellStates cell_states;

  THALWEG_INLINE void operator()(Index side) const {
    const Reach reach = flow.reach();
    const Index face = side * reach.count;
    if (!ends.is_linked(face, reach.count)) {
      return;
    }
    const Index cell = face - side;
    const int out = side > 0 ? 1 : -1;
    const WaterAt inside = reach.water_at(cell);
    const CellWater& state = cell_states.water[cell];
    // Fast water takes the speed with which it comes to the cell, and knows nothing of the end.
    const double mean = out * state.velocity.x;
    const double fast = min(square(positive_part(mean)) /
                                max(square(state.celerity(reach.tables.gravity)), tiny<double>()),
                            1.0);
    const double outflow = inside.water.area * (mean + fast * (reach.speed(face - out) - mean));
    const double loss = head_loss(
        reach.tables.friction(inside.station, inside.water.depth) * outflow * abs(outflow),
        inside.reach(), inside.water.depth);
    const Station& station = reach.faces[face];
    const Wetted there =
        reach.tables.at_depth(station, positive_part(inside.above(station.bed) - loss));
    // A film on a slope does not fill the face up to the level of its cell.
    const double depth = min(there.mean_depth(), 2 * inside.water.mean_depth());
    const Index number = ends.numbers[side];
    PortWater& water = ends.ports.waters[number];
    water.state = {depth, outflow / max(max(there.area, inside.water.area / 2), tiny<double>()), 0};
    water.low_bed = water.high_bed = station.bed + there.depth - depth;
    water.width = there.width;
    water.budget = ends.ports.faces[number].link_budget(state.volume, ends.ports.clock[0].step);
  }
};

struct AccelerateFaces {
  static constexpr const char* label = "thalweg::catella::accelerate_faces";
  ChannelFlow flow;
  MomentumExchange exchange;
  Buffer<Advance> advances;

  THALWEG_FLATTENED void operator()(Index face) const {
    const double step = exchange.clock[0].step;
    if (step == 0) {
      return;
    }
    const Reach reach = flow.reach();
    const double push = exchange.on(reach, face);
    if (reach.is_end(face)) {
      const Wetted& inside = reach.water[face > 0 ? face - 1 : 0];
      const double discharge =
          (face > 0 ? 1 : -1) * reach.outflow(face, exchange.end(reach, face), inside, push, step);
      advances[face] = {discharge, discharge};
      return;
    }
    const FaceMomentum& face_momentum = exchange.momenta[face];
    const int direction = reach.direction(face);
    const double old = direction * reach.flow(face, direction);
    const double step_per_length = step / face_momentum.inertia;
    const FaceFlow next =
        reach.slowed(face, face_momentum.forces, old + step_per_length * push, step_per_length);
    // Under strong drag the old discharge belongs to older levels, and would make flood waves grow.
    advances[face] = {next.discharge, old + next.drag_share * (next.discharge - old)};
  }
};

/// For the corrector. A step that is queued beyond the target must leave those of the present
/// state.
struct FindPredictedForces {
  static constexpr const char* label = "thalweg::catella::find_predicted_forces";
  FindFaceForces finder;
  Buffer<Clock> clock;

  THALWEG_INLINE void operator()(Index face) const {
    if (clock[0].step > 0) {
      finder(face);
    }
  }
};

struct FillCells {
  static constexpr const char* label = "thalweg::catella::fill_cells";
  ChannelFlow result;
  Buffer<double> before;  ///< The volumes at the start of the stage, m3.
  Buffer<double> after;
  Buffer<Advance> advances;
  MomentumExchange exchange;
  CellStates cell_states;
  Buffer<double> first_fluxes;
  /// The result is then the mean of this stage's and of what `result` and `after` held, Eq. 14.
  bool correcting;

  /// No cell gives more than it holds. A link to another domain has the first claim.
  THALWEG_INLINE Advance granted(Index face, double step) const {
    const Index count = result.sections.count();
    const Advance wanted = advances[face];
    const Index donor = wanted.flux > 0 ? face - 1 : face;
    if (donor < 0 || donor >= count || exchange.ends.is_linked(face, count)) {
      return wanted;
    }
    const Index other = wanted.flux > 0 ? donor : donor + 1;
    const double own = step * abs(wanted.flux);
    const double besides =
        step * positive_part(other > face ? advances[other].flux : -advances[other].flux);
    const double share =
        exchange.ends.is_linked(other, count)
            ? affordable_share(own, positive_part(available(before[donor]) - besides))
            : affordable_share(own + besides, available(before[donor]));
    return {share * wanted.discharge, share * wanted.flux};
  }

  THALWEG_FLATTENED void operator()(Index cell) const {
    const double step = exchange.clock[0].step;
    if (step == 0) {
      return;
    }
    const Advance first = granted(cell, step);
    const Advance second = granted(cell + 1, step);
    const double volume = before[cell] + exchange.gain(cell) + step * (first.flux - second.flux);
    after[cell] = cell_states.not_overdrawn(cell, correcting ? (after[cell] + volume) / 2 : volume);
    WetCells{result, after}(cell);
    keep(cell, first, step);
    if (cell + 1 == result.sections.count()) {
      keep(cell + 1, second, step);
    }
  }

  THALWEG_INLINE void keep(Index face, const Advance& advance, double step) const {
    if (!correcting) {
      result.discharges[face] = advance.discharge;
      first_fluxes[face] = advance.flux;
      return;
    }
    const bool given =
        result.reach().is_end(face) && exchange.end(result.reach(), face).gives_discharge();
    result.discharges[face] =
        given ? advance.discharge : (result.discharges[face] + advance.discharge) / 2;
    exchange.ends.record(cell_states, face, (first_fluxes[face] + advance.flux) / 2, step);
  }
};

}  // namespace thalweg::kernels::catella
