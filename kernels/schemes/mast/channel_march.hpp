// The convective prediction in a channel: Arico and Tucciarelli, sections 2.1 and 3.1. A cell is
// marched with the discharge of the face that it flows to, under the forces of face_forces.hpp.
#pragma once

#include "schemes/channel/flow.hpp"
#include "schemes/mast/cell_problem.hpp"
#include "schemes/mast/workspace.hpp"

namespace thalweg::kernels::mast {

/// A face in the course of the step. Forces and discharges are towards the last cell.
struct FaceMarch {
  double force;     ///< At the start, with all that is convected but without the drag, m4/s2.
  double pressure;  ///< The part of that which comes from the levels.
  double drag;      ///< At the start, 1/m2.
  double section;   ///< Through which the levels push at the start, m2.
  double expected;  ///< In the middle of the step, m3/s.
  int direction;    ///< Of the march; 0 if the face takes no part.
  double last;      ///< The discharge after the prediction.
  double mean;      ///< Over the prediction.
  double flux;      ///< The part of that which the march has moved.
  double first_convected;  ///< The flux of momentum at the start, m4/s2.
  double convected;        ///< Its mean.
};

struct Prediction {
  ChannelFlow flow;
  MomentumExchange exchange;
  Buffer<FaceMarch> marches;
  Order order;
  double step;     ///< s
  double damping;  ///< The share of MomentumExchange::damping() that the step can bear.

  /// What the `flux(face)` of momentum through each face adds to that of this one.
  template <class Flux>
  THALWEG_INLINE double net(Index face, const Flux& flux) const {
    const auto passed = [&](Index other, int direction) {
      return other >= 0 && other <= flow.sections.count() && marches[other].direction == direction
                 ? flux(other)
                 : 0;
    };
    return passed(face - 1, 1) - passed(face + 1, -1) - passed(face, 1) + passed(face, -1);
  }
};

/// A discharge that is given holds all through the step.
struct GiveDischarges : Prediction {
  static constexpr const char* label = "thalweg::mast::give_discharges";

  THALWEG_INLINE void operator()(Index side) const {
    const Reach reach = flow.reach();
    const Index face = side * reach.count;
    if (const End end = exchange.end(reach, face); end.gives_discharge()) {
      flow.discharges[face] = side > 0 ? end.discharge : -end.discharge;
    }
  }
};

/// The march holds the pressure, which in a bore soon changes. This gives the inverse of the time
/// in which what is unbalanced of it would change the water's speed by that of its waves.
struct MeasureStrain : Prediction {
  static constexpr const char* label = "thalweg::mast::measure_strain";

  THALWEG_INLINE void operator()(Index face, std::uint64_t& limit) const {
    const Reach reach = flow.reach();
    if (reach.is_end(face)) {
      return;
    }
    const FaceMarch& march = marches[face];
    const Wetted& first = reach.water[face - 1];
    const Wetted& second = reach.water[face];
    const double old = reach.discharges[face];
    const double change = min(abs(march.last - old) / step, abs(march.pressure) / reach.span(face));
    const double waves = reach.speed(face) +
                         sqrt(reach.tables.gravity * max(first.mean_depth(), second.mean_depth()));
    limit_step(change / max(waves * max(first.area, second.area), tiny<double>()), face, limit);
  }
};

struct PredictFaces : Prediction {
  static constexpr const char* label = "thalweg::mast::predict_faces";

  THALWEG_FLATTENED void operator()(Index face) const {
    const Reach reach = flow.reach();
    const int direction = reach.direction(face);
    const double discharge = reach.flow(face, direction);
    FaceMarch march{};
    march.force = exchange.on(reach, face, damping);
    march.expected = march.last = march.mean = direction * discharge;
    if (!reach.is_end(face)) {
      const Force against = exchange.momenta[face].forces.at(discharge);
      const double push = march.force;
      march.force -= direction * against.thrust;
      march.drag = against.drag;
      march.section = exchange.momenta[face].forces.section;
      if (discharge == 0 && direction * march.force < 0) {
        // A crest or dry ground holds the water either way.
        const Force back = reach.forces(face, -direction).at(0);
        march.force = direction * min(direction * push + back.thrust, 0.0);
        march.drag = back.drag;
      }
      march.pressure = march.force - push + direction * exchange.momenta[face].forces.passed;
      const double step_per_length = step / reach.span(face);
      const auto after = [&](double share) {
        const double free = direction * discharge + share * step_per_length * march.force;
        return free * friction_factor(march.drag, abs(free), share * step_per_length);
      };
      march.expected = march.mean = after(0.5);
      march.last = after(1);
    }
    marches[face] = march;
  }
};

/// The potential of Eq. 30 falls along the flow. A face where nothing moves yet takes the direction
/// of the flow that comes towards it, so that a front can cross many cells in a step.
struct ChooseDirections : Prediction {
  static constexpr const char* label = "thalweg::mast::choose_directions";
  Index range;  ///< In cells, that water can cover.

