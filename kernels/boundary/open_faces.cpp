#include "boundary/open_faces.hpp"

#include <algorithm>
#include <cmath>

#include "boundary/paces.hpp"

namespace thalweg::kernels {
namespace {

double still_level(const Model& model, const Boundary& boundary, Index cell) {
  if (const double level = model.initial.level_in(cell); !std::isnan(level)) {
    return level;
  }
  if (const double depth = value_in(model.initial.depth, cell); depth > 0) {
    return model.bed(cell) + depth;
  }
  return boundary.value.empty() ? -HUGE_VAL : boundary.value.knots.front().value;
}

/// Wind can drive it to any speed.
double still_speed(const Model& model, Index cell) {
  return model.physics.windy() ? HUGE_VAL
                               : std::hypot(value_in(model.initial.velocity_x, cell),
                                            value_in(model.initial.velocity_y, cell));
}

}  // namespace

bool opens_on_dry_land(const Model& model, const Boundary& boundary, Index cell,
                       const SideShape& shape) {
  return boundary.type == BoundaryType::free && still_level(model, boundary, cell) <= shape.low_bed;
}

OpenPlan::OpenPlan(const Model& model, const Placement& placement, const Part& part,
                   SeriesCollection& series) {
  for (const Boundary& boundary : model.boundaries) {
    if (boundary.type == BoundaryType::wall) {
      continue;
    }
    const auto first = static_cast<Index>(faces.size());
    OpenBoundary open{boundary.type,
                      first,
                      first + static_cast<Index>(boundary.sides.size()),
                      series.add(boundary.value),
                      series.add(boundary.depth),
                      series.add(boundary.sediment),
                      boundary.slope,
                      HUGE_VAL};
    double width = 0;
    for (const Side side : boundary.sides) {
      const SideShape shape = placement.shape(side);
      const double still = opens_on_dry_land(model, boundary, side.cell, shape)
                               ? -HUGE_VAL
                               : still_level(model, boundary, side.cell);
      faces.push_back({static_cast<Index>(boundaries.size()), placement.place(side.cell),
                       side.number, shape, still, still_speed(model, side.cell),
                       shape.normal.x * value_in(model.initial.velocity_x, side.cell) +
                           shape.normal.y * value_in(model.initial.velocity_y, side.cell)});
      open.lowest_bed = std::min(open.lowest_bed, shape.low_bed);
      width += shape.length;
    }
    boundaries.push_back(open);
    series.add_each(boundary.concentrations, model.scalars.size(), concentrations);
    add_pace(model, boundary, open, width, placement, part, series);
  }
}

void Tally::archive(const Archive& state, const std::string& name) const {
  const auto archive_one = [&](const char* way, const Buffer<double>& totals) {
    state.on_host(totals, [&](double* numbers) {
      state.numbers(name + way, Archive::Per::open_side, numbers, totals.size());
    });
  };
  archive_one("/entered", entered);
  archive_one("/left", left);
}

OpenFaces::OpenFaces(DeviceMemory& memory, const Model& model, const OpenPlan& plan,
                     const SeriesTable& table, const Buffer<Clock>& time)
    : faces(memory.allocate<OpenFace>("open::faces", plan.faces.size())),
      boundaries(memory.allocate<OpenBoundary>("open::boundaries", plan.boundaries.size())),
      concentrations(
          memory.allocate<SeriesPlace>("open::concentrations", plan.concentrations.size())),
      insides(memory.allocate<Inside>("open::insides", plan.faces.size())),
      demands(memory.allocate<Demand>("open::demands", plan.boundaries.size())),
      outflows(memory.allocate<Outflow<double>>("open::outflows", plan.faces.size())),
      tally(memory, plan.faces.size()),
      series(table),
      clock(time),
      gravity(model.physics.gravity),
      manning(model.friction.law == FrictionLaw::manning),
      end_points(model.scheme.fluxes_at_end_points) {}

void OpenFaces::fill(const OpenPlan& plan) const {
  upload(faces, plan.faces);
  upload(boundaries, plan.boundaries);
  upload(concentrations, plan.concentrations);
}

}  // namespace thalweg::kernels
