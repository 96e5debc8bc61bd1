#include "case/sections.hpp"
#include "run/support.hpp"

namespace thalweg {

Simulation read_case(const Entry& root) {
  root.allow({"title", "mesh", "crs", "bed", "rain", "inflows", "infiltration", "friction",
              "initial", "boundaries", "physics", "scheme", "scalars", "sediment", "time", "output",
              "expect"});
  Simulation simulation;
  Model& model = simulation.model;
  simulation.title = root["title"] ? root["title"].text() : "";
  simulation.end_time = root.required("time").allow({"end", "step"}).required("end").duration();
  model.physics = read_physics(root["physics"]);
  read_terrain(root, model);
  model.scheme = read_scheme(root, simulation.end_time, model);

  const Places cells = cell_places(model);
  model.friction = read_friction(root["friction"], cells, model.physics.gravity);
  if (model.channel && model.channel->has_roughness()) {
    model.friction.law = FrictionLaw::manning;
  }
  model.scalars = read_scalars(root["scalars"], cells);
  model.sediment = read_sediment(root["sediment"], model);
  model.initial = read_initial_state(root["initial"], model);
  model.boundaries = read_boundaries(root["boundaries"], model, simulation.end_time);
  model.rain = read_rain(root["rain"], cells, simulation.end_time);
  model.inflows = read_inflows(root["inflows"], model, simulation.end_time);
  model.infiltration = read_infiltration(root["infiltration"], cells);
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
  return simulation;
}

Simulation read_case(const std::filesystem::path& file, const CaseOptions& options) {
  return read_case(Entry::load(file, options));
}

}  // namespace thalweg
