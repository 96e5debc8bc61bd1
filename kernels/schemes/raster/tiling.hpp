// How a raster is cut into tiles. Only tiles with a cell of the domain in them exist. Host code.
#pragma once

#include <algorithm>
#include <vector>

#include "storage/active_blocks.hpp"
#include "storage/part.hpp"
#include "storage/placement.hpp"

namespace thalweg::kernels::raster {

/// A tile's working set must fit a core's own caches, or a GPU block's shared memory.
inline constexpr int tile_width = device_form ? 16 : widest_tile;
inline constexpr int tile_height = device_form ? 8 : tallest_tile;
inline constexpr int tile_cells = tile_width * tile_height;

/// Sides are south, east, north and west.
THALWEG_INLINE Vector<int> direction_of(int side) {
  return {side % 2 * (2 - side), (1 - side % 2) * (side - 1)};
}

/// Places go tile by tile, and row by row within each. The last tile is all outside, and stands
/// for every tile that does not exist.
class Tiling final : public Placement {
public:
  Tiling(const Model& model, unsigned slot_tile) : raster(*model.raster), slot_tile_(slot_tile) {
    // The cell beyond an open side is stored too, to mark it.
    for (const Boundary& boundary : model.boundaries) {
      if (boundary.type != BoundaryType::wall) {
        margin_ = 1;
        for (const Side side : boundary.sides) {
          beyond_openings.push_back(raster.position(side.cell).beyond(side.number));
        }
      }
    }
    columns_ = (raster.columns + 2 * margin_ + tile_width - 1) / tile_width + 2;
    numbers_.assign(static_cast<std::size_t>(columns_) *
                        ((raster.rows + 2 * margin_ + tile_height - 1) / tile_height + 2),
                    none);
    for_pieces([&](Index, Raster::Position first, Index) { numbers_[entry_of(first)] = 0; });
    for (const Raster::Position position : beyond_openings) {
      numbers_[entry_of(position)] = 0;
    }
    for (std::size_t entry = 0; entry < numbers_.size(); ++entry) {
      if (numbers_[entry] != none) {
        numbers_[entry] = static_cast<Index>(entries_.size());
        entries_.push_back(entry);
      }
    }
    std::replace(numbers_.begin(), numbers_.end(), none, static_cast<Index>(entries_.size()));
  }

  Index tiles() const { return static_cast<Index>(entries_.size()) + 1; }
  int blocks_per_unit() const override { return tile_cells / block_size; }
  Index places() const override { return tiles() * tile_cells; }
  Index place(Index cell) const override { return place_at(raster.position(cell)); }

  Index place_at(Raster::Position at) const {
    return numbers_[entry_of(at)] * tile_cells + (at.row + margin_) % tile_height * tile_width +
           (at.column + margin_) % tile_width;
  }

  /// The first cell for a place that is none.
  Index cell(Index place) const override {
    const std::size_t entry = entries_[std::min(place / tile_cells, tiles() - 2)];
    return std::max(raster.cell_at({(static_cast<Index>(entry % columns_) - 1) * tile_width +
                                        place % tile_width - margin_,
                                    (static_cast<Index>(entry / columns_) - 1) * tile_height +
                                        place % tile_cells / tile_width - margin_}),
                    0);
  }

  void for_runs(const RunVisitor& visit) const override {
    for_pieces([&](Index cell, Raster::Position first, Index count) {
      visit(cell, place_at(first), count);
    });
  }

  double inverse_radius(Index /*cell*/) const override {
    return 1 / raster.cell_size.x + 1 / raster.cell_size.y;
  }

  SideShape shape(Side side) const override {
    const Raster::Position at = raster.position(side.cell);
    const Raster::Position out = at.beyond(side.number);
    const Index inner = raster.cell_at(at.beyond((side.number + 2) % 4));
    const bool along_x = side.number % 2 == 1;
    const double bed = raster.bed[side.cell];
    return {{1.0 * (out.column - at.column), 1.0 * (out.row - at.row)},
            along_x ? raster.cell_size.y : raster.cell_size.x,
            bed,
            bed,
            inner == none ? 0 : 0.5 * (raster.bed[inner] - bed),
            0.5 * (along_x ? raster.cell_size.x : raster.cell_size.y),
            slot_in_tiles(place_at(at), side.number, 4, slot_tile_),
            slot_in_tiles(place_at(out), (side.number + 2) % 4, 4, slot_tile_)};
  }

  /// For each tile, the nine round and on it, row by row from the south-west.
  std::vector<Index> surroundings() const {
    std::vector<Index> around(9 * static_cast<std::size_t>(tiles()), tiles() - 1);
    for (std::size_t tile = 0; tile < entries_.size(); ++tile) {
      for (int number = 0; number < 9; ++number) {
        around[9 * tile + number] =
            numbers_[entries_[tile] + (number / 3 - 1) * columns_ + number % 3 - 1];
      }
    }
    return around;
  }

  const Raster& raster;
  std::vector<Raster::Position> beyond_openings;

private:
  /// In a table of all possible tiles, with a frame of absent ones.
  std::size_t entry_of(Raster::Position at) const {
    return static_cast<std::size_t>((at.row + margin_) / tile_height + 1) * columns_ +
           (at.column + margin_) / tile_width + 1;
  }

  /// Calls `visit(first cell, its position, count)` for the runs, cut at the tiles' edges.
  template <class Visit>
  void for_pieces(const Visit& visit) const {
    for (const Raster::Run& run : raster.runs) {
      for (Index done = 0; done < run.count;) {
        const Index count =
            std::min(run.count - done, tile_width - (run.column + done + margin_) % tile_width);
        visit(run.first_cell + done, Raster::Position{run.column + done, run.row}, count);
        done += count;
      }
    }
  }

  unsigned slot_tile_;
  Index margin_ = 0;
  Index columns_ = 0;
  std::vector<Index> numbers_;
  std::vector<std::size_t> entries_;
};

}  // namespace thalweg::kernels::raster
