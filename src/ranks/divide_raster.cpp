// Tiles are lined up along a Hilbert curve, which is cut into stretches with equally many cells.
#include <algorithm>
#include <utility>

#include "mesh/hilbert.hpp"
#include "ranks/division.hpp"

namespace thalweg {
namespace {

class TileOwners {
public:
  TileOwners(const Model& whole, int ranks) {
    const Raster& raster = *whole.raster;
    for (const Boundary& boundary : whole.boundaries) {
      margin_ = boundary.type != BoundaryType::wall ? 1 : margin_;
    }
    columns_ = (raster.columns + margin_) / widest_tile + 1;
    std::vector<Index> weights(static_cast<std::size_t>(columns_) *
                               ((raster.rows + margin_) / tallest_tile + 1));
    for (const Raster::Run& run : raster.runs) {
      for (Index column = run.column, end = run.column + run.count; column < end;) {
        const Index count = std::min(end - column, widest_tile - (column + margin_) % widest_tile);
        weights[tile_at({column, run.row})] += count;
        column += count;
      }
    }
    const auto tiles = static_cast<Index>(weights.size());
    const auto point = [&](Index tile) {
      return Point{1.0 * corner(tile).column, 1.0 * corner(tile).row};
    };
    owners_.resize(tiles, none);
    std::int64_t passed = 0;
    for (const Index tile :
         hilbert_order(tiles, {point(0), point(tiles - 1) + Point{1, 1}}, point)) {
      if (weights[tile] > 0) {
        owners_[tile] =
            static_cast<int>((passed + weights[tile] / 2) * ranks / raster.cell_count());
      }
      passed += weights[tile];
    }
  }

  int at(Raster::Position position) const { return owners_[tile_at(position)]; }

  /// The south-west corner of each of a rank's tiles.
  std::vector<Raster::Position> corners_of(int rank) const {
    std::vector<Raster::Position> corners;
    for (Index tile = 0; tile < std::ssize(owners_); ++tile) {
      if (owners_[tile] == rank) {
        corners.push_back(corner(tile));
      }
    }
    return corners;
  }

private:
  Index tile_at(Raster::Position at) const {
    return (at.row + margin_) / tallest_tile * columns_ + (at.column + margin_) / widest_tile;
  }
  Raster::Position corner(Index tile) const {
    return {tile % columns_ * widest_tile - margin_, tile / columns_ * tallest_tile - margin_};
  }

  Index margin_ = 0;
  Index columns_ = 0;
  std::vector<int> owners_;
};

/// A union of rectangles, each with a frame round it, as stretches of columns in each row.
class Cover {
public:
  using Stretch = std::pair<Index, Index>;

  Cover(Index rows, Index frame) : rows_(rows), frame_(frame) {}

  void add(Raster::Position corner, Index width, Index height) {
    const Index end = std::min(corner.row + height + frame_, static_cast<Index>(rows_.size()));
    for (Index row = std::max(corner.row - frame_, 0); row < end; ++row) {
      rows_[row].emplace_back(corner.column - frame_, corner.column + width + frame_);
    }
  }

  /// In order of their beginnings. They may overlap.
  const std::vector<Stretch>& in_row(Index row) {
    std::sort(rows_[row].begin(), rows_[row].end());
    return rows_[row];
  }

private:
  std::vector<std::vector<Stretch>> rows_;
  Index frame_;
};

}  // namespace

Raster divide_raster(const Model& whole, const Ranks& ranks, Numbering& cells) {
  const Raster& raster = *whole.raster;
  const TileOwners owners(whole, ranks.count());
  // A step of the water looks two cells far. A scalar's advection and dispersion do so in turn.
  Cover wanted(raster.rows, 4);
  const std::vector<Raster::Position> corners = owners.corners_of(ranks.rank());
  for (const Raster::Position corner : corners) {
    wanted.add(corner, widest_tile, tallest_tile);
  }
  if (corners.empty()) {
    wanted.add(raster.position(0), 1, 1);
  }
  const auto is_own = [&](Side side) {
    return owners.at(raster.position(side.cell)) == ranks.rank();
  };
  for (const Side side : sides_sharing_discharge(whole, is_own)) {
    wanted.add(raster.position(side.cell), 1, 1);
  }

  Raster part{raster.origin, raster.cell_size, raster.columns, raster.rows, {}, {}};
  cells.whole_size = raster.cell_count();
  const std::vector<Cover::Stretch>* stretches = nullptr;
  Index row = none;
  for (const Raster::Run& run : raster.runs) {
    stretches = std::exchange(row, run.row) == run.row ? stretches : &wanted.in_row(row);
    Index column = run.column;
    for (const auto& [begin, end] : *stretches) {
      for (column = std::max(column, begin); column < std::min(end, run.column + run.count);
           ++column) {
        part.add_positions({column, row}, 1);
        cells.add(run.first_cell + (column - run.column), 1, owners.at({column, row}));
      }
    }
  }
  return part;
}

}  // namespace thalweg
