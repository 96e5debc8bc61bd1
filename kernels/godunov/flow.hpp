// What changes from step to step, and what the stages of a step hand to one another.
#pragma once

#include "common/clock.hpp"
#include "common/exchange.hpp"
#include "godunov/grid.hpp"
#include "physics/water.hpp"

namespace thalweg::kernels::godunov {

template <class Real>
struct Flow {
  using Value = Pack<Real>;

  Records<Real> water;
  Records<Real> at_start;  ///< Of the step. The same memory as `water` if there is one stage.
  /// Each side of each cell has one, through which cell and face exchange a record. There is a
  /// plane of them for each point of a side at which the flux is found.
  Records<Real> slots;
  Index plane_size;
  int sides;
  int points;
  Columns<Real, 2> push;     ///< Forces within the cell, signed like an Outflow's momentum.
  Columns<Real, 1> damping;  ///< The rate at which friction slows the water, 1/s.
  Columns<Real, 1> roughness;
  Buffer<int> at_risk;  ///< Per block: one of its cells may be overdrawn.
  Buffer<Clock> clock;
  Stage stage;
  FrictionLaw law;
  Real gravity;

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
        at_risk(memory.allocate<int>("flow::at_risk", layout.blocks())),
        clock(time),
        law(model.friction.law),
        gravity(static_cast<Real>(model.physics.gravity)) {}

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