  THALWEG_INLINE void operator()(Index face) const {
    const Reach reach = flow.reach();
    if (reach.is_end(face)) {
      return;
    }
    // A flow within the round-off of the levels moves nothing.
    double strongest =
        1e-11 * max(reach.water[face - 1].area, reach.water[face].area) * reach.span(face) / step;
    int chosen = 0;
    double weight = 1;
    for (Index distance = 0; distance <= range; ++distance, weight /= 8) {
      for (int direction = -1; direction <= 1; direction += 2) {
        const Index other = face - direction * distance;
        const double strength =
            other < 0 || other > reach.count ? 0 : weight * direction * marches[other].expected;
        chosen = strength > strongest ? direction : chosen;
        strongest = max(strongest, strength);
      }
    }
    marches[face].direction = chosen;
  }
};

/// Where the flow parts, a cell is marched with the greater of its two outflows.
THALWEG_INLINE int direction_of_cell(const Buffer<FaceMarch>& marches, Index cell) {
  const FaceMarch& before = marches[cell];
  const FaceMarch& after = marches[cell + 1];
  const bool back =
      before.direction < 0 && (after.direction <= 0 || -before.expected > after.expected);
  return back ? -1 : (after.direction > 0 ? 1 : 0);
}

struct OrderCells : Prediction {
  static constexpr const char* label = "thalweg::mast::order_cells";

  THALWEG_INLINE void operator()(Index cell) const {
    const int direction = direction_of_cell(marches, cell);
    const bool from_before = cell > 0 && direction_of_cell(marches, cell - 1) > 0;
    const bool from_after =
        cell + 1 < flow.sections.count() && direction_of_cell(marches, cell + 1) < 0;
    order.earlier[cell] = static_cast<std::uint8_t>((from_before ? 1 : 0) + (from_after ? 2 : 0));
    order.later[cell] = static_cast<std::uint8_t>(direction == 0 ? 0 : (direction < 0 ? 1 : 2));
    order.rings[cell] = direction != 0 || from_before || from_after ? 0 : unreached;
  }
};

/// Eq. 14. The momentum is the discharge along the march times the span of its face.
class ChannelCell {
public:
  static constexpr int sides = 1;

  /// `force` is along the march, and has nothing that the march convects.
  THALWEG_INLINE ChannelCell(const Reach& reach, Index cell, int direction, double force,
                             double drag)
      : tables_(reach.tables),
        station_(reach.cells[cell]),
        face_(reach.faces[direction > 0 ? cell + 1 : cell]),
        beyond_(reach.water_at(cell + direction)),
        span_(reach.span(direction > 0 ? cell + 1 : cell)),
        first_area_(reach.water[cell].area),
        fall_(reach.water_at(cell).above(reach.cells[cell + direction].bed) -
              reach.water[cell + direction].depth),
        force_(force) {
    const double spill = spill_of(reach.water[cell]);
    if (spill > dry_depth<double>() && drag > 0) {
      const double friction = tables_.friction(face_, spill);
      (friction > 0 ? drag_per_friction_ : fixed_drag_) = friction > 0 ? drag / friction : drag;
    }
  }

  THALWEG_INLINE Rates<1> rates(const Conserved& water) const {
    const State state = state_of(water.volume);
    const double discharge = water.momentum.x / span_;
    Rates<1> rates = leaving(state, discharge);
    rates.change = {
        -rates.outflow,
        {state.force - rates.outflow * rates.velocity.x - state.drag * discharge * abs(discharge),
         0}};
    rates.stiffness = state.spill > dry_depth<double>()
                          ? 2 * (rates.velocity.x + state.drag * abs(discharge)) / span_
                          : HUGE_VAL;
    return rates;
  }

