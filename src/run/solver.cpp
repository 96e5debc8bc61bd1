// The water and the series are set where they lie on the device. A new bed or roughness changes how
// a domain is laid out, so then a new solver is made, and given the old one's state.
#include "thalweg/solver.hpp"

#include <fmt/format.h>

#include <deque>
#include <utility>

#include "core/boundary_kinds.hpp"
#include "mesh/geometry.hpp"
#include "run/make_engine.hpp"
#include "run/validate.hpp"

namespace thalweg {
namespace {

struct NamedSeries {
  Series* series = nullptr;
  Given given = Given::discharge;
};

NamedSeries find_named(Model& model, const std::string& name) {
  for (Boundary& boundary : model.boundaries) {
    if (boundary.name == name) {
      if (!is_forced(boundary) && given_to(boundary) != Given::rating) {
        throw InputError(fmt::format("the boundary '{}' has no value to set", name));
      }
      return {&boundary.value, given_to(boundary)};
    }
  }
  for (Inflow& inflow : model.inflows) {
    if (inflow.name == name) {
      return {&inflow.discharge};
    }
  }
  const auto rain = std::ranges::find(model.rain.names, name);
  return {rain == model.rain.names.end() ? nullptr
                                         : &model.rain.series[rain - model.rain.names.begin()]};
}

/// The step is limited by a rise of level that lies ahead, so the jump must be in the series.
Series jumping_from(const Series& old, Series level, double time) {
  const double next = std::nextafter(time, HUGE_VAL);
  const double first = level.at(next);
  std::erase_if(level.knots, [&](Series::Knot knot) { return knot.argument <= next; });
  level.knots.insert(level.knots.begin(), {{time, old.at(time)}, {next, first}});
  return level;
}

void move_sections(Model& model, const std::vector<double>& thalwegs) {
  Channel& channel = *model.channel;
  for (auto thalweg = thalwegs.begin(); CrossSection & section : channel.sections) {
    const double rise = *thalweg++ - section.thalweg();
    for (CrossSection::Vertex& vertex : section.vertices) {
      vertex.elevation += rise;
    }
  }
  interpolate_bed(channel, model.mesh);
}

void move_bed(Model& model, const std::vector<double>& elevations) {
  std::vector<double>& bed = model.raster ? model.raster->bed : model.mesh.bed;
  const std::size_t count = model.channel ? model.channel->sections.size() : bed.size();
  if (elevations.size() != count) {
    throw InputError(fmt::format("the bed needs {} elevations, and has been given {}", count,
                                 elevations.size()));
  }
  const auto shift_gauges = [&](double sign) {
    for (Gauge& gauge : model.gauges) {
      gauge.bed +=
          sign * (model.raster || model.channel ? model.bed(gauge.cell)
                                                : bed_at(model.mesh, gauge.cell, gauge.position));
    }
  };
  shift_gauges(-1);
  if (model.channel) {
    move_sections(model, elevations);
  } else {
    bed = elevations;
  }
  shift_gauges(1);
}

}  // namespace

struct Solver::Parts {
  System system;
  DeviceRequest request;
  EngineFront::Shared solver;
  std::deque<EngineFront> fronts;

  Parts(System given, DeviceRequest wanted)
      : system(std::move(given)),
        request(std::move(wanted)),
        solver(std::make_shared<std::unique_ptr<DeviceSolver>>(start())) {
    while (fronts.size() < system.domains.size()) {
      fronts.emplace_back(solver, fronts.size());
    }
  }

  DeviceSolver& device() const { return **solver; }
  std::unique_ptr<DeviceSolver> start() const {
    return start_solver(system.domains, system.links, request, true);
  }

  Model& model(std::size_t number) {
    if (number >= system.domains.size()) {
      throw InputError(fmt::format("the system has no domain number {}", number));
    }
    return system.domains[number];
  }

  /// The old solver stays if this fails.
  void restart_from(StateReader& state) {
    // A steady start would only take time, and might not be found over a new bed.
    std::vector<std::unique_ptr<bool, void (*)(bool*)>> steady_again;
    for (Model& each : system.domains) {
      if (std::exchange(each.initial.steady, false)) {
        steady_again.emplace_back(&each.initial.steady, [](bool* steady) { *steady = true; });
      }
    }
    std::unique_ptr<DeviceSolver> next = start();
    next->restore(state);
    *solver = std::move(next);
  }

