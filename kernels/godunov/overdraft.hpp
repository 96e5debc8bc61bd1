// Stage 4, per cell at risk: the overdraft correction. Begnudelli and Sanders (2006) take water
// back from the neighbours in a sequential sweep. Here a cell that would give more than it holds
// scales its outgoing fluxes instead, as if those faces closed when it ran dry.
#pragma once

#include "godunov/flow.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct CorrectOverdrafts {
  static constexpr const char* label = "thalweg::godunov::correct_overdrafts";
  using Value = Pack<Real>;

  Columns<Real, 1> inverse_area;
  IndexColumns<Real, Sides> facing_slots;
  Flow<Real> flow;

  THALWEG_INLINE void operator()(Share<Real> share) const {
    if (flow.at_risk[share.block] != 0) {
      share.for_cells([&](Index cell) { correct(cell); });
    }
  }

  THALWEG_INLINE void correct(Index cell) const {
    const Value supply = flow.supply_of(flow.start_of(cell).depth, inverse_area.load(cell));
    Value demand = constant<Value>(0);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      demand = demand + positive_part(flow.template outflow<Sides>(cell, side).volume);
    }
    if (any(demand > supply)) {
      for (int number = 0; number < lanes_of<Value>; ++number) {
        if (lane(demand, number) > lane(supply, number)) {
          scale_outflows(cell + number, lane(supply, number) / lane(demand, number));
        }
      }
    }
  }

  /// Only a face's donor writes to its slots. The receiver may be reading its own meanwhile, but
  /// ignores an inflow whether scaled or not.
  THALWEG_INLINE void scale_outflows(Index cell, Real factor) const {
    for (int side = 0; side < Sides; ++side) {
      const Index own = slot_of<Real>(cell, side, Sides);
      if (Outflow<Real>::from(flow.slots.template load<Real>(own)).volume > 0) {
        scale(own, factor);
        if (const Index facing = facing_slots.at(cell, side); facing != own) {
          scale(facing, factor);
        }
      }
    }
  }

  THALWEG_INLINE void scale(Index slot, Real factor) const {
    const auto whole = Outflow<Real>::from(flow.slots.template load<Real>(slot));
    const Outflow<Real> part{factor * whole.volume, factor * whole.momentum, whole.sweep};
    flow.slots.store(slot, part.record());
  }
};

}  // namespace thalweg::kernels::godunov
