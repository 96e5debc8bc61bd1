// What changes from step to step, and what the stages of a step hand to one another.
#pragma once

#include "common/clock.hpp"
#include "godunov/grid.hpp"
#include "physics/water.hpp"

namespace thalweg::kernels::godunov {

/// What a cell puts in a slot for the face. All zero where the cell is dry.
template <class Value>
struct Offer {
  Value depth;
  Vector<Value> velocity;
  Value supply;  ///< The discharge that would empty the cell in this step, m3/s.

  static THALWEG_INLINE Offer from(const Array<Value, 4>& record) {
    return {record[0], {record[1], record[2]}, record[3]};
  }
  THALWEG_INLINE Array<Value, 4> record() const {
    return {{depth, velocity.x, velocity.y, supply}};
  }
};

/// What the face puts back, over its whole length. All zero where nothing crosses, so a slot that
/// one of the two skips reads rightly either way.
template <class Value>
struct Outflow {
  Value volume;            ///< m3/s
  Vector<Value> momentum;  ///< Less the cell's own hydrostatic pressure, m4/s2.
  Value sweep;             ///< The fastest wave's speed times the length, m2/s.

  static THALWEG_INLINE Outflow from(const Array<Value, 4>& record) {
    return {record[0], {record[1], record[2]}, record[3]};
  }
  THALWEG_INLINE Array<Value, 4> record() const {
    return {{volume, momentum.x, momentum.y, sweep}};
  }
};

/// A few units in the last place short of the truth, so that round-off cannot overdraw a cell.
template <class Value>
THALWEG_INLINE Value supply_of(const Value& depth, const Value& inverse_area, const Value& step) {
  return (1.0F - 8.0F * epsilon<Value>()) * depth / (inverse_area * step);
}

template <class Real, int Sides>
struct Flow {
  using Value = Pack<Real>;
  enum Peak { depth, speed, peak_count };

  Records<Real> water;
  Records<Real> slots;
  Columns<Real, 2> push;     ///< Of the surface's slope, like an Outflow's momentum.
  Columns<Real, 1> damping;  ///< The rate at which friction slows the water, 1/s.
  Columns<Real, 1> roughness;
  Columns<Real, peak_count> peaks;
  Columns<Real, 1> arrival_time;
  Buffer<int> at_risk;  ///< Per block: one of its cells may be overdrawn.
  Buffer<Clock> clock;
  Real gravity;
  Real arrival_depth;

  Flow(DeviceMemory& memory, const Layout& layout, const Model& model, const Buffer<Clock>& time)
      : water(memory, "flow::water", layout.places()),
        slots(memory, "flow::slots", static_cast<std::size_t>(layout.places()) * Sides),
        push(memory, "flow::push", layout.places()),
        damping(memory, "flow::damping", layout.places()),
        roughness(memory, "flow::roughness", layout.places()),
        peaks(memory, "flow::peaks", layout.places()),
        arrival_time(memory, "flow::arrival_time", layout.places()),
        at_risk(memory.allocate<int>("flow::at_risk", layout.blocks())),
        clock(time),
        gravity(static_cast<Real>(model.physics.gravity)),
        arrival_depth(static_cast<Real>(model.arrival_depth)) {}

  THALWEG_INLINE Value step() const { return constant<Value>(clock[0].step); }

  template <class Loaded = Value>
  THALWEG_INLINE Water<Loaded> water_in(Index cell) const {
    return Water<Loaded>::from(water.template load<Loaded>(cell));
  }

  THALWEG_INLINE Outflow<Value> outflow(Index cell, int side) const {
    return Outflow<Value>::from(slots.load(first_slot(cell, side)));
  }

  /// The slot of a pack's first lane; those of the others follow it.
  static THALWEG_INLINE std::size_t first_slot(Index cell, int side) {
    return device_form ? slot_of<Real, Sides>(cell, side)
                       : static_cast<std::size_t>(cell) * Sides + side * tile_size<Real>;
  }
};

}  // namespace thalweg::kernels::godunov
