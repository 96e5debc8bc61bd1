// How a CPU's threads share a list of items whose costs differ.
#pragma once

#include <algorithm>
#include <atomic>
#include <vector>

#include "portable/kokkos.hpp"
#include "thalweg/mesh.hpp"

namespace thalweg::kernels {

/// Each thread has several runs of the list. They are the same in every kernel, so it finds them in
/// its cache. A thread that is done takes over what the next few have left.
class Sharing {
public:
  /// Good for one launch.
  explicit Sharing(Index workers) : workers_(workers) {
    if constexpr (!device_form) {
      thread_local std::vector<Cursor> cursors(host_threads());
      for (Cursor& cursor : cursors) {
        cursor.taken.store(0, std::memory_order_relaxed);
      }
      cursors_ = cursors.data();
    }
  }

  template <class Work>
  void work_through(Index count, Index worker, const Work& work) const {
    const Index piece = std::clamp(count / (runs * pieces * workers_), 1, 64);
    const Index run_pieces = (count + runs * workers_ * piece - 1) / (runs * workers_ * piece);
    for (Index offset = 0; offset < std::min(workers_, 4); ++offset) {
      const Index owner = (worker + offset) % workers_;
      std::atomic<Index>& taken = cursors_[owner].taken;
      for (Index next = taken++; next < runs * run_pieces; next = taken++) {
        const Index run = next / run_pieces * workers_ + owner;
        const Index first = (run * run_pieces + next % run_pieces) * piece;
        for (Index item = first; item < std::min(first + piece, count); ++item) {
          work(item);
        }
      }
    }
  }

private:
  static constexpr Index runs = 4;    ///< To a thread.
  static constexpr Index pieces = 8;  ///< To a run, at the least.

  struct alignas(128) Cursor {
    std::atomic<Index> taken;
  };

  Index workers_;
  Cursor* cursors_ = nullptr;
};

}  // namespace thalweg::kernels
