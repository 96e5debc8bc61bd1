// A raster and its water on the device. It is also the FlowView for scalars and tallies.
#pragma once

#include "core/clock.hpp"
#include "physics/joining.hpp"
#include "physics/outflow.hpp"
#include "schemes/raster/tiling.hpp"

namespace thalweg::kernels::raster {

/// One copy of the state: a plane each of depth and the two velocities.
template <class Real>
struct Planes {
  Buffer<Real> state;
  Buffer<Real> bed;
  std::size_t first;
  std::size_t stride;

  template <class Value>
  THALWEG_INLINE RasterCell<Value> load(Index cell) const {
    const auto plane = [&](std::size_t number) {
      return load_from<Value>(&state[first + number * stride + cell]);
    };
    return {load_from<Value>(&bed[cell]), plane(0), {plane(1), plane(2)}};
  }

  template <class Value>
  THALWEG_INLINE void store(Index cell, const Value& depth, const Vector<Value>& velocity) const {
    store_to(&state[first + cell], depth);
    store_to(&state[first + stride + cell], velocity.x);
    store_to(&state[first + 2 * stride + cell], velocity.y);
  }

  /// Inlined by force: GCC drops a call that does nothing but prefetch.
  __attribute__((always_inline)) void prefetch(Index cell) const {
    __builtin_prefetch(&bed[cell]);
    THALWEG_UNROLL
    for (std::size_t number = 0; number < 3; ++number) {
      __builtin_prefetch(&state[first + number * stride + cell]);
    }
  }
};

template <class Real>
struct Grid {
  using Number = Real;
  using Value = Pack<Real>;
  static constexpr int sides = 4;

  Buffer<Index> around;  ///< See Tiling::surroundings().
  Columns<Real, 1> bed;  ///< Above `datum`, m.
  /// Two copies of three planes. A step reads one copy and writes the other, so that a tile can be
  /// taken through the whole step while its neighbours still need its old state.
  Buffer<Real> state;
  Parameter<Real> roughness;
  Columns<Real, 4> outflows;  ///< m3/s through each side; kept only if something needs them.
  Buffer<Clock> time;
  Vector<Real> size;  ///< Of a cell, m.
  Vector<Real> per_size;
  Real per_area;
  double datum = 0;

  Grid(DeviceMemory& memory, const Tiling& tiling, const Model& model, const Buffer<Clock>& clock)
      : around(
            memory.allocate<Index>("raster::around", 9 * static_cast<std::size_t>(tiling.tiles()))),
        bed(memory, "raster::bed", tiling.places()),
        state(
            memory.allocate<Real>("raster::state", 6 * static_cast<std::size_t>(tiling.places()))),
        roughness(memory, "raster::roughness", tiling, model.friction.coefficient),
        outflows(memory, "raster::outflows",
                 model.scalars.empty() && model.transects.empty() ? 0 : tiling.places()),
        time(clock),
        size{static_cast<Real>(tiling.raster.cell_size.x),
             static_cast<Real>(tiling.raster.cell_size.y)},
        per_size{static_cast<Real>(1 / tiling.raster.cell_size.x),
                 static_cast<Real>(1 / tiling.raster.cell_size.y)},
        per_area(static_cast<Real>(1 / model.area(0))) {}

  THALWEG_INLINE const Buffer<Clock>& clock() const { return time; }

  // All cells take the same step.
  THALWEG_INLINE bool local() const { return false; }
  THALWEG_INLINE bool any_starts(Index /*cell*/) const { return true; }
  THALWEG_INLINE Value whole_step() const { return constant<Value>(time[0].step); }
  THALWEG_INLINE Value share_done(Index /*cell*/) const { return constant<Value>(1); }
  THALWEG_INLINE Value hold(Index /*cell*/, int /*side*/) const { return whole_step(); }

  /// Between steps the present is the end of the last one.
  THALWEG_INLINE Planes<Real> planes(Moment moment) const {
    const auto copy =
        static_cast<std::size_t>((time[0].steps + (moment == Moment::start ? 1 : 0)) & 1);
    return {state, bed.numbers, 3 * copy * bed.numbers.size(), bed.numbers.size()};
  }

