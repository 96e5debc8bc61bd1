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

/// A cell with less than this gives nothing away, which keeps its numbers clear of underflow, m.
template <class Value>
THALWEG_INLINE Value trace_depth() {
  return constant<Value>(1e-20);
}

/// A pass from the state at the start of the step over a share of that step. Hancock's method is
/// one pass and Runge-Kutta's four.
struct Stage {
  double share = 1;
  double look_ahead = 0;  ///< The share of the step by which Hancock's predictor advances.
  double time = 0;        ///< Of the state that the fluxes see, as a share of the step.

  THALWEG_INLINE bool last() const { return share == 1; }
};

template <class Real>
struct Flow {
  using Value = Pack<Real>;
  enum Peak { depth, speed, peak_count };

  Records<Real> water;
  Records<Real> at_start;  ///< Of the step. The same memory as `water` if there is one stage.
  /// A plane of them for each point of a side at which the flux is found.
  Records<Real> slots;
  Index plane_size;
  int sides;
  int points;
  Columns<Real, 2> push;     ///< Forces within the cell, signed like an Outflow's momentum.
  Columns<Real, 1> damping;  ///< The rate at which friction slows the water, 1/s.
  Columns<Real, 1> roughness;
  Columns<Real, peak_count> peaks;
  Columns<Real, 1> arrival_time;
  Buffer<int> at_risk;  ///< Per block: one of its cells may be overdrawn.
  Buffer<Clock> clock;
  Stage stage;
  FrictionLaw law;
  Real gravity;
  Real arrival_depth;

  Flow(DeviceMemory& memory, const Layout& layout, const Model& model, const Buffer<Clock>& time)
      : water(memory, "flow::water", layout.places()),
        at_start(model.scheme.stepping == Stepping::rk4
                     ? Records<Real>(memory, "flow::at_start", layout.places())
                     : water),
        slots(memory, "flow::slots",
              static_cast<std::size_t>(layout.places()) * layout.sides * layout.points),
        plane_size(layout.places() * layout.sides),
        sides(layout.sides),
        points(layout.points),
        push(memory, "flow::push", layout.places()),
        damping(memory, "flow::damping", layout.places()),
        roughness(memory, "flow::roughness", layout.places()),
        peaks(memory, "flow::peaks", layout.places()),
        arrival_time(memory, "flow::arrival_time", layout.places()),
        at_risk(memory.allocate<int>("flow::at_risk", layout.blocks())),
        clock(time),
        law(model.friction.law),
        gravity(static_cast<Real>(model.physics.gravity)),
        arrival_depth(static_cast<Real>(model.arrival_depth)) {}

  /// Of this stage, s.
  template <class Loaded = Value>
  THALWEG_INLINE Loaded step() const {
    return constant<Loaded>(stage.share * clock[0].step);
  }

  /// The discharge that would empty a cell in the whole step, m3/s. It is a few units in the last
  /// place short of the truth, so that round-off cannot overdraw the cell.
  THALWEG_INLINE Value supply_of(const Value& start_depth, const Value& inverse_area) const {
    return zero_unless(start_depth > trace_depth<Value>(),
                       (1.0F - 8.0F * epsilon<Value>()) * start_depth /
                           (inverse_area * constant<Value>(clock[0].step)));
  }

  template <class Loaded = Value>
  THALWEG_INLINE Water<Loaded> water_in(Index cell) const {
    return Water<Loaded>::from(water.template load<Loaded>(cell));
  }

  THALWEG_INLINE Water<Value> start_of(Index cell) const {
    return Water<Value>::from(at_start.load(cell));
  }

  /// The slot of a pack's first lane; those of the others follow it.
  template <int Sides>
  static THALWEG_INLINE std::size_t first_slot(Index cell, int side) {
    return device_form
               ? slot_of<Real>(cell, side, Sides)
               : static_cast<std::size_t>(cell) * Sides + std::size_t{tile_size<Real>} * side;
  }

  template <int Sides>
  THALWEG_INLINE Outflow<Value> outflow(Index cell, int side) const {
    return Outflow<Value>::from(slots.load(first_slot<Sides>(cell, side)));
  }

  THALWEG_INLINE void flag_risk(Index slot) const {
    at_risk[(slot < plane_size ? slot : slot - plane_size) / (block_size * sides)] = 1;
  }
};

/// Keeps the state that every Runge-Kutta stage starts from.
template <class Real>
struct RememberStart {
  static constexpr const char* label = "thalweg::godunov::remember_start";
  Records<Real> water;
  Records<Real> at_start;

  THALWEG_INLINE void operator()(Share<Real> share) const {
    share.for_cells([&](Index cell) { at_start.store(cell, water.load(cell)); });
  }
};

}  // namespace thalweg::kernels::godunov
