// The mesh and its flow, as scalars and tallies see any grid.
#pragma once

#include "schemes/godunov/flow.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct MeshFlowView {
  using Number = Real;
  using Value = Pack<Real>;
  static constexpr int sides = Sides;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Columns<Real, 2 * Sides> spans;
  Buffer<Real> side_depths;  ///< See Diffusion.

  THALWEG_INLINE const Buffer<Clock>& clock() const { return flow.clock; }

  THALWEG_INLINE bool local() const { return flow.times.local(); }
  THALWEG_INLINE bool any_starts(Index cell) const { return flow.any_starts(cell); }
  THALWEG_INLINE Value whole_step() const { return flow.whole_step(); }
  THALWEG_INLINE Value share_done(Index cell) const { return flow.times.share_done(cell); }
  THALWEG_INLINE Value hold(Index cell, int side) const {
    return flow.template hold<Sides>(cell, side);
  }

  THALWEG_INLINE Lanes<Real> neighbours(Index cell, int side) const {
    return copy_lanes<Real>(cells.neighbours.lanes(cell, side));
  }
  THALWEG_INLINE Lanes<Real> facing_slots(Index cell, int side) const {
    Lanes<Real> slots;
    for (int number = 0; number < lanes_of<Value>; ++number) {
      slots[number] = cells.facing_slot(cell + number, side);
    }
    return slots;
  }
  THALWEG_INLINE auto weights(Index cell) const { return cells.weights_of(cell); }
  THALWEG_INLINE auto corners(Index cell) const { return cells.corners_of(cell); }
  THALWEG_INLINE Value stretch(Index cell) const {
    return cells.scales.load(cell, Cells<Real, Sides>::stretch);
  }
  THALWEG_INLINE Vector<Value> span(Index cell, int side) const {
    return spans.load_vector(cell, 2 * side);
  }

  template <class Loaded = Value>
  THALWEG_INLINE Loaded inverse_area(Index cell) const {
    return cells.inverse_area.template load<Loaded>(cell);
  }

  /// Scalars are advected before the water is updated, so until then both moments are the start.
  template <class Loaded = Value>
  THALWEG_INLINE Loaded depth(Index cell, Moment moment) const {
    return Water<Loaded>::from(at(moment).template load<Loaded>(cell)).depth;
  }
  THALWEG_INLINE Value depth(const Lanes<Real>& others, Moment moment) const {
    return Water<Value>::from(at(moment).gather(others.data())).depth;
  }
  /// The water that both cells have at their common side, m. It is no more than the cell's `own`
  /// depth or the `other`, or a film would be mixed faster than the step allows.
  THALWEG_INLINE Value joining_depth(Index cell, int side, const Value& own,
                                     const Value& other) const {
    const auto near = load_from<Value>(&side_depths[flow.template first_slot<Sides>(cell, side)]);
    const auto far = from_lanes<Value>(
        [&](int number) { return side_depths[cells.facing_slot(cell + number, side)]; });
    return min(min(near, far), min(own, other));
  }
  THALWEG_INLINE Vector<Value> start_velocity(Index cell) const {
    return flow.start_of(cell).velocity;
  }

  /// m3/s in this step.
  template <class Loaded = Value>
  THALWEG_INLINE Loaded volume_out(Index cell, int side) const {
    return SideFlux<Loaded>::from(
               flow.slots.template load<Loaded>(slot_of<Real>(cell, side, Sides)))
        .volume;
  }

private:
  THALWEG_INLINE const Records<Real>& at(Moment moment) const {
    return moment == Moment::start ? flow.at_start : flow.water;
  }
};

}  // namespace thalweg::kernels::godunov