  /// Goes on with a new solver after `change()`, which is undone if that fails.
  template <class Change>
  void remake(Model& changing, const Change& change) {
    SavedState state;
    device().save(state);
    Model before = changing;
    try {
      change();
      restart_from(state);
    } catch (...) {
      changing = std::move(before);
      throw;
    }
  }
};

Solver::Solver(System system, const DeviceRequest& request)
    : parts_(std::make_unique<Parts>(std::move(system), request)) {}

Solver::Solver(Model model, const DeviceRequest& request)
    : Solver(
          [&] {
            System alone;
            alone.domains.push_back(std::move(model));
            return alone;
          }(),
          request) {}

Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

Progress Solver::advance_towards(double time, std::int64_t most_steps) {
  return parts_->device().advance_towards(time, most_steps);
}
Progress Solver::progress() const { return parts_->device().progress(); }
Balance Solver::balance() { return parts_->device().balance(); }
const System& Solver::system() const { return parts_->system; }
void Solver::save(StateWriter& writer) { parts_->device().save(writer); }
void Solver::restore(StateReader& reader) { parts_->restart_from(reader); }

Domain& Solver::domain(std::size_t number) {
  parts_->model(number);
  return parts_->fronts[number];
}

void Solver::set_field(Field which, const PerCell& values, std::size_t domain) {
  const Model& model = parts_->model(domain);
  const bool of_scalar = which.kind == Field::concentration && which.scalar >= 0 &&
                         which.scalar < std::ssize(model.scalars);
  const bool of_direction = which.kind == (model.channel ? Field::discharge : Field::velocity_y);
  if (which.kind > Field::velocity_x && !of_direction && !of_scalar) {
    throw InputError("this field cannot be set in that domain; see also set_bed()");
  }
  if (values.empty()) {
    throw InputError("a field needs a value for each cell, or one for all");
  }
  PerCell known = values;
  if (which.kind == Field::level) {
    std::ranges::replace_if(
        known, [](double level) { return std::isnan(level); }, 0.0);
  }
  validate_field(known, model, "the field", which.kind == Field::depth ? 0 : -HUGE_VAL);
  if (!of_scalar &&
      std::ranges::any_of(known, [](double value) { return std::abs(value) > 1e9; })) {
    throw InputError("the field has a value beyond all reason");
  }
  parts_->device().set_field(domain, which, values);
}

void Solver::set_roughness(const PerCell& coefficients, std::size_t domain) {
  Model& model = parts_->model(domain);
  if (model.friction.law == FrictionLaw::frictionless ||
      (model.channel && model.channel->has_roughness())) {
    throw InputError(
        "the roughness can be set only in a model with a friction law, whose sections have none of "
        "their own");
  }
  parts_->remake(model, [&] { model.friction.coefficient = coefficients; });
}

void Solver::set_bed(const std::vector<double>& elevations, std::size_t domain) {
  Model& model = parts_->model(domain);
  const std::vector<double> depths = this->domain(domain).field(Field::depth);
  parts_->remake(model, [&] { move_bed(model, elevations); });
  parts_->device().set_field(domain, Field::depth, depths);  // Finds the levels anew.
}

void Solver::set_value(const std::string& name, const Series& value) {
  for (std::size_t domain = 0; domain < parts_->system.domains.size() && !name.empty(); ++domain) {
    Model& model = parts_->model(domain);
    const auto [series, given] = find_named(model, name);
    if (series == nullptr) {
      continue;
    }
    const Series old = std::exchange(*series, value);
    try {
      validate(model);
      if (given == Given::level && progress().steps > 0) {
        *series = jumping_from(old, value, progress().time);
      }
      if (!parts_->device().reload_series(domain)) {
        parts_->remake(model, [] {});
      }
    } catch (...) {
      *find_named(model, name).series = old;
      throw;
    }
    return;
  }
  throw InputError(fmt::format("no boundary, inflow or rain is named '{}'", name));
}

}  // namespace thalweg
