#include <fmt/format.h>

#include <cmath>

#include "cli/commands.hpp"
#include "formats/mesh_file.hpp"
#include "formats/terrain_raster.hpp"
#include "mesh/geometry.hpp"
#include "output/json.hpp"

namespace thalweg {
namespace {

/// JSON's strings are YAML's too.
std::string yaml_string(const std::string& text) { return json_text(text); }

template <class Item>
std::string listing(const char* heading, const std::map<std::string, Item>& items) {
  std::string names;
  for (const auto& item : items) {
    names += (names.empty() ? "" : ", ") + yaml_string(item.first);
  }
  return names.empty() ? "" : fmt::format("# {}: {}\n", heading, names);
}

}  // namespace

int init_command(const Arguments& arguments) {
  const std::filesystem::path file = std::filesystem::absolute(arguments.file).lexically_normal();
  Model model;
  MeshData data;
  if (is_mesh_file(file)) {
    MeshFile whole = read_mesh_and_data(arguments.file);
    model.mesh = std::move(whole.mesh);
    data = std::move(whole.data);
  } else {
    model.raster = read_terrain_raster(arguments.file, std::nullopt).raster;
  }
  const Box box = bounds(model);
  const double extent = std::max(box.size().x, box.size().y);
  const double end = 10 * std::ceil(std::min(extent, 600.0) / 10);  // To cross it at 1 m/s.
  const Index central = locate(model, std::vector{0.5 * (box.low + box.high)}).front();
  const Point middle =
      model.origin() + model.centroid(central != none ? central : model.cell_count() / 2);
  fmt::print(
      R"(# A storm on {cells} cells. Units are SI, but rain is in mm/h.
# Try it with `thalweg check` and `thalweg run`, and then make it your own.
title: {title}
mesh: {{{kind}: {file}}}
{bed}
friction: {{manning: 0.03}}
{materials}{variables}
# The ground starts dry. For a lake or a reservoir:
# initial: {{level: [{{value: 10, where: "x < {x:.9g}"}}]}}

rain: [[0, 50], [{half}, 0]]   # each rate holds until the next time
# inflows: [{{at: {{circle: [{x:.9g}, {y:.9g}, {radius:.3g}]}}, discharge: {{file: hydrograph.csv}}}}]

# Edges are walls unless they are listed. Other types are discharge, level, wave, normal and rating.
# The outline is the outer edge; holes in the domain keep their walls.
{boundaries}boundaries:
  - {{at: outline, type: free}}

time: {{end: {end}}}   # or with a unit, as in 36 h
output:
  every: {every}
  gauges: [{{name: middle, x: {x}, y: {y}}}]
)",
      fmt::arg("cells", model.cell_count()), fmt::arg("title", yaml_string(file.stem())),
      fmt::arg("kind", model.raster ? "raster" : "file"), fmt::arg("file", yaml_string(file)),
      fmt::arg("bed",
               model.raster || !model.mesh.bed.empty()
                   ? ""
                   : "bed: 0   # the file has none; {file: dem.tif} takes it from a raster\n"),
      fmt::arg("materials", listing("For regions, as {material: NAME}", data.materials)),
      fmt::arg("variables", listing("For fields, as {from_mesh: NAME}", data.variables)),
      fmt::arg("boundaries", listing("The file's own names, for `at`", model.mesh.named_edges)),
      fmt::arg("x", middle.x), fmt::arg("y", middle.y), fmt::arg("radius", extent / 50),
      fmt::arg("half", end / 2), fmt::arg("end", end), fmt::arg("every", end / 10));
  return done;
}

}  // namespace thalweg
