#include <cmath>

#include "case/sections.hpp"
#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

/// Here `bed` is the cell's lowest point, so that "bed < 0" takes in all of a shore. A level that
/// follows the bed, as "bed + 0.1" and "max(bed, 0)" do, is a depth: as a level it would fill the
/// lower half of every sloping cell.
void read_level(const Entry& entry, const Mesh& mesh, Places cells, InitialState& initial) {
  constexpr double nudge = 1e-6;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    cells.bed[cell] = lowest_bed(mesh, cell);
  }
  const std::vector<double> unset(mesh.cells.size(), -HUGE_VAL);
  initial.level = read_field(entry, cells, unset);
  const std::vector<double> nudged = read_field(entry, cells, unset, nudge);
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    double& level = initial.level[cell];
    if (std::abs(nudged[cell] - level - nudge) < 0.01 * nudge) {
      initial.depth.resize(mesh.cells.size());
      initial.depth[cell] = std::max(level - cells.bed[cell], 0.0);
      level = NAN;
    } else if (std::isinf(level)) {
      level = NAN;
    }
  }
}

}  // namespace

InitialState read_initial_state(const Entry& entry, const Mesh& mesh, const Places& cells) {
  entry.allow({"level", "depth", "velocity_x", "velocity_y"});
  InitialState initial;
  if (entry["level"] || entry["depth"] || entry["velocity_x"] || entry["velocity_y"]) {
    if (entry.one_of({"level", "depth"}) == "level") {
      read_level(entry["level"], mesh, cells, initial);
    } else {
      initial.depth = read_amounts(entry["depth"], cells);
    }
  }
  initial.velocity_x = read_optional_field(entry["velocity_x"], cells);
  initial.velocity_y = read_optional_field(entry["velocity_y"], cells);
  return initial;
}

}  // namespace thalweg
