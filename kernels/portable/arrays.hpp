// The two layouts of device data: columns for what is streamed, records for what is gathered.
#pragma once

#include "portable/memory.hpp"
#include "portable/transpose.hpp"
#include "portable/value.hpp"
#include "thalweg/mesh.hpp"

namespace thalweg::kernels {

/// Items that lie side by side in a column: a pack, or a warp for coalesced access.
template <class Real>
inline constexpr unsigned tile_size = device_form ? 32 : lanes_of<Pack<Real>>;

/// An index for each lane of a pack.
template <class Real>
using Lanes = Array<Index, lanes_of<Pack<Real>>>;

template <class Real>
THALWEG_INLINE Lanes<Real> copy_lanes(const Index* indices) {
  Lanes<Real> copy;
  THALWEG_UNROLL
  for (int lane = 0; lane < lanes_of<Pack<Real>>; ++lane) {
    copy[lane] = indices[lane];
  }
  return copy;
}

/// A side's slot is its position in Columns that have a number per side, in tiles of `tile`.
THALWEG_INLINE Index slot_in_tiles(Index cell, int side, int sides, unsigned tile) {
  const auto within = static_cast<Index>(static_cast<unsigned>(cell) % tile);
  return (cell - within) * sides + static_cast<Index>(tile) * side + within;
}

template <class Real>
THALWEG_INLINE Index slot_of(Index cell, int side, int sides) {
  return slot_in_tiles(cell, side, sides, tile_size<Real>);
}

/// Count numbers per item, interleaved tile by tile, so that a kernel reads them as one stream.
template <class Real, int Count, class Number = Real>
struct Columns {
  Buffer<Number> numbers;

  Columns() = default;
  Columns(DeviceMemory& memory, const std::string& label, std::size_t items)
      : numbers(memory.allocate<Number>(
            label, (items + tile_size<Real> - 1) / tile_size<Real> * tile_size<Real> * Count)) {}

  static THALWEG_INLINE std::size_t position(Index item, int column) {
    const std::size_t within = static_cast<unsigned>(item) % tile_size<Real>;
    return (item - within) * Count + std::size_t{tile_size<Real>} * column + within;
  }

  THALWEG_INLINE Number& at(Index item, int column = 0) const {
    return numbers[position(item, column)];
  }

  /// A pack's `item` is the first of its tile.
  template <class Value = Pack<Real>>
  THALWEG_INLINE Value load(Index item, int column = 0) const {
    if constexpr (lanes_of<Value> == 1) {
      return at(item, column);
    } else {
      return Value::load_aligned(lanes(item, column));
    }
  }

  template <class Value = Pack<Real>>
  THALWEG_INLINE Vector<Value> load_vector(Index item, int column = 0) const {
    return {load<Value>(item, column), load<Value>(item, column + 1)};
  }

  template <class Value>
  THALWEG_INLINE void store(Index item, int column, const Value& value) const {
    if constexpr (lanes_of<Value> == 1) {
      at(item, column) = value;
    } else {
      value.store_aligned(lanes(item, column));
    }
  }

  template <class Value>
  THALWEG_INLINE void store(Index item, int column, const Vector<Value>& vector) const {
    store(item, column, vector.x);
    store(item, column + 1, vector.y);
  }

  /// The numbers at these positions, one to a lane.
  THALWEG_INLINE Pack<Real> gather(const Index* positions) const {
    return from_lanes<Pack<Real>>([&](int lane) { return numbers[positions[lane]]; });
  }

  THALWEG_INLINE bool empty() const { return numbers.empty(); }

  /// The numbers of the pack that starts at `item`.
  THALWEG_INLINE Number* lanes(Index item, int column = 0) const {
    if constexpr (device_form) {
      return &at(item, column);
    } else {
      return &numbers[std::size_t{tile_size<Real>} * column +
                      static_cast<std::size_t>(item) * Count];
    }
  }

  /// Calls `fill` with a function that gives a reference to (item, column).
  template <class Fill>
  void fill_from_host(const Fill& fill) const {
    kernels::fill_from_host(numbers, [&](Number* host) {
      fill([host](Index item, int column) -> Number& { return host[position(item, column)]; });
    });
  }
};

template <class Real, int Count>
using IndexColumns = Columns<Real, Count, Index>;

/// Four numbers per item, side by side.
template <class Real>
struct Records {
  Buffer<Record<Real>> records;

  Records() = default;
  Records(DeviceMemory& memory, const std::string& label, std::size_t items)
      : records(memory.allocate<Record<Real>>(label, items)) {}

  /// Consecutive items, one to a lane.
  template <class Value = Pack<Real>>
  THALWEG_INLINE Array<Value, 4> load(std::size_t first) const {
    return load_records<Value>([&](int lane) -> Record<Real>& { return records[first + lane]; });
  }

  template <class Value = Pack<Real>>
  THALWEG_INLINE Array<Value, 4> gather(const Index* items) const {
    return load_records<Value>([&](int lane) -> Record<Real>& { return records[items[lane]]; });
  }

  template <class Value>
  THALWEG_INLINE void store(std::size_t first, const Array<Value, 4>& values) const {
    store_records([&](int lane) -> Record<Real>& { return records[first + lane]; }, values);
  }

  template <class Value>
  THALWEG_INLINE void scatter(const Index* items, const Array<Value, 4>& values) const {
    // Copied first: as far as the compiler knows, a store might change them.
    const Lanes<Real> places = copy_lanes<Real>(items);
    store_records([&](int lane) -> Record<Real>& { return records[places[lane]]; }, values);
  }
};

}  // namespace thalweg::kernels
