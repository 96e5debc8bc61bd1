// The state at time zero, and the listing of the blocks that hold or border water.
#pragma once

#include <cmath>

#include "schemes/godunov/fill_grid.hpp"
#include "schemes/godunov/update.hpp"

namespace thalweg::kernels::godunov {

/// Where a level is given, the record's depth is left negative for StartCells to work out.
template <class Real>
void fill_flow(const Flow<Real>& flow, const InitialState& initial, const Layout& layout) {
  fill_from_host(flow.water.records, [&](Record<Real>* records) {
    for (Index place = 0; place < layout.cells(); ++place) {
      const Index cell = layout.cell_at[place];
      const auto value = [cell](const PerCell& field) {
        return static_cast<Real>(value_in(field, cell));
      };
      Water<Real> water{value(initial.depth),
                        value(initial.depth),
                        {value(initial.velocity_x), value(initial.velocity_y)}};
      if (const double level = initial.level_in(cell); !std::isnan(level)) {
        const double surface = layout.bed.level_height(cell, level);
        const auto height = [&](int corner) { return layout.bed.corner_height(cell, corner); };
        const double lowest = std::min({height(0), height(1), height(2), height(3)});
        water.depth = surface > lowest ? -1 : 0;
        water.surface = static_cast<Real>(surface);
      }
      records[place].numbers = water.record();
    }
  });
}

/// Makes depth and level agree, starts the maxima, and limits the first step.
template <class Real, int Sides>
struct StartCells {
  static constexpr const char* label = "thalweg::godunov::settle";

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Peaks<Real> peaks;
  Columns<Real, 1> diffusion_rates;
  BlockList blocks;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& limit) const {
    Water<Real> water = flow.template water_in<Real>(cell);
    const auto basin = cells.template basin<Real>(cell);
    const bool by_level = water.depth < 0;
    if (by_level) {
      water.depth = basin.depth_at(water.surface);
    }
    if (!by_level || water.depth == 0) {
      water.surface = basin.surface_at(water.depth, water.surface);
    } else if (water.surface < greatest(cells.template heights_of<Real>(cell))) {
      // The level stays as it was given, and must mark the cell as partly wet.
      water.depth = max(water.depth, (1 + epsilon<Real>()) * water.surface);
    }
    if (water.depth <= dry_depth<Real>()) {
      water.velocity = Vector<Real>::zero();
    }
    flow.water.store(cell, water.record());

    const Real speed = sqrt(dot(water.velocity, water.velocity));
    peaks.record(cell, water.depth, speed);

    // No face has been seen yet. A front runs onto dry ground at twice the wave speed.
    const Real rate = (speed + 2 * sqrt(flow.gravity * water.depth)) *
                      cells.scales.template load<Real>(cell, Cells<Real, Sides>::inverse_radius);
    const Real diffusion =
        diffusion_rates.empty() || water.depth == 0 ? 0 : diffusion_rates.at(cell);
    const Real resistance = flow.law == FrictionLaw::manning || flow.law == FrictionLaw::drag
                                ? resistance_in(flow, cell, water.depth)
                                : 0;
    const Real squared_rate =
        square(rate + diffusion) + squared_fall_rate(cells, flow, cell, water, resistance);
    if (!blocks.is_ghost(block_of(cell))) {
      limit = max(limit, StepLimit::encode(squared_rate, cell));
    }
    if (flow.times.local()) {
      auto timing = CellTiming<Real>::from(flow.times.timings.template load<Real>(cell));
      timing.rate = timing.governing_rate = squared_rate;
      flow.times.timings.store(cell, timing.record());
    }
  }
};

template <class Real, int Sides>
struct MarkNeededBlocks {
  static constexpr const char* label = "thalweg::godunov::mark_needed_blocks";
  IndexColumns<Real, Sides> neighbours;
  Flow<Real> flow;
  ActiveBlocks blocks;
  bool everywhere;  ///< Otherwise water is known to lie in the blocks that are awake.

  THALWEG_INLINE void operator()(Index item) const {
    constexpr Index run = device_form ? 1 : block_size;
    const Index block = block_of(item * run);
    if (!everywhere && blocks.awake[block] == 0) {
      return;
    }
    for (Index cell = item * run; cell < (item + 1) * run; ++cell) {
      const bool near_water =
          flow.times.local() &&
          CellTiming<Real>::from(flow.times.timings.template load<Real>(cell)).governing_rate > 0;
      if (near_water || flow.template water_in<Real>(cell).depth > 0) {
        blocks.mark_needed(block);
        for (int side = 0; side < Sides; ++side) {
          blocks.mark_needed(block_of(neighbours.at(cell, side)));
        }
      }
    }
  }
};

/// A sleeping block's slots must read as dry.
template <class Real, int Sides>
struct ClearSlots {
  Records<Real> slots;
  Index plane_size;
  int points;

  THALWEG_INLINE void operator()(Index block) const {
    for (int point = 0; point < points; ++point) {
      for (Index slot = 0; slot < block_size * Sides; ++slot) {
        slots.records[point * plane_size + block * block_size * Sides + slot] = {};
      }
    }
  }
};

template <class Real, int Sides>
void relist_blocks(const Cells<Real, Sides>& cells, const Flow<Real>& flow,
                   const ActiveBlocks& blocks, bool everywhere) {
  for_each(blocks.total * (device_form ? block_size : 1),
           MarkNeededBlocks<Real, Sides>{cells.neighbours, flow, blocks, everywhere});
  scan(blocks.total,
       RelistBlocks<ClearSlots<Real, Sides>>{blocks, {flow.slots, flow.plane_size, flow.points}});
}

}  // namespace thalweg::kernels::godunov
