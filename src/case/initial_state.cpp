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
  cells.bed = [&](std::size_t cell) { return lowest_bed(mesh, static_cast<Index>(cell)); };
  const std::vector<double> unset(mesh.cells.size(), -HUGE_VAL);
  initial.level = read_field(entry, cells, unset, Quantity::length);
  const std::vector<double> nudged = read_field(entry, cells, unset, Quantity::length, nudge);
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    double& level = initial.level[cell];
    if (std::abs(nudged[cell] - level - nudge) < 0.01 * nudge) {
      initial.depth.resize(mesh.cells.size());
      initial.depth[cell] = std::max(level - cells.bed(cell), 0.0);
      level = NAN;
    } else if (std::isinf(level)) {
      level = NAN;
    }
  }
}

}  // namespace

InitialState read_initial_state(const Entry& entry, const Model& model) {
  InitialState initial;
  if (model.channel && entry.is_word("steady")) {
    initial.steady = true;
    return initial;
  }
  entry.allow({"level", "depth", "velocity_x", model.channel ? "discharge" : "velocity_y"});
  const Places cells = cell_places(model);
  if (entry.keys().empty()) {
    return initial;
  }
  if (entry["discharge"] && entry["velocity_x"]) {
    entry["discharge"].fail("give either this or velocity_x");
  }
  initial.discharge = read_per_cell(entry["discharge"], cells);
  if (entry.one_of({"level", "depth"}) == "depth") {
    initial.depth = read_amounts(entry["depth"], cells, Quantity::length);
  } else if (entry["level"].is_number()) {
    initial.level = {entry["level"].number()};
  } else if (model.raster || model.channel) {
    initial.level =
        read_field(entry["level"], cells, std::vector<double>(cells.count, NAN), Quantity::length);
  } else {
    read_level(entry["level"], model.mesh, cells, initial);
  }
  initial.velocity_x = read_per_cell(entry["velocity_x"], cells);
  initial.velocity_y = read_per_cell(entry["velocity_y"], cells);
  return initial;
}

}  // namespace thalweg
