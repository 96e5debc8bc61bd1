#include "case/sections.hpp"

namespace thalweg {

Simulation read_case(const Entry& root) {
  root.allow({"title", "mesh", "bed", "friction", "initial", "boundaries", "physics", "scheme",
              "scalars", "time", "output", "expect"});
  Simulation simulation;
  Model& model = simulation.model;
  simulation.title = root["title"] ? root["title"].text() : "";
  simulation.end_time = root.required("time").allow({"end", "step"}).required("end").duration();
  model.scheme = read_scheme(root, simulation.end_time);
  model.physics = read_physics(root["physics"]);
  model.mesh = read_terrain(root, model.physics.gravity);

  const Places cells = cell_places(model.mesh);
  model.friction = read_friction(root["friction"], cells, model.physics.gravity);
  model.scalars = read_scalars(root["scalars"], cells);
  model.initial = read_initial_state(root["initial"], model.mesh, cells);
  model.boundaries = read_boundaries(root["boundaries"], model, simulation.end_time);
  read_output(root["output"], simulation);
  return simulation;
}

Simulation read_case(const std::filesystem::path& file, const CaseOptions& options) {
  return read_case(Entry::load(file, options));
}

}  // namespace thalweg
