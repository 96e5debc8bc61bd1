// The state of the flow on a mesh, and the arrays that the stages of a step share.
#pragma once

#include "physics/overdraft.hpp"
#include "schemes/godunov/grid.hpp"
#include "schemes/godunov/slots.hpp"
#include "schemes/godunov/step_classes.hpp"
#include "storage/placement.hpp"

namespace thalweg::kernels::godunov {

template <class Real>
struct Flow {
  using Value = Pack<Real>;

  bool staged;  ///< A step has several stages.
  Records<Real> water;
  Records<Real> at_start;  ///< Of the step. The same memory as `water` if there is one stage.
  /// One per side of each cell, holding its face state and then its flux; see slots.hpp. There is a
  /// plane of them for each point of a side at which the flux is found.
  Records<Real> slots;
  Index plane_size;
  int sides;
  int points;
  /// Forces within the cell, signed like momentum that leaves, m4/s2. They last only from the
  /// reconstruction to the update, and their memory is lent in between.
  Columns<Real, 1> push_x;
  Columns<Real, 1> push_y;
  Parameter<Real> roughness;
  Buffer<int> at_risk;  ///< Per block: one of its cells may be overdrawn.
  Buffer<Clock> clock;  ///< Of the substep, if there are such.
  StepClasses<Real> times;
  Stage stage;
  FrictionLaw law;
  Real gravity;

  Flow(DeviceMemory& memory, const Layout& layout, const Model& model, const Buffer<Clock>& time,
       bool local_steps)
      : staged(model.scheme.stepping == Stepping::rk4),
        water(memory, "flow::water", layout.places()),
        at_start(staged ? Records<Real>(memory, "flow::at_start", layout.places()) : water),
        slots(memory, "flow::slots",
              static_cast<std::size_t>(layout.places()) * layout.sides * layout.points),
        plane_size(layout.places() * layout.sides),
        sides(layout.sides),
        points(layout.points),
        push_x(memory, "flow::push_x", layout.places()),
        push_y(memory, "flow::push_y", layout.places()),
        roughness(memory, "flow::roughness", layout, model.friction.coefficient),
        at_risk(memory.allocate<int>("flow::at_risk", layout.blocks())),
        clock(time),
        times(memory, local_steps ? layout.places() : 0, layout.sides),
        law(model.friction.law),
        gravity(static_cast<Real>(model.physics.gravity)) {
    if (law == FrictionLaw::haaland && roughness.values.empty()) {
      roughness.values = {memory, "flow::roughness", static_cast<std::size_t>(layout.places())};
    }
  }

  /// From the update to the next reconstruction: the rate at which friction slows the water, 1/s.
  THALWEG_INLINE const Columns<Real, 1>& damping() const { return push_x; }

  THALWEG_INLINE Vector<Value> push(Index cell) const {
    return {push_x.load(cell), push_y.load(cell)};
  }

  /// In the cells that start a step.
  THALWEG_INLINE void store_push(Index cell, Vector<Value> force, bool all_start = false) const {
    if (!all_start && times.local()) {
      const auto due = times.starts(cell);
      force = {select(due, force.x, push_x.load(cell)), select(due, force.y, push_y.load(cell))};
    }
    push_x.store(cell, 0, force.x);
    push_y.store(cell, 0, force.y);
  }

  THALWEG_INLINE bool any_starts(Index cell) const {
    return !times.local() || any(times.starts(cell));
  }

  /// The global step, s.
  THALWEG_INLINE Value whole_step() const {
    return times.local() ? times.whole() : constant<Value>(clock[0].step);
  }

  /// The step that the cell starts with this substep, s, or zero.
  THALWEG_INLINE Value step_ahead(Index cell) const {
    return times.local() ? times.steps_ahead.load(cell) : whole_step();
  }

  /// See StepClasses::holds.
  template <int Sides>
  THALWEG_INLINE Value hold(Index cell, int side) const {
    return times.local() ? load_from<Value>(&times.holds[first_slot<Sides>(cell, side)])
                         : whole_step();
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
  THALWEG_INLINE std::size_t first_slot(Index cell, int side, int point = 0) const {
    return static_cast<std::size_t>(point) * plane_size +
           (device_form
                ? slot_of<Real>(cell, side, Sides)
                : static_cast<std::size_t>(cell) * Sides + std::size_t{tile_size<Real>} * side);
  }

  template <int Sides>
  THALWEG_INLINE SideFlux<Value> side_flux(Index cell, int side) const {
    return SideFlux<Value>::from(slots.load(first_slot<Sides>(cell, side)));
  }

  /// Prefetches for a later pack what both the reconstruction and the update read, and `others`.
  template <int Sides, class... Others>
  THALWEG_FORCED void prefetch_after(Index cell, const Cells<Real, Sides>& cells,
                                     const Others&... others) const {
    prefetch(cell, cells.inverse_area, cells.scales, cells.corners, cells.heights, push_x, push_y,
             others...);
    constexpr std::size_t bytes = tile_size<Real> * sizeof(Record<Real>);
    prefetch_beyond<bytes>(water.records, cell);
    prefetch_beyond<Sides * bytes>(slots.records, static_cast<std::size_t>(cell) * Sides);
  }

  /// `slot` is counted within its plane.
  THALWEG_INLINE void flag_risk(Index slot) const {
    store_relaxed(at_risk[slot / (block_size * sides)], 1);
  }
};

/// Keeps the state that every Runge-Kutta stage starts from.
template <class Real>
struct RememberStart {
  static constexpr const char* label = "thalweg::godunov::remember_start";
  Records<Real> water;
  Records<Real> at_start;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) { at_start.store(cell, water.load(cell)); });
  }
};

}  // namespace thalweg::kernels::godunov
