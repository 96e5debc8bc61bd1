#include "run/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "case/support.hpp"
#include "core/boundary_kinds.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

void require(bool condition, const std::string& what) {
  if (!condition) {
    throw InputError("the model is not valid: " + what);
  }
}

bool has_cell(const Model& model, Index cell) { return cell >= 0 && cell < model.cell_count(); }

bool has_side(const Model& model, Side side) {
  return has_cell(model, side.cell) && side.number >= 0 &&
         side.number < (model.raster ? 4 : model.mesh.corner_count(side.cell));
}

void require_series(const Series& series, std::size_t least_knots, double least = -HUGE_VAL) {
  require(series.knots.size() >= least_knots, "a series lacks its values");
  double last = -HUGE_VAL;
  for (const Series::Knot knot : series.knots) {
    require(
        std::isfinite(knot.argument + knot.value) && knot.argument >= last && knot.value >= least,
        "a series is out of range, or goes backwards");
    last = knot.argument;
  }
}

void validate_condition(const Boundary& boundary, const Model& model) {
  const Given given = given_to(boundary);
  require_series(boundary.value,
                 given == Given::rating ? 2 : static_cast<std::size_t>(is_forced(boundary)));
  require(given != Given::link ||
              (boundary.value.empty() && boundary.depth.empty() && boundary.concentrations.empty()),
          "a port takes all its values from its link");
  require_series(boundary.depth, 0);
  require_series(boundary.sediment, 0, 0);
  for (const Series& concentration : boundary.concentrations) {
    require_series(concentration, 0);
  }
  require(boundary.concentrations.size() <= model.scalars.size(),
          "a boundary has more concentrations than there are scalars");
  require(given != Given::slope ||
              (boundary.slope > 0 && model.friction.law != FrictionLaw::frictionless),
          "a normal boundary needs a slope and friction");
}

void validate_boundaries(const Model& model) {
  const auto& raster = model.raster;
  std::set<std::pair<Index, int>> taken;
  for (const Boundary& boundary : model.boundaries) {
    validate_condition(boundary, model);
    for (const Side side : boundary.sides) {
      require(has_side(model, side) &&
                  (raster ? raster->cell_at(raster->position(side.cell).beyond(side.number))
                          : model.mesh.across(side).cell) == none,
              "a boundary has a side that is not on the outline");
      require(taken.emplace(side.cell, side.number).second, "two boundaries share a side");
    }
  }
}

void validate_raster(const Raster& raster) {
  require(raster.cell_size.x > 0 && raster.cell_size.y > 0, "a raster's cells must have a size");
  Raster::Run last{-1, 0, 0, 0};
  for (const Raster::Run& run : raster.runs) {
    const bool follows =
        run.first_cell == last.first_cell + last.count &&
        (run.row > last.row || (run.row == last.row && run.column > last.column + last.count));
    require(follows && run.row >= 0 && run.row < raster.rows && run.column >= 0 && run.count > 0 &&
                run.count <= raster.columns - run.column,
            "a raster's runs are out of order");
    last = run;
  }
  require(!raster.bed.empty() && std::ssize(raster.bed) == raster.cell_count(),
          "a raster's runs do not match its bed");
}

void validate_domain(const Model& model) {
  const Mesh& mesh = model.mesh;
  const Scheme& scheme = model.scheme;
  if (model.raster) {
    validate_raster(*model.raster);
    require(scheme.stepping == Stepping::hancock && scheme.limiter != Limiter::wbap &&
                !scheme.slopes_from_vertices && !scheme.limit_at_vertices &&
                !scheme.fluxes_at_end_points,
            "its scheme has an option that is for meshes only");
  } else {
    require(!mesh.cells.empty() && mesh.facing.size() == mesh.cells.size(),
            "call connect() on its mesh");
    require(mesh.bed.size() == mesh.nodes.size(), "the bed is not given at every node");
    require(!scheme.fluxes_at_end_points || mesh.cell_count() <= INT32_MAX / 9,
            "the mesh is too large for fluxes at end points");
  }
  const std::vector<double>& bed = model.raster ? model.raster->bed : mesh.bed;
  require(std::all_of(bed.begin(), bed.end(),
                      [](double elevation) { return std::abs(elevation) < 1e9; }),
          "the bed has an elevation beyond all reason");
}

void validate_channel(const Model& model) {
  if (!model.channel) {
    require(model.initial.discharge.empty() && !model.initial.steady,
            "only a channel starts from a discharge or from steady flow");
    return;
  }
  require(!model.raster && model.channel->cell_count() == model.mesh.cell_count(),
          "its mesh must be the one that divide() gave for its channel");
  require(!model.channel->has_roughness() || model.friction.law == FrictionLaw::manning,
          "sections with a roughness of their own need Manning's law");
  validate_field(model.initial.discharge, model, "the initial discharge");
  for (const Boundary& boundary : model.boundaries) {
    const int side = boundary.sides.front().number;
    require(boundary.sides.size() == 1 &&
                (side == Channel::upstream_side || side == Channel::downstream_side),
            "a channel's boundary is one of its two ends");
  }
}

