#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// A grid of rectangles, each with a flat bed. Only the cells inside the domain are stored; they
/// are numbered row by row from the south-west. A cell's sides are south, east, north and west.
struct Raster {
  /// Cells inside the domain that follow one another in a row.
  struct Run {
    Index row = 0;
    Index column = 0;
    Index count = 0;
    Index first_cell = 0;
  };

  struct Position {
    Index column = 0;
    Index row = 0;

    Position beyond(int side) const {
      return {column + (side == 1 ? 1 : 0) - (side == 3 ? 1 : 0),
              row + (side == 2 ? 1 : 0) - (side == 0 ? 1 : 0)};
    }
  };

  Point origin;  ///< Map coordinates of the south-west corner.
  Point cell_size;
  Index columns = 0;
  Index rows = 0;
  std::vector<Run> runs;
  std::vector<double> bed;  ///< Elevation of each cell, m.

  Index cell_count() const { return runs.empty() ? 0 : runs.back().first_cell + runs.back().count; }

  /// Cells must be added in their order.
  void add_cell(Position at, double elevation) {
    add_positions(at, 1);
    bed.push_back(elevation);
  }

  /// Adds cells from `at` eastwards, and leaves their bed to be filled in.
  void add_positions(Position at, Index count) {
    if (runs.empty() || runs.back().row != at.row ||
        runs.back().column + runs.back().count != at.column) {
      runs.push_back({at.row, at.column, 0, cell_count()});
    }
    runs.back().count += count;
  }

  const Run& run_of(Index cell) const {
    return *(std::partition_point(runs.begin(), runs.end(),
                                  [&](const Run& one) { return one.first_cell <= cell; }) -
             1);
  }

  Position position(Index cell) const {
    const Run& run = run_of(cell);
    return {run.column + cell - run.first_cell, run.row};
  }

  /// `none` outside the domain.
  Index cell_at(Position at) const {
    const auto run = std::partition_point(runs.begin(), runs.end(), [&](const Run& one) {
      return std::make_tuple(one.row, one.column + one.count) <= std::make_tuple(at.row, at.column);
    });
    const bool inside = run != runs.end() && run->row == at.row && run->column <= at.column;
    return inside ? run->first_cell + at.column - run->column : none;
  }

  /// About the origin.
  Point centre(Position at) const {
    return {(at.column + 0.5) * cell_size.x, (at.row + 0.5) * cell_size.y};
  }
};

}  // namespace thalweg
