// Cells are worked on in blocks, and only in those that hold or border water. Skipping a block
// never changes a bit of the result, so neither does the order of the list.
#pragma once

#include <cstdint>

#include "portable/atomics.hpp"
#include "portable/launch.hpp"
#include "portable/sharing.hpp"
#include "portable/value.hpp"
#include "storage/part.hpp"

namespace thalweg::kernels {

inline Index blocks_for(Index cells) { return (cells + block_size - 1) / block_size; }

THALWEG_INLINE Index block_of(Index cell) {
  return static_cast<Index>(static_cast<unsigned>(cell) / block_size);
}

/// Of a unit, where several processes share a model. A border unit has cells that others copy.
enum class Role : std::uint8_t { inner, border, ghost, any };

/// The units that a launch works on. A unit is a block on a mesh, and a tile on a raster.
struct BlockList {
  struct Counts {
    Index listed;
    Index cells;    ///< In those that are listed.
    Index in_step;  ///< Blocks that wake during a step join at the next.
  };

  int blocks_per_unit;
  Index total;  ///< Of the units.
  Buffer<Index> list;
  Buffer<Counts> counts;
  Buffer<Role> roles;  ///< Empty in a process that is alone.
  Role wanted = Role::any;

  BlockList only(Role role) const { return {blocks_per_unit, total, list, counts, roles, role}; }

  THALWEG_INLINE bool wants(Index unit) const {
    return wanted == Role::any || roles[unit] == wanted;
  }
  THALWEG_INLINE bool is_ghost(Index unit) const {
    return !roles.empty() && roles[unit] == Role::ghost;
  }
};

/// With local steps these differ.
struct BlockLists {
  BlockList starting;  ///< Some of their cells start a step with this substep.
  BlockList ending;    ///< Some end one.
  BlockList closing;   ///< All in the last substep of a global step, and none before.
};

/// The list of active units, which grows as water spreads.
struct ActiveBlocks : BlockList {
  Buffer<int> awake;
  Buffer<int> needed;   ///< Marks for the next relisting.
  Buffer<int> pinned;   ///< Water can come here through a boundary or from another process.
  Buffer<Index> cells;  ///< Ghosts do not count.

  ActiveBlocks(DeviceMemory& memory, Index blocks, int unit_size, bool shared)
      : BlockList{unit_size, blocks / unit_size,
                  memory.allocate<Index>("blocks::list", blocks / unit_size),
                  memory.allocate<Counts>("blocks::counts", 1),
                  memory.allocate<Role>("blocks::roles", shared ? blocks / unit_size : 0)},
        awake(memory.allocate<int>("blocks::awake", total)),
        needed(memory.allocate<int>("blocks::needed", total)),
        pinned(memory.allocate<int>("blocks::pinned", total)),
        cells(memory.allocate<Index>("blocks::cells", total)) {}

  Index unit_of(Index place) const { return block_of(place) / blocks_per_unit; }

  THALWEG_INLINE bool is_needed(Index unit) const { return load_relaxed(needed[unit]) != 0; }
  THALWEG_INLINE void mark_needed(Index unit) const { store_relaxed(needed[unit], 1); }

  /// Returns whether it was this call that woke it.
  THALWEG_INLINE bool wake(Index unit) const {
    const bool asleep =
        load_relaxed(awake[unit]) == 0 && Kokkos::atomic_exchange(&awake[unit], 1) == 0;
    if (asleep) {
      list[Kokkos::atomic_fetch_add(&counts[0].listed, 1)] = unit;
      Kokkos::atomic_add(&counts[0].cells, cells[unit]);
    }
    return asleep;
  }
};

/// Lists the needed units in order, and calls `retire(unit)` for each that falls asleep.
template <class Retire>
struct RelistBlocks {
  static constexpr const char* label = "thalweg::blocks::relist";
  ActiveBlocks blocks;
  Retire retire;

