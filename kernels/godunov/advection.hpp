// Scalars ride on the volume fluxes that are left after the overdraft correction: Begnudelli and
// Sanders (2006), Eq. 41 and 42. The state is the concentration, and each update is a weighted mean
// of concentrations. So a uniform scalar stays uniform to the bit, and no new extreme can arise.
#pragma once

#include "godunov/open_faces.hpp"
#include "godunov/slopes.hpp"

namespace thalweg::kernels::godunov {

/// What a step does to a cell's water, as depths over the cell, m.
template <class Real, int Sides>
struct Throughput {
  using Value = Pack<Real>;
  Array<Value, Sides> leaving;  ///< Negative where water enters.
  Value staying;
  Value entering = constant<Value>(0);

  THALWEG_INLINE Throughput(const Flow<Real>& flow, const Columns<Real, 1>& inverse_area,
                            Index cell)
      : staying(flow.start_of(cell).depth) {
    const Value factor = flow.step() * inverse_area.load(cell);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      leaving[side] = factor * flow.template outflow<Sides>(cell, side).volume;
      staying = staying - positive_part(leaving[side]);
      entering = entering + positive_part(-leaving[side]);
    }
    staying = positive_part(staying);
  }
};

/// The neighbours' concentrations less the cell's; nought where they are dry.
template <class Real, int Sides>
THALWEG_INLINE Array<Pack<Real>, Sides> concentration_jumps(const Cells<Real, Sides>& cells,
                                                            const Records<Real>& water,
                                                            const Columns<Real, 1>& concentration,
                                                            Index cell) {
  using Value = Pack<Real>;
  Array<Value, Sides> jumps;
  THALWEG_UNROLL
  for (int side = 0; side < Sides; ++side) {
    const Index* neighbours = cells.neighbours.lanes(cell, side);
    jumps[side] =
        zero_unless(Water<Value>::from(water.gather(neighbours)).depth > dry_depth<Value>(),
                    concentration.gather(neighbours) - concentration.load(cell));
  }
  return jumps;
}

/// The concentration of the water that leaves by each side, half a step on.
template <class Real, int Sides>
struct OfferScalar {
  static constexpr const char* label = "thalweg::godunov::offer_scalar";
  using Value = Pack<Real>;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Columns<Real, 1> concentration;
  Columns<Real, Sides> offers;
  Bounding bounding;
  bool second_order;

  THALWEG_INLINE void operator()(Share<Real> share) const {
    share.for_cells([&](Index cell) {
      const Array<Value, Sides> changes = second_order ? changes_in(cell) : zeros<Value, Sides>();
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        offers.store(cell, side, concentration.load(cell) + changes[side]);
      }
    });
  }

  THALWEG_INLINE Array<Value, Sides> changes_in(Index cell) const {
    const Value zero = constant<Value>(0);
    const auto jumps = concentration_jumps(cells, flow.at_start, concentration, cell);
    const auto weights = cells.weights_of(cell);
    const auto corners = cells.corners_of(cell);
    Vector<Value> slope = gradient(jumps, weights);
    slope = bounding.factor(jumps, slope, corners, inner_sides(weights), cells.stretch.load(cell)) *
            slope;
    const Value drift = 0.5F * flow.step() * dot(flow.start_of(cell).velocity, slope);
    const Value lowest = min(least(jumps), zero);
    const Value highest = max(greatest(jumps), zero);

    const Throughput<Real, Sides> water(flow, cells.inverse_area, cell);
    Array<Value, Sides> changes = changes_at(slope, along_sides(corners, 0.5));
    Value exported = zero;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      changes[side] = clamp(changes[side] - drift, lowest, highest);
      exported = exported + positive_part(water.leaving[side]) * changes[side];
    }
    // What is sent out above the mean leaves the rest below it, and that too must stay in range.
    const Value room = water.staying * select(exported > zero, -lowest, highest);
    const Value factor =
        select(abs(exported) > room, room / max(abs(exported), tiny<Value>()), constant<Value>(1));
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      changes[side] = factor * changes[side];
    }
    return changes;
  }
};

/// Water that enters brings the boundary's concentration, or at an outlet the cell's own.
template <class Real>
struct CrossOpenFaces {
  static constexpr const char* label = "thalweg::godunov::scalar_at_open_faces";
  OpenFaces open;
  Flow<Real> flow;
  Columns<Real, 1> concentration;
  Buffer<Real> offers;
  Tally tally;
  Index scalar;
  Index scalars;

  THALWEG_INLINE void operator()(Index number) const {
    const Clock clock = flow.clock[0];
    if (clock.step == 0) {
      return;
    }
    const OpenFace face = open.faces[number];
    const Real volume = Outflow<Real>::from(flow.slots.template load<Real>(face.slot)).volume;
    if (volume < 0) {
      const SeriesPlace given = open.concentrations[face.boundary * scalars + scalar];
      offers[face.slot] = given.empty() && !is_forced(open.boundaries[face.boundary].type)
                              ? concentration.at(face.cell)
                              : static_cast<Real>(open.series.mean(given, clock.start, clock.time));
    }
    tally.add(number, double{flow.template step<Real>()} * double{volume}, offers[face.slot]);
  }
};

template <class Real, int Sides>
struct AdvectScalar {
  static constexpr const char* label = "thalweg::godunov::advect_scalar";
  using Value = Pack<Real>;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Columns<Real, 1> concentration;
  Columns<Real, Sides> offers;

  THALWEG_INLINE void operator()(Share<Real> share) const {
    share.for_cells([&](Index cell) { advect(cell); });
  }

  THALWEG_INLINE void advect(Index cell) const {
    const Value zero = constant<Value>(0);
    const Throughput<Real, Sides> water(flow, cells.inverse_area, cell);
    const Value depth = water.staying + water.entering;
    Array<Value, Sides> carried;
    // What a dry cell once held must not leave a trace, so the mean is taken about its inflow.
    Value reference = concentration.load(cell);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const auto enters = water.leaving[side] < zero;
      carried[side] = select(enters, offers.gather(cells.facing_slots.lanes(cell, side)),
                             offers.load(cell, side));
      reference = select(enters && flow.start_of(cell).depth == zero, carried[side], reference);
    }
    Value gain = zero;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      gain = gain - water.leaving[side] * (carried[side] - reference);
    }
    const Value result = reference + gain / select(depth > zero, depth, constant<Value>(1));
    // A front's tail would run on into numbers too small for the hardware to work at speed.
    concentration.store(cell, 0, zero_unless(!(abs(result) < tiny<Value>()), result));
  }
};

}  // namespace thalweg::kernels::godunov
