// The infiltration capacity of a mesh's cell in a step. A pool soaks only into the part that it
// covers, and the rest takes no more than falls on it. Sheet flow covers all of it.
#pragma once

#include "forcing/sources.hpp"
#include "schemes/godunov/stencil.hpp"

namespace thalweg::kernels::godunov {

template <class Real>
struct Soil {
  Columns<Real, 1> capacities;  ///< Over the whole cell and the whole step, m.
  /// For Green and Ampt: how much more the cell's lowest ground has taken than its mean, m.
  Buffer<double> surpluses;

  Soil(DeviceMemory& memory, const Layout& layout, const Infiltration& given)
      : capacities(memory, "soil::capacities", given.present() ? layout.places() : 0),
        surpluses(memory.allocate<double>(
            "soil::surpluses",
            given.present() && !given.moisture_deficit.empty() ? layout.places() : 0)) {}

  bool present() const { return !capacities.empty(); }

  /// In a state that lacks them, each cell's ground has soaked evenly.
  void archive(const Archive& state) const {
    const std::string name = "sources/soaked_surplus";
    if (!surpluses.empty() && !state.lacks(name)) {
      state.column(name, surpluses);
    }
  }
};

template <class Real, int Sides>
struct FindCapacities {
  static constexpr const char* label = "thalweg::godunov::find_capacities";
  using Value = Pack<Real>;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Sources<Real> sources;
  Soil<Real> soil;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) { soil.capacities.store(cell, 0, capacity(cell)); });
  }

  THALWEG_INLINE Value capacity(Index cell) const {
    const Water<Value> water = flow.water_in(cell);
    const Value wet = wet_share(cell, water);
    const Value per_wet = 1.0F / max(wet, tiny<Value>());
    const Value ponded =
        min(water.depth * per_wet, max(water.depth, water.surface - least(cells.heights_of(cell))));
    // A pool that shrinks lies on ground that was always under it. One that spreads lies on all the
    // ground that has taken water, and on some that has not.
    const Value mean = sources.soaked_so_far(cell);
    const Value lowest = soil.surpluses.empty()
                             ? mean
                             : mean + positive_part(load_totals<Value>(soil.surpluses, cell));
    const Value under_water = min(lowest, mean * per_wet);
    const Value step = flow.whole_step();
    const Value of_wet = sources.capacity_of(cell, step, under_water, ponded);
    const auto partly = wet < constant<Value>(1);
    if (!any(partly)) {
      return of_wet;
    }

    const Value dry = 1.0F - wet;
    const Value gain = sources.gain(cell);
    const Value beside_water = positive_part(mean - wet * under_water) / max(dry, epsilon<Value>());
    const Value of_dry =
        min(gain, sources.capacity_of(cell, step, beside_water, constant<Value>(0)));
    if (!soil.surpluses.empty()) {
      accumulate(soil.surpluses, cell, dry * (min(of_wet, ponded + gain) - of_dry));
    }
    return select(partly, of_dry + wet * (of_wet - of_dry), of_wet);
  }

  /// Of the cell's area.
  THALWEG_INLINE Value wet_share(Index cell, const Water<Value>& water) const {
    const Value one = constant<Value>(1);
    const auto shore = water.partly_wet() && water.depth > constant<Value>(0);
    const Value elsewhere = zero_unless(!water.partly_wet(), one);
    if (!any(shore)) {
      return elsewhere;
    }
    const Value sheet = Stencil<Real, Sides>(cells, flow, cell, water).sheet;
    const Value pool = cells.basin(cell).pool(water.surface).wet_share;
    return select(shore, min(sheet + (one - sheet) * pool, one), elsewhere);
  }
};

}  // namespace thalweg::kernels::godunov