  THALWEG_INLINE void operator()(Index unit, Index& listed, bool last_pass) const {
    const int keep = blocks.needed[unit] | blocks.pinned[unit];
    if (last_pass) {
      if (keep != 0) {
        blocks.list[listed] = unit;
      } else if (blocks.awake[unit] != 0) {
        retire(unit);
      }
      if (keep != blocks.awake[unit]) {
        Kokkos::atomic_add(&blocks.counts[0].cells,
                           keep != 0 ? blocks.cells[unit] : -blocks.cells[unit]);
      }
      blocks.awake[unit] = keep;
      blocks.needed[unit] = 0;
      if (unit == blocks.total - 1) {
        blocks.counts[0].listed = listed + keep;
      }
    }
    listed += keep;
  }
};

/// The part of a block's work that falls to one thread: all of it, pack by pack, on a CPU, and
/// every 64th item on a GPU.
template <class Real>
struct BlockPart {
  static constexpr int stride = device_form ? block_size : lanes_of<Pack<Real>>;
  Index block;
  int first;

  template <class Work>
  THALWEG_INLINE void for_items(Index begin, Index end, const Work& work) const {
    for (Index item = begin + first; item < end; item += stride) {
      work(item);
    }
  }

  template <class Work>
  THALWEG_INLINE void for_cells(const Work& work) const {
    if constexpr (device_form) {
      work(block * block_size + first);
    } else {
      for_items(block * block_size, (block + 1) * block_size, work);
    }
  }
};

/// For a number that belongs to a block, which on a CPU has just one thread.
template <class Number>
THALWEG_INLINE void lower_in_block(Number& number, Number bound) {
  if (!device_form) {
    number = min(number, bound);
  } else if (bound < load_relaxed(number)) {
    lower_atomically(number, bound);
  }
}

THALWEG_INLINE void add_in_block(Index& number, Index term) {
  if (!device_form) {
    number += term;
  } else if (term != 0) {
    Kokkos::atomic_add(&number, term);
  }
}

namespace detail {

/// The launch does not depend on the number of active blocks, which only the device knows.
template <class Real, class Kernel>
struct OverActiveBlocks {
  static constexpr const char* label = Kernel::label;
  BlockList block_list;
  Index workers;
  Sharing sharing;
  Kernel kernel;

  OverActiveBlocks(const BlockList& blocks, const Kernel& work)
      : block_list(blocks),
        workers(device_form ? blocks.total * blocks.blocks_per_unit * block_size : host_threads()),
        sharing(workers),
        kernel(work) {}

  template <class... Result>
  THALWEG_INLINE void operator()(Index worker, Result&... result) const {
    const Index count = block_list.counts[0].in_step;
    const int parts = block_list.blocks_per_unit;
#ifdef THALWEG_DEVICE_FORM
    const Index position = block_of(worker) / parts;
    if (position < count && block_list.wants(block_list.list[position])) {
      kernel(BlockPart<Real>{block_list.list[position] * parts + block_of(worker) % parts,
                             worker % block_size},
             result...);
    }
#else
    sharing.work_through(count, worker, [&](Index position) {
      const Index unit = block_list.list[position];
      for (int part = 0; part < parts && block_list.wants(unit); ++part) {
        run_block(unit * parts + part, result...);
      }
    });
#endif
  }

#ifndef THALWEG_DEVICE_FORM
  template <class... Result>
  __attribute__((flatten, noinline)) void run_block(Index block, Result&... result) const {
    kernel(BlockPart<Real>{block, 0}, result...);
  }
#endif
};

}  // namespace detail

/// kernel(part) for the blocks of this step.
template <class Real, class Kernel>
void for_active_blocks(const BlockList& blocks, const Kernel& kernel) {
  const detail::OverActiveBlocks<Real, Kernel> work(blocks, kernel);
  launch(work.workers, work);
}

/// kernel(part, largest) for the blocks of this step.
template <class Real, class Kernel>
void reduce_active_blocks(const BlockList& blocks, const Kernel& kernel,
                          const Buffer<std::uint64_t>& result) {
  const detail::OverActiveBlocks<Real, Kernel> work(blocks, kernel);
  reduce_to_largest(work.workers, work, result);
}

}  // namespace thalweg::kernels
