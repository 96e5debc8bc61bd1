// Advection of a scalar, d(hc)/dt + div(hcu) = 0, by the volume fluxes after the overdraft
// correction: Begnudelli and Sanders (2006), Eq. 41 and 42. Each update is a weighted mean of
// concentrations, so a uniform scalar stays uniform to the bit, and no new extreme can arise.
//
// A FlowView is a grid with its flow; schemes/godunov/flow_view.hpp shows what one must have.
#pragma once

#include "forcing/sources.hpp"
#include "physics/gradients.hpp"
#include "scalars/entering.hpp"

namespace thalweg::kernels {

/// What a step's fluxes do to a cell's water, as depths over the cell, m.
template <class FlowView, class Value = typename FlowView::Value>
struct Throughput {
  Array<Value, FlowView::sides> leaving;  ///< Negative where water enters.
  Value staying;
  Value entering = constant<Value>(0);

  /// Each side's flux lasts for `span(side)` seconds.
  template <class Span>
  THALWEG_INLINE Throughput(const FlowView& view, Index cell, const Span& span)
      : staying(view.depth(cell, Moment::start)) {
    THALWEG_UNROLL
    for (int side = 0; side < FlowView::sides; ++side) {
      leaving[side] = span(side) * view.inverse_area(cell) * view.volume_out(cell, side);
      staying = staying - positive_part(leaving[side]);
      entering = entering + positive_part(-leaving[side]);
    }
    staying = positive_part(staying);
  }
};

/// The neighbours' concentrations less the cell's; zero where they are dry.
template <class FlowView, class Real>
THALWEG_INLINE auto concentration_jumps(const FlowView& view, Moment moment,
                                        const Columns<Real, 1>& concentration, Index cell) {
  using Value = Pack<Real>;
  Array<Value, FlowView::sides> jumps;
  THALWEG_UNROLL
  for (int side = 0; side < FlowView::sides; ++side) {
    const Lanes<Real> neighbours = view.neighbours(cell, side);
    jumps[side] = zero_unless(view.depth(neighbours, moment) > dry_depth<Value>(),
                              concentration.gather(neighbours.data()) - concentration.load(cell));
  }
  return jumps;
}

/// The concentration of the water that leaves by each side, half a step on.
template <class FlowView, class Real = typename FlowView::Number, int Sides = FlowView::sides>
struct ReconstructScalar {
  static constexpr const char* label = "thalweg::scalars::side_state";
  using Value = Pack<Real>;

  FlowView view;
  Columns<Real, 1> concentration;
  Columns<Real, Sides> side_values;
  Columns<Real, 2> raw_slopes;  ///< Empty for slopes from centroids.
  Bounding bounding;
  bool second_order;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) {
      if (view.any_starts(cell)) {
        side_state(cell);
      }
    });
  }

  /// All is relative to the cell's concentration until it is stored.
  THALWEG_INLINE void side_state(Index cell) const {
    const Value zero = constant<Value>(0);
    const auto is_fresh = [&](int side) { return view.hold(cell, side) > zero; };
    const Throughput<FlowView> water(view, cell,
                                     [&](int side) { return abs(view.hold(cell, side)); });
    const Value rest = view.local() ? uncommitted(cell, water) : zero;
    const auto jumps = concentration_jumps(view, Moment::start, concentration, cell);
    const Value lowest = min(min(least(jumps), zero), rest);
    const Value highest = max(max(greatest(jumps), zero), rest);
    Array<Value, Sides> changes = second_order ? changes_in(cell, jumps) : zeros<Value, Sides>();
    Value exported = zero;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      changes[side] = clamp(changes[side], lowest, highest) - rest;
      exported = exported +
                 zero_unless(is_fresh(side), positive_part(water.leaving[side])) * changes[side];
    }
    // What is sent out above the mean leaves the rest below it, and that too must stay in range.
    const Value room = water.staying * select(exported > zero, rest - lowest, highest - rest);
    const Value factor =
        select(abs(exported) > room, room / max(abs(exported), tiny<Value>()), constant<Value>(1));
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const Value value = concentration.load(cell) + (rest + factor * changes[side]);
      side_values.store(cell, side, select(is_fresh(side), value, side_values.load(cell, side)));
    }
  }

  /// Fluxes held from an earlier substep keep their old concentration. This is that of the rest.
  THALWEG_INLINE Value uncommitted(Index cell, const Throughput<FlowView>& water) const {
    const Value depth = view.depth(cell, Moment::start);
    Value remainder = depth;
    Value excess = constant<Value>(0);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const Value committed = zero_unless(view.hold(cell, side) < constant<Value>(0),
                                          positive_part(water.leaving[side]));
      remainder = remainder - committed;
      excess = excess + committed * (concentration.load(cell) - side_values.load(cell, side));
    }
    return excess / max(remainder, constant<Value>(1e-3) * depth + tiny<Value>());
  }

  /// At each side, in the middle of the time for which its flux will hold.
  THALWEG_INLINE Array<Value, Sides> changes_in(Index cell,
                                                const Array<Value, Sides>& jumps) const {
    const auto weights = view.weights(cell);
    const auto corners = view.corners(cell);
    Vector<Value> slope =
        raw_slopes.empty() ? gradient(jumps, weights) : raw_slopes.load_vector(cell, 0);
    slope =
        bounding.factor(jumps, slope, corners, inner_sides(weights), view.stretch(cell)) * slope;
    const Value drift = 0.5F * dot(view.start_velocity(cell), slope);
    Array<Value, Sides> changes = changes_at(slope, along_sides(corners, 0.5));
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      changes[side] = changes[side] - view.hold(cell, side) * drift;
    }
    return changes;
  }
};

