#include "schemes/channel/start.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

#include "core/gauge_arrivals.hpp"
#include "core/solver.hpp"
#include "forcing/sources.hpp"
#include "schemes/channel/backwater.hpp"
#include "storage/mesh_placement.hpp"

namespace thalweg::kernels {
namespace {

void hold_at_start(Series& series) {
  if (!series.empty()) {
    series = Series::constant(series.at(0));
  }
}

Model held_at_start(Model model) {
  for (Boundary& boundary : model.boundaries) {
    if (is_forced(boundary)) {
      hold_at_start(boundary.value);
    }
    hold_at_start(boundary.depth);
  }
  for (Inflow& inflow : model.inflows) {
    hold_at_start(inflow.discharge);
  }
  std::for_each(model.rain.series.begin(), model.rain.series.end(), hold_at_start);
  model.scheme.fixed_step.reset();
  model.gauges.clear();
  model.transects.clear();
  return model;
}

/// What rain and inflows give to each cell, m3/s.
std::vector<double> gains_of(const Model& held, const Part& part) {
  SeriesCollection series;
  const SourcePlan plan(held, MeshPlacement(held, {}, 1), part, series);
  std::vector<double> gains(held.cell_count());
  for (Index cell = 0; cell < held.cell_count() && !plan.zones.empty(); ++cell) {
    const Zone& zone = plan.zones[plan.zone(cell)];
    for (Index entry = zone.begin; entry < zone.end; ++entry) {
      const Supply& supply = plan.supplies[entry];
      gains[cell] += supply.factor * series.knots[supply.series.begin].value * held.area(cell);
    }
  }
  return gains;
}

/// Takes some steps, and returns how fast the cells filled and emptied in them, over the flow
/// through the channel. It is no less than the outflow's relative difference from the inflow.
double unsteadiness(const Model& held, Solver& solver, std::int64_t steps) {
  const double start = solver.progress().time;
  const std::vector<double> before = solver.domain(0).field(Field::flow_area);
  const double gained = solver.balance().gains();
  solver.advance_towards(start + 1e9, steps);
  const std::vector<double> after = solver.domain(0).field(Field::flow_area);
  double moved = 0;
  for (Index cell = 0; cell < held.cell_count(); ++cell) {
    moved += std::abs(after[cell] - before[cell]) * held.channel->length(cell);
  }
  const Balance balance = solver.balance();
  return moved / (balance.gains() - gained + 1e-6 * balance.stored + tiny<double>());
}

}  // namespace

std::vector<double> assign_to_faces(const Model& model, const std::vector<double>& discharges) {
  std::vector<double> faces(discharges.size() + 1);
  for (std::size_t cell = 0; cell < discharges.size(); ++cell) {
    faces[discharges[cell] > 0 ? cell + 1 : cell] += discharges[cell];
  }
  faces.front() = faces.back() = 0;
  for (const Boundary& boundary : model.boundaries) {
    for (const Side side : boundary.sides) {
      (side.number == Channel::upstream_side ? faces.front() : faces.back()) =
          boundary.type == BoundaryType::wall ? 0 : discharges[side.cell];
    }
  }
  return faces;
}

ChannelStart given_start(const Model& model, const InitialState& initial,
                         const SectionTables& tables) {
  ChannelStart start;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    const Wetted water =
        tables.tables().at_depth(tables.cells[cell], depth_of(model, initial, cell));
    start.depths.push_back(water.depth);
    start.discharges.push_back(water.dry() ? 0
                                           : value_in(initial.discharge, cell) +
                                                 value_in(initial.velocity_x, cell) * water.area);
  }
  start.face_discharges = assign_to_faces(model, start.discharges);
  return start;
}

ChannelStart find_start(const Model& model, const SectionTables& tables, const Host& host,
                        const ChannelDomainMaker& make) {
  if (!model.initial.steady) {
    return given_start(model, model.initial, tables);
  }
  const Model held = held_at_start(model);
  const std::vector<double> gains = gains_of(held, host.part);
  ChannelStart start = solve_backwater(held, tables, host, gains);
  const std::unique_ptr<Solver> solver = solver_of(make(held, start));
  constexpr double settled = 1e-8;
  double unsteady = unsteadiness(held, *solver, 32);
  if (unsteady < settled) {
    return start;
  }

  // Checked after a few crossings of a wave, and given up when it has long stopped improving.
  double least = HUGE_VAL;
  for (int idle = 0; idle < 12 && unsteady > settled; ++idle) {
    solver->advance_towards(solver->progress().time + 1e9,
                            200 + 4 * std::int64_t{held.cell_count()});
    unsteady = unsteadiness(held, *solver, 32);
    if (unsteady < 0.9 * least) {
      idle = -1;
      least = unsteady;
    }
  }
  if (unsteady > 1e-2) {
    std::ostringstream text;
    text << std::setprecision(2)
         << "the flow does not become steady for the start: the channel still fills or empties by "
         << 100 * unsteady << "% of its inflow. Can all that enters leave?";
    throw RunError(text.str());
  }
  start.depths = solver->domain(0).field(Field::depth);
  start.discharges = solver->domain(0).field(Field::discharge);
  start.face_discharges = {start.discharges.front() - gains.front() / 2};
  for (Index cell = 0; cell < held.cell_count(); ++cell) {
    start.face_discharges.push_back(start.discharges[cell] + gains[cell] / 2);
  }
  return start;
}

}  // namespace thalweg::kernels
