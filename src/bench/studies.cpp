#include "bench/studies.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <cmath>

#include "case/sections.hpp"
#include "formats/text.hpp"
#include "verify/energy.hpp"
#include "verify/riemann_solution.hpp"

namespace thalweg {
namespace {

// Stoker's dam break, in the middle of a square of 1 km.
constexpr double dam = 500;
constexpr LineState reservoir{10, 0};
constexpr LineState tailwater{2, 0};

constexpr const char* terrain = "merewether/topography1.asc";

/// Squares along each side.
int divisions_of(const Workload& workload) {
  const double per_square = workload.engine == "raster" ? 1 : 4;
  return 2 * static_cast<int>(std::lround(std::sqrt(workload.cells / per_square) / 2));
}

std::string grid_of(const Workload& workload, int side, Point corner = {}) {
  if (workload.engine == "catella") {
    return fmt::format("mesh: {{channel: {{x: [0, {}], cells: {}}}}}\n", side,
                       2 * std::lround(workload.cells / 2));
  }
  return fmt::format(
      "mesh: {{rectangle: {{x: [{0}, {1}], y: [{2}, {3}], cells: [{4}, {4}], shape: {5}}}}}\n",
      corner.x, corner.x + side, corner.y, corner.y + side, divisions_of(workload),
      workload.engine == "raster" ? "raster" : "triangles");
}

std::string scheme_of(const Workload& workload) {
  return workload.order == 0 ? fmt::format("scheme: {{method: {}}}\n", workload.engine)
                             : fmt::format("scheme: {{order: {}, precision: {}}}\n", workload.order,
                                           workload.single ? "single" : "double");
}

/// The error in depth, over the change in depth that the exact solution has made.
double dam_break_error(const Model& model, Engine& engine) {
  const RiemannSolution exact(reservoir, tailwater, model.physics.gravity);
  const std::vector<double> depths = engine.field(Field::depth);
  const double time = engine.progress().time;
  double error = 0;
  double change = 0;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    const double x = model.origin().x + model.centroid(cell).x - dam;
    const double depth = exact.at(x / time).depth;
    error += std::abs(depths[cell] - depth);
    change += std::abs(depth - (x < 0 ? reservoir : tailwater).depth);
  }
  return error / change;
}

/// The basin is round, so the water's centre of mass stays in its middle while it spreads.
double basin_error(const Model& model, Engine& engine) {
  const std::vector<double> depths = engine.field(Field::depth);
  const std::vector<double> velocities = engine.field(Field::velocity_x);
  double eastward = 0;
  double outward = 0;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    const double discharge = depths[cell] * velocities[cell];
    eastward += discharge;
    outward += model.origin().x + model.centroid(cell).x > dam ? discharge : -discharge;
  }
  return outward > 0 ? std::abs(eastward) / outward : HUGE_VAL;
}

/// Over the density, m5/s2, up to a constant.
double potential_energy(const Model& model, Engine& engine) {
  const std::vector<double> depths = engine.field(Field::depth);
  double sum = 0;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    sum += model.area(cell) * depths[cell] * (model.bed(cell) + depths[cell] / 2);
  }
  return model.physics.gravity * sum;
}

}  // namespace

std::vector<Workload> workloads_of(double cells) {
  std::vector<Workload> all;
  for (const char* engine : {"triangles", "raster"}) {
    for (const int order : {2, 1}) {
      for (const bool single : {false, true}) {
        all.push_back({"dam-break", engine, order, single, cells});
      }
    }
    all.push_back({"basin", engine, 2, false, cells});
    all.push_back({"still-water", engine, 2, false, cells});
    all.push_back({"still-water", engine, 2, true, cells});
    all.push_back({"nudged-lake", engine, 2, false, cells});
    all.push_back({"flood", engine, 2, false, cells});
  }
  for (const char* engine : {"roe-upwind", "mast", "catella"}) {
    all.push_back({"dam-break", engine, 0, false, cells});
  }
  return all;
}

Simulation simulation_of(const Workload& workload) {
  std::string text = scheme_of(workload);
  if (workload.study == "still-water" || workload.study == "nudged-lake") {
    // Huang, Zhang and Pei (2013), section 5.1.
    text += grid_of(workload, 1) +
            "bed: 'max(0, 0.25 - 4.8 * ((x - 0.5)^2 + (y - 0.5)^2))'\n"
            "time: {end: 60}\ninitial: {level: 0.2" +
            (workload.study == "still-water" ? "}" : ", velocity_x: '1e-9 * sin(9 * y)'}");
  } else if (workload.study == "flood") {
    // Water is let go on the floor of a suburb's valley, and runs down it between dry hillsides.
    text += grid_of(workload, 300, {382260, 6354280}) +
            fmt::format("bed: {{file: {}}}\n", terrain) +
            "initial: {depth: 'max(0, min(1, (28 - bed) / 2))'}\nfriction: {manning: 0.04}\ntime: "
            "{end: 60}";
  } else if (workload.study == "basin") {
    text += grid_of(workload, 1000) +
            "initial: {depth: '(x - 500)^2 + (y - 500)^2 < 200^2 ? 10 : 2'}\n"
            "friction: {manning: 0.03}\ntime: {end: 25}";
  } else {
    text += grid_of(workload, 1000) +
            fmt::format("initial: {{depth: 'x < {} ? {} : {}'}}\ntime: {{end: 45}}", dam,
                        reservoir.depth, tailwater.depth);
  }
  return read_case(Entry::parse(text, workload.study));
}

bool lacks_terrain(const Workload& workload) {
  return workload.study == "flood" && !is_there(default_data_folder() / terrain);
}

double watched_energy(const Workload& workload, const Model& model, Engine& engine) {
  if (workload.study == "flood") {
    return potential_energy(model, engine);
  }
  return workload.study == "nudged-lake" ? kinetic_energy(model, engine) : 0;
}

AnswerCheck check_answer(const Workload& workload, const Model& model, Engine& engine,
                         double first_energy) {
  if (workload.study == "nudged-lake") {
    return {"kinetic energy over that at the start", kinetic_energy(model, engine) / first_energy,
            1.01};
  }
  if (workload.study == "flood") {
    const double released = first_energy - potential_energy(model, engine);
    return {"kinetic energy over the potential energy released",
            released > 0 ? kinetic_energy(model, engine) / released : HUGE_VAL, 1.01};
  }
  if (workload.study == "still-water") {
    double fastest = 0;
    for (const double speed : engine.field(Field::max_speed)) {
      fastest = speed <= fastest ? fastest : speed;
    }
    return {"greatest speed, m/s", fastest, workload.single ? 1000 * FLT_EPSILON : 1e-12};
  }
  if (workload.study == "basin") {
    return {"net momentum over outward", basin_error(model, engine), 1e-9};
  }
  // The waves of a short run are a few cells wide, and a first-order scheme smears them by one.
  return {"error over change of depth", dam_break_error(model, engine), 0.3};
}

}  // namespace thalweg
