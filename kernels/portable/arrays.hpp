// The two layouts of device data: columns for what is streamed, records for what is gathered.
#pragma once

#include "portable/atomics.hpp"
#include "portable/memory.hpp"
#include "portable/transpose.hpp"
#include "portable/value.hpp"
#include "thalweg/mesh.hpp"

namespace thalweg::kernels {

/// Items that lie side by side in a column: a pack, or a warp for coalesced access.
template <class Real>
inline constexpr unsigned tile_size = device_form ? wavefront_width : lanes_of<Pack<Real>>;

/// An index for each lane of a pack.
template <class Real>
using Lanes = Array<Index, lanes_of<Pack<Real>>>;

template <class Real, class Item>
THALWEG_INLINE Lanes<Real> copy_lanes(const Item* indices) {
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
    } else if constexpr (std::is_same_v<Number, float>) {
      return load_floats<Value>(lanes(item, column));
    } else {
      return Value::load(lanes(item, column));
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
      value.store(lanes(item, column));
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

template <class... Many>
std::size_t bytes_in(const Many&... columns) {
  return (columns.numbers.bytes() + ...);
}

/// Asks a CPU for the `Bytes` that lie `Ahead` times as far beyond an item. The hardware cannot
/// follow so many streams by itself. Inlined by force: GCC drops a call that does nothing but
/// prefetch.
template <std::size_t Bytes, std::size_t Ahead = 4, class Item>
THALWEG_FORCED void prefetch_beyond(const Buffer<Item>& buffer, std::size_t item) {
  if constexpr (!device_form) {
    // As an integer, since it may lie beyond the buffer.
    const auto address = reinterpret_cast<std::uintptr_t>(&buffer[item]) + Ahead * Bytes;
    THALWEG_UNROLL
    for (std::size_t offset = 0; offset < Bytes; offset += 64) {
      __builtin_prefetch(reinterpret_cast<const void*>(address + offset));  // NOLINT(*-int-to-ptr)
    }
  }
}

/// For a few packs after the one at `item`.
template <class Real, int... Counts, class... Numbers>
THALWEG_FORCED void prefetch(Index item, const Columns<Real, Counts, Numbers>&... columns) {
  (prefetch_beyond<Counts * tile_size<Real> * sizeof(Numbers)>(
       columns.numbers, static_cast<std::size_t>(item) * Counts),
   ...);
}

template <class Real, int Count>
using IndexColumns = Columns<Real, Count, Index>;

/// For numbers whose last digits neither volume nor rest depends on.
template <class Real, int Count>
using FloatColumns = Columns<Real, Count, float>;

/// Where each lane's record lies.
template <class Real>
struct Places {
  Buffer<Record<Real>> records;
  Lanes<Real> items;

  THALWEG_INLINE Record<Real>& operator()(int lane) const { return records[items[lane]]; }
};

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
    return load_run<Value>(&records[first]);
  }

  template <class Value>
  THALWEG_INLINE void store(std::size_t first, const Array<Value, 4>& values) const {
    store_run(&records[first], values);
  }

  /// For load_records() and store_records().
  template <class Item>
  THALWEG_INLINE Places<Real> locate(const Item* items) const {
    return {records, copy_lanes<Real>(items)};
  }

  template <class Value = Pack<Real>>
  THALWEG_INLINE Array<Value, 4> gather(const Index* items) const {
    return load_records<Value>(locate(items));
  }

  /// The items from `first` on.
  THALWEG_INLINE Records from(std::size_t first) const {
    Records rest = *this;
    rest.records = records.part(first, records.size() - first);
    return rest;
  }

  // For a launch in which threads read records that others are changing. A GPU touches just the one
  // number. A CPU's pack moves whole records, and its lanes ignore the other numbers.

  template <int Number>
  THALWEG_INLINE Pack<Real> load_number(std::size_t first) const {
    if constexpr (device_form) {
      return load_relaxed(records[first].numbers[Number]);
    } else {
      return load(first)[Number];
    }
  }

  template <int Number>
  THALWEG_INLINE Pack<Real> gather_number(const Index* items) const {
    if constexpr (device_form) {
      return load_number<Number>(items[0]);
    } else {
      return gather(items)[Number];
    }
  }

  /// The other `values` must be those that are there already.
  template <int Number>
  THALWEG_INLINE void store_number(std::size_t first, const Array<Pack<Real>, 4>& values) const {
    if constexpr (device_form) {
      store_relaxed(records[first].numbers[Number], values[Number]);
    } else {
      store(first, values);
    }
  }
};

}  // namespace thalweg::kernels