void validate_sources(const Model& model) {
  const Rain& rain = model.rain;
  for (const Series& series : rain.series) {
    require_series(series, 1, 0);
  }
  require(rain.names.size() <= rain.series.size(), "the rain has more names than series");
  require(rain.series_of_cell.empty() || std::ssize(rain.series_of_cell) == model.cell_count(),
          "the rain is not given for every cell");
  require(
      std::all_of(rain.series_of_cell.begin(), rain.series_of_cell.end(),
                  [&](Index number) { return number >= none && number < std::ssize(rain.series); }),
      "a cell has rain that is not given");
  for (const Inflow& inflow : model.inflows) {
    require_series(inflow.discharge, 1, 0);
    require(std::all_of(inflow.cells.begin(), inflow.cells.end(),
                        [&](Index cell) { return has_cell(model, cell); }),
            "an inflow has a cell that is none");
  }
  for (const PerCell* field : {&model.infiltration.conductivity, &model.infiltration.suction,
                               &model.infiltration.moisture_deficit}) {
    validate_field(*field, model, "the soil", 0);
  }
}

void validate_fields(const Model& model) {
  const InitialState& initial = model.initial;
  validate_field(initial.depth, model, "the initial depth", 0);
  validate_field(initial.velocity_x, model, "the initial velocity");
  validate_field(initial.velocity_y, model, "the initial velocity");
  require(initial.level.size() <= 1 || std::ssize(initial.level) == model.cell_count(),
          "the initial level is not per cell");
  validate_field(model.friction.coefficient, model, "friction", 0);
  for (const Scalar& scalar : model.scalars) {
    validate_field(scalar.initial, model, "a scalar's initial value");
    validate_field(scalar.source, model, "a scalar's source");
    require(std::min({scalar.decay, scalar.dispersion_xx, scalar.dispersion_yy}) >= 0 &&
                std::pow(scalar.dispersion_xy, 2) <= scalar.dispersion_xx * scalar.dispersion_yy,
            "a scalar's decay or dispersion is negative");
  }
}

void validate_sediment(const Sediment& sediment, const Model& model) {
  const BedLoad& load = sediment.load;
  require(sediment.porosity >= 0 && sediment.porosity < 1,
          "the porosity must be from 0 to below 1");
  require(load.law == BedLoadLaw::grass ? load.coefficient >= 0
                                        : load.diameter > 0 && load.relative_density > 1,
          "the law of bed load has a value out of range");
  validate_field(sediment.thickness, model, "the sediment's thickness", 0);
}

}  // namespace

void validate_field(const PerCell& values, const Model& model, const char* name, double least) {
  require(values.size() <= 1 || std::ssize(values) == model.cell_count(),
          fmt::format("{} has {} values for {} cells", name, values.size(), model.cell_count()));
  require(std::all_of(values.begin(), values.end(),
                      [&](double value) { return std::isfinite(value) && value >= least; }),
          fmt::format("{} has a value out of range", name));
}

void validate_part(const Model& model) {
  validate_domain(model);
  validate_fields(model);
  validate_boundaries(model);
  validate_channel(model);
  validate_sources(model);
  if (model.sediment) {
    validate_sediment(*model.sediment, model);
  }
  if (const auto unsupported = find_unsupported(model)) {
    throw InputError(unsupported->cause);
  }
  require(model.physics.gravity > 0, "gravity must be above 0");
  require(model.physics.eddy_viscosity >= 0, "the eddy viscosity may not be negative");
  require(model.scheme.courant > 0 &&
              (model.scheme.courant <= 1 || model.scheme.method == Method::mast),
          "the Courant number must be above 0 and at most 1");
  require(model.scheme.fixed_step.value_or(1) > 0, "a fixed step must be above 0");
  require(model.scheme.order == 1 || model.scheme.order == 2, "the order must be 1 or 2");
  for (const Gauge& gauge : model.gauges) {
    require(has_cell(model, gauge.cell) && (gauge.beside == none || has_cell(model, gauge.beside)),
            "a gauge has no cell");
  }
  for (const Transect& transect : model.transects) {
    for (const Transect::Crossing& crossing : transect.crossings) {
      require(has_side(model, crossing.side), "a transect has a side that is none");
    }
  }
}

void validate(const Model& model) {
  for (const Boundary& boundary : model.boundaries) {
    require(!boundary.sides.empty(), "a boundary has no sides");
  }
  for (const Inflow& inflow : model.inflows) {
    require(!inflow.cells.empty(), "an inflow has no cell");
  }
  validate_part(model);
}

}  // namespace thalweg
