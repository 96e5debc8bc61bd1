#include <fmt/format.h>

#include <utility>

#include "case/observations.hpp"
#include "case/sections.hpp"
#include "case/support.hpp"

namespace thalweg {
namespace {

/// The sections that give values cell by cell. Returns false if the scalars are not known.
bool read_fields(const Entry& root, double end_time, Model& model) {
  const Places cells = cell_places(model);
  const bool has_friction = root.attempt(
      [&] { model.friction = read_friction(root["friction"], cells, model.physics.gravity); });
  // After a failure, so that what needs friction does not fail for want of it.
  if (!has_friction || (model.channel && model.channel->has_roughness())) {
    model.friction.law = FrictionLaw::manning;
  }
  const bool has_scalars =
      root.attempt([&] { model.scalars = read_scalars(root["scalars"], cells); });
  if (!root.attempt([&] { model.sediment = read_sediment(root["sediment"], model); })) {
    model.sediment.emplace();
  }
  root.attempt([&] { model.initial = read_initial_state(root["initial"], model); });
  root.attempt([&] { model.rain = read_rain(root["rain"], cells, end_time); });
  root.attempt([&] {
    model.inflows = has_scalars ? read_inflows(root["inflows"], model, end_time) : model.inflows;
  });
  root.attempt([&] { model.infiltration = read_infiltration(root["infiltration"], cells); });
  return has_scalars;
}

void read_part(const Entry& root, double end_time, const BedReader& bed, Model& whole,
               RasterPart& part) {
  Model& model = part.model;
  model.raster = part.choose(whole);
  model.crs = whole.crs;
  model.physics = whole.physics;
  model.scheme = whole.scheme;
  read_bed_of_part(root, whole, bed, model);
  read_fields(root, end_time, model);
  whole.friction.law = model.friction.law;
  if (model.sediment) {
    whole.sediment.emplace();
  }
  for (const Scalar& scalar : model.scalars) {
    whole.scalars.push_back({scalar.name,
                             {},
                             {},
                             scalar.decay,
                             scalar.dispersion_xx,
                             scalar.dispersion_xy,
                             scalar.dispersion_yy});
  }
}

double read_time(const Entry& entry) {
  entry.allow({"start", "end", "step"});
  if (const Entry start = entry["start"]) {
    const auto moment = parse_moment(start.text(), DateOrder::day_first);
    const auto other = parse_moment(start.text(), DateOrder::month_first);
    entry.context().start = moment ? moment : other;
    if (!entry.context().start || (moment && other && moment->since(*other) != 0)) {
      start.expected("a date and time with the year first, such as 2024-03-01 06:00");
    }
  }
  return entry.required("end").duration();
}

/// What can be judged only once all the sections are known.
void check_together(const Entry& root, const Model& model) {
  for (const Scalar& scalar : model.scalars) {
    const bool of_channel = scalar.name == "flow_area" || scalar.name == "top_width";
    if ((model.channel && of_channel) || (model.sediment && scalar.name == "sediment")) {
      root["scalars"].fail("the name " + excerpt(scalar.name) + " is taken");
    }
  }
  if (const auto unsupported = find_unsupported(model)) {
    const std::size_t dot = unsupported->key.find('.');
    const Entry section = root[unsupported->key.substr(0, dot)];
    (dot == std::string::npos ? section : section[unsupported->key.substr(dot + 1)])
        .fail(unsupported->cause);
  }
  if (model.channel && !model.channel->wide && model.scheme.method == Method::roe_upwind &&
      model.friction.law != FrictionLaw::frictionless) {
    root["friction"].warn(
        "with the method roe-upwind only the bed has friction, and not the walls");
  }
}

void read_sections(const Entry& root, RasterPart* part, Simulation& simulation) {
  root.allow({"title", "mesh", "crs", "bed", "rain", "inflows", "infiltration", "friction",
              "initial", "boundaries", "physics", "scheme", "scalars", "sediment", "time", "output",
              "expect"});
  Model& model = simulation.model;
  double& end_time = simulation.end_time;
  root.attempt([&] { simulation.title = root["title"] ? root["title"].text() : ""; });
  if (!root.attempt([&] { end_time = read_time(root.required("time")); })) {
    end_time = 1;  // So that the rest can be read.
  }
  root.attempt([&] { model.physics = read_physics(root["physics"]); });
  BedReader bed;
  read_terrain(root, model, part != nullptr ? &bed : nullptr);
  root.attempt([&] { model.scheme = read_scheme(root, end_time, model); });
  root.attempt([&] { model.boundaries = locate_boundaries(root["boundaries"], model); });
  if (part != nullptr && model.raster) {
    read_part(root, end_time, std::exchange(bed, {}), model, *part);
  } else if (!read_fields(root, end_time, model)) {
    return;  // The rest may name them.
  }
  root.attempt([&] { read_conditions(root["boundaries"], end_time, model); });
  read_output(root["output"], simulation);
  if (root.context().problems.empty()) {
    check_together(root, model);
  }
}

}  // namespace

Simulation read_case(const Entry& root, RasterPart* part) {
  CaseContext& context = root.context();
  // Ranks must all stop at the first problem, since each may have others.
  context.collecting = part == nullptr;
  Simulation simulation;
  root.attempt([&] { read_sections(root, part, simulation); });
  context.collecting = false;
  if (!context.problems.empty()) {
    const std::string all = fmt::format("{}", fmt::join(context.problems, "\n"));
    if (context.missing_files == context.problems.size()) {
      throw MissingFile(all);
    }
    throw InputError(all);
  }
  if (context.start) {
    simulation.start_date = format_moment(*context.start);
  }
  if (context.may_report && simulation.report) {
    read_observations(root, simulation);
  }
  simulation.case_text = root.as_yaml();
  simulation.case_rules = context.rules;
  return simulation;
}

Simulation read_case(const std::filesystem::path& file, const CaseOptions& options) {
  return read_case(Entry::load(file, options));
}

}  // namespace thalweg
