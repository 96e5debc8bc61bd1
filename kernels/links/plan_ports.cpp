#include <algorithm>
#include <cmath>
#include <map>

#include "links/inflow_limits.hpp"
#include "links/port_fluxes.hpp"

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

/// The cell beyond a side, or `none`.
Index cell_across(const Model& model, Side side) {
  return model.raster ? model.raster->cell_at(model.raster->position(side.cell).beyond(side.number))
                      : model.mesh.across(side).cell;
}

/// Whether the water round a cell starts level. A river's surface falls by its depth within 100 km,
/// and that of a sea with a tide or a tsunami on it does not.
bool starts_level(const Model& model, const Boundary& boundary, Index cell) {
  const double level = still_level(model, boundary, cell);
  const double steepest = std::abs(level - model.bed(cell)) / 1e5;
  for (int side = 0; side < 4; ++side) {
    const Index other = cell_across(model, {cell, side});
    if (other != none && still_level(model, boundary, other) > model.bed(other)) {
      const Point span = model.centroid(other) - model.centroid(cell);
      if (std::abs(still_level(model, boundary, other) - level) >
          steepest * std::hypot(span.x, span.y)) {
        return false;
      }
    }
  }
  return true;
}

/// Ground without friction counts as a hundred times smoother than glass.
double smoothness_of(const Model& model, Index cell) {
  const double coefficient = value_in(model.friction.coefficient, cell);
  switch (model.friction.law) {
    case FrictionLaw::manning:
      return 1 / std::max(coefficient, 1e-4);
    case FrictionLaw::drag:
      return 1 / std::sqrt(std::max(coefficient, 1e-7));
    case FrictionLaw::haaland:
      // Strickler's (1923) law for the same roughness height, which near 10 microns stops counting.
      return std::pow(coefficient + 1e-5, -1.0 / 6);
    default:
      return 1;
  }
}

PortFace face_at(const Model& model, const Placement& placement, const Part& part, Index number,
                 const Boundary& boundary, Side side) {
  const SideShape shape = placement.shape(side);
  Vector<double> normal = shape.normal;
  double width = shape.length;
  if (const auto line = part.staircase_normals.find({side.cell, side.number});
      line != part.staircase_normals.end()) {
    normal = {line->second.x, line->second.y};
    width *= dot(normal, shape.normal);
  }
  const bool dry = opens_on_dry_land(model, boundary, side.cell, shape);
  const Vector<double> velocity{value_in(model.initial.velocity_x, side.cell),
                                value_in(model.initial.velocity_y, side.cell)};
  const double speed = std::hypot(velocity.x, velocity.y);
  const double outflow = dot(normal, velocity);
  const double slowed = model.friction.law == FrictionLaw::frictionless ? outflow : 0;
  const bool turns = model.physics.coriolis != 0;
  return {number,
          placement.place(side.cell),
          side.number,
          shape,
          normal,
          width,
          smoothness_of(model, side.cell),
          dry ? -HUGE_VAL : still_level(model, boundary, side.cell),
          speed,
          outflow,
          turns ? -speed : std::min(outflow, slowed),
          turns ? speed : std::max(outflow, slowed),
          boundary.type == BoundaryType::free && !dry && !model.channel &&
              starts_level(model, boundary, side.cell),
          model.friction.law != FrictionLaw::frictionless &&
              (value_in(model.friction.coefficient, side.cell) > 0 ||
               (model.channel && model.channel->has_roughness()))};
}

/// A cell with several linked faces gives each an equal share.
void share_among_links(PortPlan& plan) {
  std::map<Index, int> counts;
  const auto is_linked = [&](const PortFace& face) {
    return plan.ports[face.port].given == Given::link;
  };
  for (const PortFace& face : plan.faces) {
    if (is_linked(face)) {
      ++counts[face.cell];
    }
  }
  for (PortFace& face : plan.faces) {
    face.link_share = is_linked(face) ? 1.0 / counts[face.cell] : 0;
  }
}

}  // namespace

bool opens_on_dry_land(const Model& model, const Boundary& boundary, Index cell,
                       const SideShape& shape) {
  return boundary.type == BoundaryType::free && still_level(model, boundary, cell) <= shape.low_bed;
}

PortPlan plan_ports(const Model& model, const Placement& placement, const Part& part,
                    SeriesCollection& series) {
  PortPlan plan;
  for (const Boundary& boundary : model.boundaries) {
    if (boundary.type == BoundaryType::wall) {
      continue;
    }
    const auto first = static_cast<Index>(plan.faces.size());
    Port port{boundary.type,
              given_to(boundary),
              first,
              first + static_cast<Index>(boundary.sides.size()),
              series.add(boundary.value),
              series.add(boundary.depth),
              series.add(boundary.sediment),
              boundary.slope,
              HUGE_VAL};
    double width = 0;
    for (const Side side : boundary.sides) {
      const PortFace& face = plan.faces.emplace_back(
          face_at(model, placement, part, static_cast<Index>(plan.ports.size()), boundary, side));
      port.lowest_bed = std::min(port.lowest_bed, face.shape.low_bed);
      width += face.width;
    }
    plan.ports.push_back(port);
    series.add_each(boundary.concentrations, model.scalars.size(), plan.concentrations);
    add_limit(model, boundary, port, width, placement, part, series);
  }
  share_among_links(plan);
  return plan;
}

}  // namespace thalweg::kernels
