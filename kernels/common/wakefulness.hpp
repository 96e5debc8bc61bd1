// Which units may never sleep, and which were awake when a run was saved. Host code.
#pragma once

#include "boundary/open_faces.hpp"
#include "common/sources.hpp"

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

/// Counts each unit's cells, and pins those where water can appear: from a source, through a
/// boundary, or from another process.
inline void pin_units(const ActiveBlocks& blocks, const Placement& placement,
                      const std::vector<Role>& roles, const SourcePlan& sources,
                      const OpenPlan& open, bool local_steps) {
  std::vector<int> pinned(blocks.total);
  std::vector<Index> cells(blocks.total);
  placement.for_cells([&](Index cell, Index place) {
    const Index unit = blocks.unit_of(place);
    pinned[unit] |= sources.supplies_water(cell) || roles[unit] != Role::inner ? 1 : 0;
    cells[unit] += roles[unit] != Role::ghost ? 1 : 0;
  });
  for (const OpenFace& face : open.faces) {
    pinned[blocks.unit_of(face.cell)] |=
        local_steps || is_forced(open.boundaries[face.boundary].type) ? 1 : 0;
  }
  upload(blocks.pinned, pinned);
  upload(blocks.cells, cells);
}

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
    Roster::Counts counts{0, 0, 0};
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
