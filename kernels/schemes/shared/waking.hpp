// Which blocks or tiles are always active, which rain and inflows wake, and their saved state.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "core/ports.hpp"
#include "forcing/sources.hpp"

namespace thalweg::kernels {

inline std::vector<Role> roles_of(const ActiveBlocks& blocks, const Placement& placement,
                                  const Part& part) {
  std::vector<Role> roles(blocks.total, Role::inner);
  for (const Part::Neighbour& neighbour : part.neighbours) {
    for (const Index cell : neighbour.sent) {
      roles[blocks.unit_of(placement.place(cell))] = Role::border;
    }
    for (const Index cell : neighbour.received) {
      roles[blocks.unit_of(placement.place(cell))] = Role::ghost;
    }
  }
  return roles;
}

/// Counts each unit's cells, and pins those where water can appear through a boundary or from
/// another process.
inline void pin_units(const ActiveBlocks& blocks, const Placement& placement,
                      const std::vector<Role>& roles, const PortPlan& ports, bool local_steps) {
  std::vector<int> pinned(blocks.total);
  std::vector<Index> cells(blocks.total);
  placement.for_cells([&](Index /*cell*/, Index place) {
    const Index unit = blocks.unit_of(place);
    pinned[unit] |= roles[unit] != Role::inner ? 1 : 0;
    cells[unit] += roles[unit] != Role::ghost ? 1 : 0;
  });
  for (const PortFace& face : ports.faces) {
    pinned[blocks.unit_of(face.cell)] |= local_steps || ports.ports[face.port].is_fed() ? 1 : 0;
  }
  upload(blocks.pinned, pinned);
  upload(blocks.cells, cells);
}

/// A unit, and a zone with supplies that has cells in it.
struct SuppliedUnit {
  Index unit;
  Index zone;
};

/// Adds to the step that has just been opened the sleeping units to which it brings water.
template <class Real>
struct WakeSuppliedUnits {
  static constexpr const char* label = "thalweg::sources::wake_supplied_units";
  Buffer<SuppliedUnit> supplied;
  Buffer<Real> depths;  ///< Per zone.
  ActiveBlocks blocks;
  Buffer<Clock> clock;

  THALWEG_INLINE void operator()(Index number) const {
    if (clock[0].step == 0 || clock[0].under_way) {
      return;
    }
    const SuppliedUnit one = supplied[number];
    if (depths[one.zone] > 0 && blocks.wake(one.unit)) {
      Kokkos::atomic_add(&blocks.counts[0].in_step, 1);
      Kokkos::atomic_add(&clock[0].cell_updates, std::int64_t{blocks.cells[one.unit]});
    }
  }
};

/// Lets dry ground sleep while no rain or inflow reaches it.
template <class Real>
class SuppliedUnits {
public:
  SuppliedUnits(DeviceMemory& memory, const ActiveBlocks& blocks, const Placement& placement,
                const SourcePlan& plan, const Sources<Real>& sources, const Buffer<Clock>& clock)
      : found_(find(blocks, placement, plan)),
        kernel_{memory.allocate<SuppliedUnit>("sources::supplied_units", found_.size()),
                sources.depths, blocks, clock} {}

  void fill() { upload(kernel_.supplied, std::exchange(found_, {})); }

  /// Once the step's supplies are known, and before any cell is worked on.
  void wake() const { for_each_cheap(static_cast<Index>(kernel_.supplied.size()), kernel_); }

private:
  static std::vector<SuppliedUnit> find(const ActiveBlocks& blocks, const Placement& placement,
                                        const SourcePlan& plan) {
    std::vector<SuppliedUnit> found;
    std::vector<Index> last_zone(blocks.total, none);
    placement.for_cells([&](Index cell, Index place) {
      const Index unit = blocks.unit_of(place);
      if (plan.supplies_water(cell) && last_zone[unit] != plan.zone(cell)) {
        last_zone[unit] = plan.zone(cell);
        found.push_back({unit, last_zone[unit]});
      }
    });
    const auto key = [](const SuppliedUnit& one) { return std::pair(one.unit, one.zone); };
    std::sort(found.begin(), found.end(),
              [&](const SuppliedUnit& a, const SuppliedUnit& b) { return key(a) < key(b); });
    found.erase(
        std::unique(found.begin(), found.end(),
                    [&](const SuppliedUnit& a, const SuppliedUnit& b) { return key(a) == key(b); }),
        found.end());
    return found;
  }

  std::vector<SuppliedUnit> found_;  ///< Until the device has them.
  WakeSuppliedUnits<Real> kernel_;
};

/// Units differ between devices, so their marks go cell by cell.
inline void archive_units(const Archive& state, const ActiveBlocks& blocks) {
  const auto archive_marks = [&](const char* name, const Buffer<int>& marks,
                                 std::vector<int> restored) {
    const std::vector<int> present = download(marks, marks.size());
    state.cells(
        name,
        [&](Index place) { return static_cast<std::uint8_t>(present[blocks.unit_of(place)]); },
        [&](Index place, std::uint8_t mark) { restored[blocks.unit_of(place)] |= mark; });
    if (state.restoring()) {
      upload(marks, restored);
    }
  };
  archive_marks("units/awake", blocks.awake, download(blocks.pinned, blocks.total));
  archive_marks("units/needed", blocks.needed, std::vector<int>(blocks.total));
  if (state.restoring()) {
    const std::vector<int> awake = download(blocks.awake, blocks.total);
    const std::vector<Index> cells = download(blocks.cells, blocks.total);
    std::vector<Index> list(blocks.total);
    BlockList::Counts counts{0, 0, 0};
    for (Index unit = 0; unit < blocks.total; ++unit) {
      if (awake[unit] != 0) {
        list[counts.listed++] = unit;
        counts.cells += cells[unit];
      }
    }
    upload(blocks.list, list);
    upload(blocks.counts, {counts});
  }
}

}  // namespace thalweg::kernels
