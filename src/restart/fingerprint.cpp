// The labels here and the order of the values are part of the checkpoint's format. A nought adds
// nothing, so a new option that is nought by default leaves earlier fingerprints as they are.
#include "restart/fingerprint.hpp"

#include <cmath>
#include <initializer_list>

#include "case/support.hpp"
#include "core/boundary_kinds.hpp"
#include "restart/scramble.hpp"

namespace thalweg {
namespace {

/// From 0 to 1.
double fraction_of(std::uint64_t bits) { return static_cast<double>(bits >> 11U) * 0x1p-53; }

/// For numbers that name something, and are no nearer for being close.
template <class Code>
double token(Code code) {
  return fraction_of(scramble(static_cast<std::uint64_t>(code), 0));
}

class Projector {
public:
  Projector(Projection& projection, const std::string& label)
      : projection_(projection), seed_(scramble(label)) {}

  void add_at(std::uint64_t position, double value) {
    const std::uint64_t bits = scramble(seed_, position);
    const double weight = ((bits & 1U) != 0 ? 0.5 : -0.5) * (1 + fraction_of(bits));
    const double finite = std::isfinite(value) ? value : -1.234;
    projection_.sum += weight * finite;
    projection_.squares += static_cast<long double>(finite) * finite;
  }

  void add(std::initializer_list<double> values) {
    for (const double value : values) {
      add_at(next_++, value);
    }
  }

private:
  Projection& projection_;
  std::uint64_t seed_;
  std::uint64_t next_ = 0;
};

/// The mean up to `time`, with a weight that rises so that a shift in time shows.
double weighted_mean(const Series& series, double time) {
  if (series.empty() || time == 0) {
    return 0;
  }
  long double sum = 0;
  Series::Knot last{std::min(series.knots.front().argument, 0.0), series.knots.front().value};
  const auto go_to = [&](Series::Knot next) {
    const double from = std::max(last.argument, 0.0);
    const double to = std::min(next.argument, time);
    const auto at = [&](double moment) {
      const double share = (moment - last.argument) / (next.argument - last.argument);
      return std::lerp(last.value, next.value, share) * (1 + moment / time);
    };
    sum += to > from ? (to - from) / 6 * (at(from) + 4 * at((from + to) / 2) + at(to)) : 0;
    last = next;
  };
  for (const Series::Knot knot : series.knots) {
    go_to(knot);
  }
  go_to({time, last.value});
  return static_cast<double>(sum / time);
}

void project_domain(const Model& model, Fingerprint& print) {
  Projector(print["mesh position"], "origin").add({model.origin().x, model.origin().y});
  Projector shape(print["mesh"], "shape");
  if (const auto& raster = model.raster) {
    shape.add(
        {raster->cell_size.x, raster->cell_size.y, token(raster->columns), token(raster->rows)});
    for (const Raster::Run& run : raster->runs) {
      shape.add({token(run.row), token(run.column), token(run.count)});
    }
  }
  for (const Point node : model.mesh.nodes) {
    shape.add({node.x, node.y});
  }
  for (const auto& nodes : model.mesh.cells) {
    shape.add({token(nodes[0]), token(nodes[1]), token(nodes[2]), token(nodes[3])});
  }
  Projector bed(print["bed"], "nodes");
  for (const double elevation : model.mesh.bed) {
    bed.add({elevation});
  }
  if (model.channel) {
    shape.add({token(model.channel->wide)});
    Projector roughness(print["friction"], "sections");
    for (const CrossSection& section : model.channel->sections) {
      for (const CrossSection::Vertex& vertex : section.vertices) {
        shape.add({section.chainage, vertex.offset, token(vertex.bank)});
        bed.add({vertex.elevation});
        roughness.add({vertex.manning});
      }
    }
  }
}

void project_settings(const Model& model, Fingerprint& print) {
  const Physics& physics = model.physics;
  const Scheme& scheme = model.scheme;
  Projector(print["physics"], "constants")
      .add({physics.gravity, physics.coriolis, physics.wind_stress.x, physics.wind_stress.y,
            physics.eddy_viscosity});
  Projector(print["scheme"], "options")
      .add({token(scheme.method), token(scheme.precision), token(scheme.flux), token(scheme.order),
            token(scheme.limiter), token(scheme.slopes_from_vertices),
            token(scheme.limit_at_vertices), token(scheme.fluxes_at_end_points),
            token(scheme.stepping), scheme.courant, scheme.fixed_step.value_or(0),
            token(scheme.logarithmic_profile), token(scheme.pointwise_friction),
            token(scheme.redistribute), scheme.solver_tolerance, token(takes_local_steps(model))});
  // Format 1 has none of these, so each is nought by default.
  Projector(print["scheme"], "papers")
      .add({scheme.printed_assignment ? 1.0 : 0.0, scheme.implicit_weight.value_or(0),
            scheme.solute_waves ? 1.0 : 0.0});
  // Nought wherever the scalars' slopes are what the flow's would make them.
  const Limiter usual = scheme.limiter == Limiter::lcd ? Limiter::lcd : Limiter::barth;
  Projector(print["scheme"], "scalars' slopes")
      .add({scheme.scalar_limiter.value_or(usual) != usual ? 1.0 : 0.0,
            scheme.scalar_slopes_from_vertices ? 1.0 : 0.0,
            scheme.scalar_limit_at_vertices == !scheme.limit_at_vertices ? 1.0 : 0.0});
  Projector(print["friction"], "law").add({token(model.friction.law)});
  Projector(print["initial state"], "steady").add({token(model.initial.steady)});
  Projector scalars(print["scalars"], "constants");
  for (const Scalar& scalar : model.scalars) {
    scalars.add({token(scramble(scalar.name)), scalar.decay, scalar.dispersion_xx,
                 scalar.dispersion_xy, scalar.dispersion_yy});
  }
  if (const auto& sediment = model.sediment) {
    const BedLoad& load = sediment->load;
    Projector(print["sediment"], "constants")
        .add({token(load.law), load.coefficient, load.diameter, load.relative_density,
              load.critical_shields, sediment->porosity, token(sediment->thickness.empty())});
  }
}

void project_boundaries(const Model& model, Fingerprint& print) {
  Projector boundaries(print["boundaries"], "sides");
  for (const Boundary& boundary : model.boundaries) {
    boundaries.add({token(boundary.type), boundary.slope});
    for (const Side side : boundary.sides) {
      boundaries.add({token(side.cell), token(side.number)});
    }
    if (given_to(boundary) == Given::rating) {
      for (const Series::Knot knot : boundary.value.knots) {
        boundaries.add({knot.argument, knot.value});
      }
    }
  }
}

/// What the columns of the tables and the variables of the results are.
void project_output(const Simulation& simulation, Fingerprint& print) {
  const Model& model = simulation.model;
  Projector gauges(print["output.gauges"], "places");
  for (const Gauge& gauge : model.gauges) {
    gauges.add({token(scramble(gauge.name)), gauge.position.x, gauge.position.y});
  }
  Projector lines(print["output.lines"], "sides");
  for (const Transect& transect : model.transects) {
    lines.add({token(scramble(transect.name))});
    for (const Transect::Crossing& crossing : transect.crossings) {
      lines.add({token(crossing.side.cell), token(crossing.side.number), token(crossing.sign)});
    }
  }
  for (const std::string& name : simulation.variables) {
    Projector(print["output.variables"], name).add({1});
  }
  Projector(print["output.arrival_depth"], "depth").add({model.arrival_depth});
}

void project_cells(const Model& part, const Fingerprinter::OwnNumber& own_number,
                   Fingerprint& print) {
  std::vector<std::pair<Projector, const PerCell*>> fields;
  const auto include = [&](const char* aspect, const std::string& label, const PerCell& values) {
    if (!values.empty()) {
      fields.emplace_back(Projector(print[aspect], label), &values);
    }
  };
  if (part.raster) {
    include("bed", "cells", part.raster->bed);
  }
  if (part.sediment) {
    include("sediment", "thickness", part.sediment->thickness);
  }
  include("initial state", "depth", part.initial.depth);
  include("initial state", "level", part.initial.level);
  include("initial state", "velocity_x", part.initial.velocity_x);
  include("initial state", "velocity_y", part.initial.velocity_y);
  include("initial state", "discharge", part.initial.discharge);
  include("friction", "coefficient", part.friction.coefficient);
  include("infiltration", "conductivity", part.infiltration.conductivity);
  include("infiltration", "suction", part.infiltration.suction);
  include("infiltration", "moisture_deficit", part.infiltration.moisture_deficit);
  for (const Scalar& scalar : part.scalars) {
    include("scalars", "initial " + scalar.name, scalar.initial);
    include("scalars", "source " + scalar.name, scalar.source);
  }
  for (Index cell = 0; cell < part.cell_count(); ++cell) {
    if (const Index number = own_number(cell); number != none) {
      for (auto& [projector, values] : fields) {
        projector.add_at(number, value_in(*values, cell));
      }
    }
  }
  for (std::size_t inflow = 0; inflow < part.inflows.size(); ++inflow) {
    Projector region(print["inflows"], "cells " + std::to_string(inflow));
    for (const Index cell : part.inflows[inflow].cells) {
      region.add_at(own_number(cell), own_number(cell) != none ? 1 : 0);
    }
  }
}

/// What changes the arrays of the state even where it is nought.
void project_presence(const Model& part, Fingerprint& print) {
  constexpr double drizzle = 1e-6;  // m/s; a greater number would hide the rain's own.
  Projector(print["rain"], "present")
      .add(
          {part.rain.series.empty() ? 0 : drizzle, part.rain.series_of_cell.empty() ? 0 : drizzle});
  Projector(print["infiltration"], "present").add({part.infiltration.present() ? drizzle : 0});
  for (const Scalar& scalar : part.scalars) {
    Projector(print["scalars"], "reacts " + scalar.name).add({token(scalar.reacts())});
  }
}

void project_series(const Model& model, double time, Fingerprint& print) {
  const auto add = [time](Projector& projector, const std::vector<Series>& all) {
    for (const Series& series : all) {
      projector.add({weighted_mean(series, time)});
    }
  };
  Projector boundaries(print["boundaries"], "series");
  for (const Boundary& boundary : model.boundaries) {
    const bool in_time = given_to(boundary) != Given::rating;
    boundaries.add({in_time ? weighted_mean(boundary.value, time) : 0,
                    weighted_mean(boundary.depth, time), weighted_mean(boundary.sediment, time)});
    add(boundaries, boundary.concentrations);
  }
  Projector inflows(print["inflows"], "series");
  for (const Inflow& inflow : model.inflows) {
    inflows.add({weighted_mean(inflow.discharge, time)});
    add(inflows, inflow.concentrations);
  }
  if (model.rain.series_of_cell.empty()) {
    Projector rain(print["rain"], "series");
    add(rain, model.rain.series);
  }
}

}  // namespace

bool Projection::matches(const Projection& other) const {
  return std::abs(sum - other.sum) <= 1e-11 * std::sqrt(std::max(squares, other.squares));
}

Fingerprinter::Fingerprinter(const Simulation& simulation)
    : Fingerprinter(&simulation, simulation.model, [](Index cell) { return cell; }) {}

Fingerprinter::Fingerprinter(const Simulation* whole, const Model& part, OwnNumber own_number)
    : part_(part), own_number_(std::move(own_number)), leads_(whole != nullptr) {
  for (const char* aspect :
       {"mesh", "mesh position", "bed", "initial state", "friction", "boundaries", "rain",
        "inflows", "infiltration", "physics", "scheme", "scalars", "sediment", "output.gauges",
        "output.lines", "output.variables", "output.arrival_depth"}) {
    constant_[aspect] = {};
  }
  if (leads_) {
    project_domain(whole->model, constant_);
    project_settings(whole->model, constant_);
    project_boundaries(whole->model, constant_);
    project_output(*whole, constant_);
    project_presence(part, constant_);
  }
  project_cells(part, own_number_, constant_);
}

Fingerprint Fingerprinter::at(double time) const {
  Fingerprint print = constant_;
  if (leads_) {
    project_series(part_, time, print);
  }
  std::vector<double> means;
  for (const Series& series : part_.rain.series) {
    means.push_back(weighted_mean(series, time));
  }
  Projector rain(print["rain"], "cells");
  for (Index cell = 0; cell < std::ssize(part_.rain.series_of_cell); ++cell) {
    const Index series = part_.rain.series_of_cell[cell];
    if (const Index number = own_number_(cell); number != none && series != none) {
      rain.add_at(number, means[series]);
    }
  }
  return print;
}

}  // namespace thalweg