  THALWEG_INLINE Rates<1> implicit_step(Conserved& water, const Conserved& whole,
                                        double time) const {
    double volume = water.volume > 0.1 * whole.volume ? water.volume : whole.volume;
    State state{};
    double discharge = 0;
    for (int round = 0; round < 2; ++round) {
      state = state_of(volume);
      const double free = (whole.momentum.x + time * state.force) / span_;
      const double guess = round == 0 && water.momentum.x > 0 ? water.momentum.x / span_
                                                              : (round == 0 ? free : discharge);
      const double drag =
          state.drag + (free > 0 && guess > 0 ? leaving(state, guess).velocity.x / guess : 0);
      discharge = state.spill > dry_depth<double>()
                      ? free * friction_factor(drag, abs(free), time / span_)
                      : 0;
      // Newton's method, for an outflow that goes with the square of the depth over the face.
      const double outflow = time * positive_part(discharge);
      const double storage = state.water.width * station_.length * state.spill;
      volume +=
          (whole.volume - volume - outflow) / (1 + 2 * outflow / max(storage, tiny<double>()));
      volume = clamp(volume, 0.0, whole.volume);
    }
    water = {volume, {discharge * span_, 0}};
    Rates<1> rates = leaving(state, discharge);
    rates.outflow = rates.outflows[0] = (whole.volume - volume) / time;
    return rates;
  }

private:
  struct State {
    Wetted water;
    double spill;  ///< The depth over the face, m.
    double force;
    double drag;
  };

  THALWEG_INLINE double spill_of(const Wetted& water) const {
    return water.depth - positive_part(face_.bed - station_.bed);
  }

  /// The force is held, as the pressure must be for momentum to be conserved. Only water that has
  /// halved or doubled takes weight and friction in proportion to its area.
  THALWEG_INLINE State state_of(double volume) const {
    const Wetted water = tables_.at_area(station_, volume / station_.length);
    const double spill = spill_of(water);
    const double kept = min(2 * water.area / max(first_area_, tiny<double>()), 1.0);
    const double added = tables_.gravity * positive_part(water.area / 2 - first_area_);
    const double friction = tables_.friction(face_, max(spill, dry_depth<double>()));
    return {water, spill, kept * force_ + added * fall_,
            kept * (fixed_drag_ + drag_per_friction_ * friction) + added * span_ * friction};
  }

  THALWEG_INLINE Rates<1> leaving(const State& state, double discharge) const {
    const double outflow = state.spill > dry_depth<double>() ? positive_part(discharge) : 0;
    return {
        {},
        {{outflow}},
        outflow,
        {outflow > 0 ? ForceBalance::passed(tables_, beyond_, {outflow, state.water.area}) / outflow
                     : 0,
         0},
        0};
  }

  const Tables& tables_;
  const Station& station_;
  const Station& face_;
  WaterAt beyond_;  ///< As it was at the start.
  double span_;
  double first_area_;
  double fall_;  ///< Of the level at the start, m.
  double force_;
  double drag_per_friction_ = 0;
  double fixed_drag_ = 0;
};

struct MarchChannel : Prediction {
  static constexpr const char* label = "thalweg::mast::march_channel";
  Buffer<double> volumes;
  Buffer<Hydrograph<1>> hydrographs;  ///< By the face.

  THALWEG_FLATTENED void operator()(Index cell) const {
    const int direction = direction_of_cell(marches, cell);
    if (direction == 0) {
      return;
    }
    const Reach reach = flow.reach();
    const Index exit = direction > 0 ? cell + 1 : cell;
    const Index entry = exit - direction;
    FaceMarch& march = marches[exit];
    const double discharge = reach.flow(exit, direction);
    march.first_convected =
        discharge > 0 ? ForceBalance::passed(reach.tables, reach.water_at(cell + direction),
                                             {discharge, reach.water[cell].area})
                      : 0;
    double force = direction * march.force + march.first_convected;

    Parabola inflow;
    Conserved steady{exchange.inflow(cell), {}};
    if (order.earlier[cell] != 0) {
      hydrographs[entry].feed(0, inflow);
      force -= marches[entry].first_convected;
    } else if (reach.is_end(entry)) {
      steady.volume += reach.flow(entry, direction);
    }
    inflow.add(steady, steady, steady);

    const double span = reach.span(exit);
    Conserved water{
        volumes[cell],
        {span * direction * reach.direction(exit) * reach.flow(exit, reach.direction(exit)), 0}};
    Conserved mean{};
    const ChannelCell physics(reach, cell, direction, force, march.drag);
    const Hydrograph<1> hydrograph =
        CellProblem<ChannelCell>(physics, inflow, step).solve(water, mean);
    hydrographs[exit] = hydrograph;
    march.last = direction * water.momentum.x / span;
    march.flux = direction * hydrograph.mean[0];
    const bool turned = direction * flow.discharges[exit] < 0 || water.momentum.x < 0;
    march.mean = turned ? direction * min(mean.momentum.x / span, hydrograph.mean[0]) : march.flux;
    march.convected = hydrograph.mean[0] * hydrograph.mean_velocity.x;
  }
};

}  // namespace thalweg::kernels::mast
