// Stage 4, per cell at risk: the overdraft correction, which keeps depths from going negative.
// Outflows are scaled by min(1, volume held / volume leaving). Begnudelli and Sanders (2006) take
// water back from the neighbours instead, which needs a sequential sweep.
#pragma once

#include "schemes/godunov/flow.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct CorrectOverdrafts {
  static constexpr const char* label = "thalweg::godunov::correct_overdrafts";
  using Value = Pack<Real>;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Buffer<Real> linked;  ///< By slot: 1 at a link to another domain. Empty if there is none.

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    if (flow.times.local() || flow.at_risk[part.block] != 0) {
      part.for_cells([&](Index cell) {
        if (flow.any_starts(cell)) {
          correct(cell);
        }
      });
    }
  }

  /// Fluxes held from an earlier substep are served first, and so are those of links.
  THALWEG_INLINE void correct(Index cell) const {
    Value spare = available_over(flow.start_of(cell).depth, cells.inverse_area.load(cell));
    Value demand = constant<Value>(0);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const Value leaving = positive_part(
          flow.slots.template load_number<0>(flow.template first_slot<Sides>(cell, side)));
      Value hold = flow.template hold<Sides>(cell, side);
      if (!linked.empty()) {
        hold =
            hold *
            (1.0F - 2.0F * load_from<Value>(&linked[flow.template first_slot<Sides>(cell, side)]));
      }
      demand = demand + leaving * positive_part(hold);
      spare = spare - leaving * positive_part(-hold);
    }
    spare = positive_part(spare);
    if (any(demand > spare)) {
      for (int number = 0; number < lanes_of<Value>; ++number) {
        if (lane(demand, number) > lane(spare, number)) {
          scale_outflows(cell + number,
                         affordable_share(lane(demand, number), lane(spare, number)));
        }
      }
    }
  }

  /// Only a face's donor writes to its slots. The receiver may be reading its own meanwhile, but
  /// ignores an inflow whether scaled or not.
  THALWEG_INLINE void scale_outflows(Index cell, Real factor) const {
    for (int side = 0; side < Sides; ++side) {
      const Index own = slot_of<Real>(cell, side, Sides);
      const bool fresh =
          flow.times.local() ? flow.times.holds[own] > 0 : linked.empty() || linked[own] == 0;
      if (fresh && load_relaxed(volume_in(own)) > 0) {
        scale(own, factor);
        if (const Index facing = cells.facing_slot(cell, side); facing != own) {
          scale(facing, factor);
        }
      }
    }
  }

  THALWEG_INLINE void scale(Index slot, Real factor) const {
    Array<Real, 4>& side_flux = flow.slots.records[slot].numbers;
    store_relaxed(volume_in(slot), factor * volume_in(slot));
    side_flux[1] *= factor;  // The momentum.
    side_flux[2] *= factor;
  }

  THALWEG_INLINE Real& volume_in(Index slot) const { return flow.slots.records[slot].numbers[0]; }
};

}  // namespace thalweg::kernels::godunov