/// Sets the concentration of what enters at a port, and counts what crosses either way.
template <class FlowView, class Real = typename FlowView::Number>
struct CrossPorts {
  static constexpr const char* label = "thalweg::scalars::cross_ports";
  FlowView view;
  Ports ports;
  Columns<Real, 1> concentration;
  Buffer<Real> side_values;
  Tally tally;
  Index scalar;
  Index scalars;

  THALWEG_INLINE void operator()(Index number) const {
    const Clock& clock = ports.clock[0];
    if (clock.step == 0) {
      return;
    }
    const PortFace& face = ports.faces[number];
    const Real volume = view.template volume_out<Real>(face.cell, face.side);
    Real carried = side_values[face.shape.slot];
    if (volume < 0 || face.link_share > 0) {
      carried = static_cast<Real>(
          entering_concentration(ports, number, scalar, scalars, concentration.at(face.cell)));
      side_values[volume < 0 ? face.shape.facing_slot : face.shape.slot] = carried;
    }
    tally.add(number, double{static_cast<Real>(clock.step)} * double{volume}, carried);
  }
};

template <class FlowView, class Real = typename FlowView::Number, int Sides = FlowView::sides>
struct AdvectScalar {
  static constexpr const char* label = "thalweg::scalars::advect";
  using Value = Pack<Real>;

  FlowView view;
  Sources<Real> sources;
  Columns<Real, 1> concentration;
  Columns<Real, Sides> side_values;
  Index scalar;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) { advect(cell); });
  }

  THALWEG_INLINE void advect(Index cell) const {
    const Value zero = constant<Value>(0);
    const Value share = view.share_done(cell);
    if (all(share == zero)) {
      return;
    }
    const Throughput<FlowView> water(view, cell, [&](int) { return share * view.whole_step(); });
    const Value supplied = share * sources.gain(cell);
    const Value mix = sources.mix(scalar, cell);
    const Value depth = water.staying + water.entering + supplied;
    const auto was_dry = view.depth(cell, Moment::start) == zero;
    Array<Value, Sides> carried;
    // What a dry cell once held must not leave a trace, so the mean is taken about its inflow.
    Value reference = select(was_dry && supplied > zero, mix, concentration.load(cell));
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const auto enters = water.leaving[side] < zero;
      carried[side] = select(enters, side_values.gather(view.facing_slots(cell, side).data()),
                             side_values.load(cell, side));
      reference = select(enters && was_dry, carried[side], reference);
    }
    Value gain = supplied * (mix - reference);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      gain = gain - water.leaving[side] * (carried[side] - reference);
    }
    const Value result = reference + gain / select(depth > zero, depth, constant<Value>(1));
    // A front's tail would run on into numbers too small for the hardware to work at speed.
    concentration.store(cell, 0, zero_unless(!(abs(result) < tiny<Value>()), result));
  }
};

}  // namespace thalweg::kernels