  template <class Loaded = Value>
  THALWEG_INLINE RasterCell<Loaded> raster_cell(Index cell, Moment moment) const {
    return planes(moment).template load<Loaded>(cell);
  }

  /// The place in a tile, or up to a tile's size beyond it.
  THALWEG_INLINE Index place(Index tile, int row, int column) const {
    const auto north = static_cast<unsigned>(row + tile_height);
    const auto east = static_cast<unsigned>(column + tile_width);
    return around[9 * tile + 3 * (north / tile_height) + east / tile_width] * tile_cells +
           static_cast<Index>(north % tile_height * tile_width + east % tile_width);
  }

  THALWEG_INLINE Index neighbour(Index cell, int side) const {
    const Vector<int> step = direction_of(side);
    return place(cell / tile_cells, cell % tile_cells / tile_width + step.y,
                 cell % tile_width + step.x);
  }

  THALWEG_INLINE Lanes<Real> neighbours(Index cell, int side) const {
    Lanes<Real> others;
    for (int number = 0; number < lanes_of<Value>; ++number) {
      others[number] = neighbour(cell + number, side);
    }
    return others;
  }

  THALWEG_INLINE Lanes<Real> facing_slots(Index cell, int side) const {
    Lanes<Real> slots = neighbours(cell, side);
    for (int number = 0; number < lanes_of<Value>; ++number) {
      slots[number] = slot_of<Real>(slots[number], (side + 2) % 4, 4);
    }
    return slots;
  }

  THALWEG_INLINE Array<Vector<Value>, 4> weights(Index /*cell*/) const {
    const Value zero = constant<Value>(0);
    const Vector<Value> half{Value(per_size.x / 2), Value(per_size.y / 2)};
    return {{{zero, -half.y}, {half.x, zero}, {zero, half.y}, {-half.x, zero}}};
  }

  THALWEG_INLINE Array<Vector<Value>, 4> corners(Index /*cell*/) const {
    const Vector<Value> half{Value(size.x / 2), Value(size.y / 2)};
    return {{{-half.x, -half.y}, {half.x, -half.y}, half, {-half.x, half.y}}};
  }

  THALWEG_INLINE Value stretch(Index /*cell*/) const { return constant<Value>(1); }

  THALWEG_INLINE Vector<Value> span(Index /*cell*/, int side) const {
    return {Value(static_cast<Real>(direction_of(side).x) * size.x),
            Value(static_cast<Real>(direction_of(side).y) * size.y)};
  }

  template <class Loaded = Value>
  THALWEG_INLINE Loaded inverse_area(Index /*cell*/) const {
    return Loaded(per_area);
  }

  template <class Loaded = Value>
  THALWEG_INLINE Loaded depth(Index cell, Moment moment) const {
    return raster_cell<Loaded>(cell, moment).depth;
  }

  THALWEG_INLINE Value depth(const Lanes<Real>& others, Moment moment) const {
    return from_lanes<Value>([&](int number) { return depth<Real>(others[number], moment); });
  }

  /// At the end of the step, when the cell has `own` depth and the one beyond the side the `other`.
  THALWEG_INLINE Value joining_depth(Index cell, int side, const Value& own,
                                     const Value& other) const {
    const Lanes<Real> beyond = neighbours(cell, side);
    const RasterCell<Value> left{bed.load(cell), own, {}};
    const RasterCell<Value> right{bed.gather(beyond.data()), other, {}};
    if (all(left.bed == right.bed)) {
      return min(own, other);
    }
    Lanes<Real> further;
    for (int number = 0; number < lanes_of<Value>; ++number) {
      further[number] = neighbour(beyond[number], side);
    }
    const auto raster_cells = [&](const Lanes<Real>& places) {
      return RasterCell<Value>{bed.gather(places.data()), depth(places, Moment::end), {}};
    };
    return kernels::joining_depth(raster_cells(neighbours(cell, (side + 2) % 4)), left, right,
                                  raster_cells(further));
  }

  THALWEG_INLINE Vector<Value> start_velocity(Index cell) const {
    return raster_cell(cell, Moment::start).velocity;
  }

  template <class Loaded = Value>
  THALWEG_INLINE Loaded volume_out(Index cell, int side) const {
    return outflows.template load<Loaded>(cell, side);
  }
};

}  // namespace thalweg::kernels::raster
