// A model may come from a program rather than a case file, so nothing about it is taken on trust.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "mesh/hilbert.hpp"
#include "run/backends.hpp"
#include "thalweg/engine.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

void require(bool condition, const std::string& what) {
  if (!condition) {
    throw InputError("the model is not valid: " + what);
  }
}

void require_field(const std::vector<double>& values, std::size_t count, const char* name,
                   double least = -HUGE_VAL) {
  require(values.size() == count,
          fmt::format("{} has {} values, not {}", name, values.size(), count));
  require(std::all_of(values.begin(), values.end(),
                      [&](double value) { return std::isfinite(value) && value >= least; }),
          fmt::format("{} has a value out of range", name));
}

void require_series(const Series& series, std::size_t least_knots) {
  require(series.knots.size() >= least_knots, "a boundary lacks its values");
  double last = -HUGE_VAL;
  for (const Series::Knot knot : series.knots) {
    require(std::isfinite(knot.argument + knot.value) && knot.argument >= last,
            "a series is not finite, or goes backwards");
    last = knot.argument;
  }
}

void validate_condition(const Boundary& boundary, const Model& model) {
  const BoundaryType type = boundary.type;
  const bool given =
      type == BoundaryType::discharge || type == BoundaryType::level || type == BoundaryType::wave;
  require(!boundary.sides.empty(), "a boundary has no sides");
  require_series(boundary.value,
                 type == BoundaryType::rating ? 2 : static_cast<std::size_t>(given));
  require_series(boundary.depth, 0);
  for (const Series& concentration : boundary.concentrations) {
    require_series(concentration, 0);
  }
  require(boundary.concentrations.size() <= model.scalars.size(),
          "a boundary has more concentrations than there are scalars");
  require(type != BoundaryType::normal ||
              (boundary.slope > 0 && model.friction.law != FrictionLaw::frictionless),
          "a normal boundary needs a slope and friction");
}

void validate_boundaries(const Model& model) {
  const Mesh& mesh = model.mesh;
  std::set<std::pair<Index, int>> taken;
  for (const Boundary& boundary : model.boundaries) {
    validate_condition(boundary, model);
    for (const Side side : boundary.sides) {
      require(side.cell >= 0 && side.cell < mesh.cell_count() && side.number >= 0 &&
                  side.number < mesh.corner_count(side.cell) && mesh.across(side).cell == none,
              "a boundary has a side that is not on the mesh's outline");
      require(taken.emplace(side.cell, side.number).second, "two boundaries share a side");
    }
  }
}

void validate(const Model& model) {
  const std::size_t cells = model.mesh.cells.size();
  const auto optional = [&](const std::vector<double>& values) {
    return values.empty() ? 0 : cells;
  };
  require(cells > 0 && model.mesh.facing.size() == cells, "call connect() on its mesh");
  require_field(model.mesh.bed, model.mesh.nodes.size(), "the bed");
  const InitialState& initial = model.initial;
  require_field(initial.depth, optional(initial.depth), "the initial depth", 0);
  require_field(initial.velocity_x, optional(initial.velocity_x), "the initial velocity");
  require_field(initial.velocity_y, optional(initial.velocity_y), "the initial velocity");
  require(initial.level.size() == optional(initial.level), "the initial level is not per cell");
  require_field(model.friction.coefficient,
                model.friction.law == FrictionLaw::frictionless ? 0 : cells, "friction", 0);
  require(model.physics.gravity > 0, "gravity must be above 0");
  require(model.scheme.courant > 0 && model.scheme.courant <= 1,
          "the Courant number must be above 0 and at most 1");
  require(model.scheme.fixed_step.value_or(1) > 0, "a fixed step must be above 0");
  for (const Gauge& gauge : model.gauges) {
    require(gauge.cell >= 0 && gauge.cell < model.mesh.cell_count(), "a gauge has no cell");
  }
  require(model.scheme.order == 1 || model.scheme.order == 2, "the order must be 1 or 2");
  require(!model.scheme.fluxes_at_end_points || cells <= INT32_MAX / 9,
          "the mesh is too large for fluxes at end points");
  require(model.physics.eddy_viscosity >= 0, "the eddy viscosity may not be negative");
  for (const Scalar& scalar : model.scalars) {
    require_field(scalar.initial, optional(scalar.initial), "a scalar's initial value");
    require_field(scalar.source, optional(scalar.source), "a scalar's source");
    require(std::min({scalar.decay, scalar.dispersion_xx, scalar.dispersion_yy}) >= 0 &&
                std::pow(scalar.dispersion_xy, 2) <= scalar.dispersion_xx * scalar.dispersion_yy,
            "a scalar's decay or dispersion is negative");
  }
  validate_boundaries(model);
}

}  // namespace

std::unique_ptr<Engine> make_engine(const Model& model, const DeviceRequest& request) {
  validate(model);
  const Backend& backend = choose_backend(request.backend);
  return backend.make_engine(model, hilbert_order(model.mesh), request.threads);
}

}  // namespace thalweg
