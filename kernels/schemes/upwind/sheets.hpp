// Per cell: whether its water runs as a sheet. Where the surface falls by many depths from cell to
// cell, a source wave would move more water than there is. So the cell's bed is tilted, which takes
// the fall out of its edges, and gravity and friction act on its own water.
#pragma once

#include "schemes/upwind/grid.hpp"
#include "schemes/upwind/thin_water.hpp"

namespace thalweg::kernels::upwind {

/// The greatest fall that the waves carry if nothing balances it, in depths. They then move a
/// quarter of the water in a Courant step.
inline constexpr double greatest_unbalanced_fall = 0.5;

/// A cell starts to be a sheet at either limit, and is all sheet at twice that.
struct FindSheets {
  static constexpr const char* label = "thalweg::upwind::find_sheets";
  Grid grid;

  THALWEG_FLATTENED void operator()(Index cell) const {
    const CellWater water = grid.cell_states.water[cell];
    const double depth = water.depth;
    Sheet& sheet = grid.sheets[cell];
    sheet = {0, bed_slope(cell)};
    if (depth <= dry_depth<double>()) {
      return;
    }
    double drop = 0;     // Of the surface to the lowest neighbour, m; none in a lake.
    double unspent = 0;  // The same, less what has gone into speed.
    double lowest = 0;   // How far the tilted bed would lie below its centre at an edge.
    const bool at_outlet = falls_to_outlet(cell, sheet.slope);
    for_edges(grid, cell, [&](Index number, int, double sign) {
      const Edge& edge = grid.edges[number];
      if (edge.right == none) {
        return;
      }
      const CellWater other = grid.cell_states.water[sign > 0 ? edge.right : edge.left];
      const double rise = sign * grid.rise(edge);
      // Beyond an outlet the surface is taken to go on as it comes.
      const double sense = at_outlet && rise > 0 && other.depth > dry_depth<double>() ? -1 : 1;
      const double fall = -sense * rise - positive_part(sense * (other.depth - depth));
      if (fall > 0) {
        const double gain =
            dot(other.velocity, other.velocity) - dot(water.velocity, water.velocity);
        drop = max(drop, fall);
        unspent = max(unspent, fall - positive_part(sense * gain) / (2 * grid.cell_states.gravity));
      }
      lowest = max(lowest, -dot(sheet.slope, edge.from_centre(sign)));
    });
    if (drop <= greatest_unbalanced_fall * depth) {
      return;
    }
    const double friction_slope = grid.resistance(grid.cells[cell].roughness, depth) *
                                  dot(water.velocity, water.velocity) / grid.cell_states.gravity;
    const double unbalanced =
        unspent - drop * friction_slope / max(sqrt(dot(sheet.slope, sheet.slope)), tiny<double>());
    const double excess = max(drop / greatest_fall, unbalanced / greatest_unbalanced_fall) / depth;
    // A tilt that sank an edge below the water next to it would draw that water uphill.
    sheet.share = min(clamp(excess - 1, 0.0, 1.0), drop / max(lowest, tiny<double>()));
  }

  THALWEG_INLINE bool falls_to_outlet(Index cell, const Vector<double>& slope) const {
    bool falls = false;
    for_edges(grid, cell, [&](Index number, int, double) {
      falls = falls || (number < grid.port_count && dot(slope, grid.edges[number].reach) < 0);
    });
    return falls;
  }

  THALWEG_INLINE Vector<double> bed_slope(Index cell) const {
    Vector<double> slope = grid.cells[cell].slope;
    if (!grid.cell_states.bed_changes.empty()) {
      for_edges(grid, cell, [&](Index number, int, double) {
        if (const Edge& edge = grid.edges[number]; edge.right != none) {
          const double change =
              grid.cell_states.bed_changes[edge.right] - grid.cell_states.bed_changes[edge.left];
          slope = slope + (edge.length * change / (2 * grid.areas[cell])) * edge.normal;
        }
      });
    }
    return slope;
  }
};

}  // namespace thalweg::kernels::upwind
