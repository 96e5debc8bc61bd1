// Level scheduling. A wavefront is the cells whose earlier neighbours all lie in earlier
// wavefronts, so its cells can be worked in parallel. Their order within it changes no result.
#pragma once

#include <vector>

#include "schemes/mast/neighbours.hpp"
#include "storage/teams.hpp"

namespace thalweg::kernels::mast {

/// Kahn's algorithm: `order` is a queue, which a cell joins when it waits for no neighbour.
template <int Sides>
struct Queue {
  struct Counts {
    Index waves;  ///< Whose end is known. The last of them is yet to be passed.
    Index queued;
    Index begin;  ///< Of that last one.
    Index end;
  };

  Buffer<Neighbours<Sides>> neighbours;
  Buffer<std::uint8_t> later;
  Buffer<Index> waiting;
  Buffer<Index> order;
  Buffer<Index> ends;  ///< Of each wavefront, in `order`.
  Buffer<Counts> counts;

  /// `alone`: no other thread is at work on the queue.
  THALWEG_INLINE void pass(Index position, bool alone) const {
    const Index cell = order[position];
    for (int side = 0; side < Sides; ++side) {
      if ((later[cell] >> side & 1U) != 0) {
        const Index other = neighbours[cell].beyond[side];
        if ((alone ? waiting[other]-- : Kokkos::atomic_fetch_add(&waiting[other], -1)) == 1) {
          order[alone ? counts[0].queued++ : Kokkos::atomic_fetch_add(&counts[0].queued, 1)] =
              other;
        }
      }
    }
  }
};

template <int Sides>
struct QueueSources {
  static constexpr const char* label = "thalweg::mast::queue_sources";
  Queue<Sides> queue;
  Buffer<std::uint8_t> earlier;
  Buffer<std::uint8_t> rings;

  THALWEG_INLINE void operator()(Index cell, Index& queued, bool last_pass) const {
    const unsigned feeders = earlier[cell];
    const bool source = feeders == 0 && rings[cell] != unreached;
    if (last_pass) {
      queue.waiting[cell] =
          static_cast<Index>((feeders & 1U) + (feeders >> 1U & 1U) + (feeders >> 2U));
      if (source) {
        queue.order[queued] = cell;
      }
      if (cell + 1 == static_cast<Index>(rings.size())) {
        queue.counts[0] = {0, queued + (source ? 1 : 0), 0, 0};
      }
    }
    queued += source ? 1 : 0;
  }
};

/// Closes the wavefront that has been queued and passes it, and so on until one is wide or empty.
template <int Sides>
struct LevelNarrowWaves {
  static constexpr const char* label = "thalweg::mast::level_narrow_waves";
  Queue<Sides> queue;
  Index widest;

  THALWEG_INLINE void operator()(const Team& team) const {
    for (;;) {
      team.over(0, 1, 0, 1, [&](int, int) {
        auto& counts = queue.counts[0];
        // The count was last changed by atomics, which a plain read on a GPU might not see.
        const Index queued =
            device_form ? Kokkos::atomic_fetch_add(&counts.queued, 0) : counts.queued;
        counts.begin = counts.end;
        counts.end = queued;
        if (counts.end > counts.begin) {
          queue.ends[counts.waves++] = queued;
        }
      });
      team.barrier();
      const Index begin = queue.counts[0].begin;
      const Index end = queue.counts[0].end;
      if (end == begin || end - begin > widest) {
        return;
      }
      team.over(0, 1, begin, end, [&](int, Index position) { queue.pass(position, !device_form); });
      team.barrier();
    }
  }
};

template <int Sides>
struct LevelWideWave {
  static constexpr const char* label = "thalweg::mast::level_wide_wave";
  Queue<Sides> queue;
  Index begin;

  THALWEG_INLINE void operator()(Index item) const { queue.pass(begin + item, false); }
};

template <class Work>
struct WideWave {
  static constexpr const char* label = Work::label;
  Work work;
  Buffer<Index> order;
  Index begin;

  THALWEG_INLINE void operator()(Index item) const { work(order[begin + item]); }
};

/// Several wavefronts in one launch, with a barrier after each.
template <class Work>
struct NarrowWaves {
  static constexpr const char* label = Work::label;
  Work work;
  Buffer<Index> order;
  Buffer<Index> ends;
  Index first;
  Index count;
  int direction;

  THALWEG_INLINE void operator()(const Team& team) const {
    for (Index wave = first; wave != first + direction * count; wave += direction) {
      team.over(0, 1, wave == 0 ? 0 : ends[wave - 1], ends[wave],
                [&](int, Index position) { work(order[position]); });
      team.barrier();
    }
  }
};

template <int Sides>
class Wavefronts {
public:
  Wavefronts(DeviceMemory& memory, Index cells, const Buffer<Neighbours<Sides>>& neighbours,
             const Buffer<std::uint8_t>& later)
      : queue_{neighbours,
               later,
               memory.allocate<Index>("waves::waiting", cells),
               memory.allocate<Index>("waves::order", cells),
               memory.allocate<Index>("waves::ends", cells),
               memory.allocate<typename Queue<Sides>::Counts>("waves::counts", 1)} {}

  /// The host learns only where each wavefront ends.
  void level(const Buffer<std::uint8_t>& earlier, const Buffer<std::uint8_t>& rings) {
    scan(static_cast<Index>(rings.size()), QueueSources<Sides>{queue_, earlier, rings});
    for (;;) {
      in_one_team(LevelNarrowWaves<Sides>{queue_, device_form ? 1024 : 8192});
      const auto counts = download_first(queue_.counts);
      if (counts.end == counts.begin) {
        ends_.resize(counts.waves);
        download(queue_.ends, ends_.data(), ends_.size());
        return;
      }
      for_each(counts.end - counts.begin, LevelWideWave<Sides>{queue_, counts.begin});
    }
  }

  Index count() const { return static_cast<Index>(ends_.size()); }
  Index cells() const { return ends_.empty() ? 0 : ends_.back(); }

  /// work(cell) for all, down the potential (`direction` 1) or up it (-1). Wavefronts of up to
  /// `narrow` cells are grouped.
  template <class Work>
  void sweep(int direction, Index narrow, const Work& work) const {
    const auto begin = [&](Index wave) { return wave == 0 ? 0 : ends_[wave - 1]; };
    const auto exists = [&](Index wave) { return wave >= 0 && wave < count(); };
    for (Index wave = direction > 0 ? 0 : count() - 1; exists(wave); wave += direction) {
      const Index first = wave;
      while (exists(wave) && ends_[wave] - begin(wave) <= narrow) {
        wave += direction;
      }
      if (wave != first) {
        in_one_team(NarrowWaves<Work>{work, queue_.order, queue_.ends, first,
                                      (wave - first) * direction, direction});
      }
      if (exists(wave)) {
        for_each(ends_[wave] - begin(wave), WideWave<Work>{work, queue_.order, begin(wave)});
      }
    }
  }

private:
  Queue<Sides> queue_;
  std::vector<Index> ends_;
};

}  // namespace thalweg::kernels::mast
