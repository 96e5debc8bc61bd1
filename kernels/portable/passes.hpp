// Work on a cell in several short passes. A CPU takes a whole run of packs through each pass in
// turn, so that one pack's roots and divisions overlap those of the next; in one long pass it would
// wait for each. A GPU's thread takes its cell through them all, and keeps it in registers.
#pragma once

#include "portable/kokkos.hpp"

namespace thalweg::kernels {

/// `over(visit)` calls visit(item) for at most `Most` items. Each pass is called with an item and
/// its State. The first returns whether the item needs the later ones.
template <class State, int Most, class Over, class First, class... Later>
THALWEG_INLINE void in_passes(const Over& over, const First& first, const Later&... later) {
  if constexpr (device_form) {
    over([&](int item) {
      if (State state; first(item, state)) {
        (later(item, state), ...);
      }
    });
  } else {
    struct Entry {
      State state;
      int item;
    };
    Array<Entry, Most> entries;
    Entry* end = entries.data();
    over([&](int item) {
      end->item = item;
      if (first(item, end->state)) {
        ++end;
      }
    });
    const auto take = [&](const auto& pass) {
      for (Entry* entry = entries.data(); entry < end; ++entry) {
        pass(entry->item, entry->state);
      }
    };
    (take(later), ...);
  }
}

}  // namespace thalweg::kernels
