#include <utility>

#include "case/sections.hpp"
#include "run/support.hpp"

namespace thalweg {
namespace {

/// The sections that give values cell by cell.
void read_fields(const Entry& root, double end_time, Model& model) {
  const Places cells = cell_places(model);
  model.friction = read_friction(root["friction"], cells, model.physics.gravity);
  if (model.channel && model.channel->has_roughness()) {
    model.friction.law = FrictionLaw::manning;
  }
  model.scalars = read_scalars(root["scalars"], cells);
  model.sediment = read_sediment(root["sediment"], model);
  model.initial = read_initial_state(root["initial"], model);
  model.rain = read_rain(root["rain"], cells, end_time);
  model.inflows = read_inflows(root["inflows"], model, end_time);
  model.infiltration = read_infiltration(root["infiltration"], cells);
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

}  // namespace

Simulation read_case(const Entry& root, RasterPart* part) {
  root.allow({"title", "mesh", "crs", "bed", "rain", "inflows", "infiltration", "friction",
              "initial", "boundaries", "physics", "scheme", "scalars", "sediment", "time", "output",
              "expect"});
  Simulation simulation;
  Model& model = simulation.model;
  simulation.title = root["title"] ? root["title"].text() : "";
  simulation.end_time = root.required("time").allow({"end", "step"}).required("end").duration();
  model.physics = read_physics(root["physics"]);
  BedReader bed;
  read_terrain(root, model, part != nullptr ? &bed : nullptr);
  model.scheme = read_scheme(root, simulation.end_time, model);
  model.boundaries = locate_boundaries(root["boundaries"], model);
  if (part != nullptr && model.raster) {
    read_part(root, simulation.end_time, std::exchange(bed, {}), model, *part);
  } else {
    read_fields(root, simulation.end_time, model);
  }
  read_conditions(root["boundaries"], simulation.end_time, model);
  read_output(root["output"], simulation);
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
  simulation.case_text = root.as_yaml();
  return simulation;
}

Simulation read_case(const std::filesystem::path& file, const CaseOptions& options) {
  return read_case(Entry::load(file, options));
}

}  // namespace thalweg
