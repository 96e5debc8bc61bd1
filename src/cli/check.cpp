#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "formats/mesh_file.hpp"
#include "formats/sections.hpp"
#include "formats/terrain_raster.hpp"
#include "formats/text.hpp"
#include "mesh/geometry.hpp"
#include "mesh/outline.hpp"
#include "thalweg/errors.hpp"
#include "verify/verify.hpp"

namespace thalweg {
namespace {

using Json = nlohmann::ordered_json;

Json describe(const Mesh& mesh) {
  Index triangles = 0;
  double area = 0;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    triangles += mesh.corner_count(cell) == 3 ? 1 : 0;
    area += mesh.area(cell);
  }
  const Box box = bounds(mesh);
  Json facts{{"cells", mesh.cell_count()},
             {"nodes", mesh.nodes.size()},
             {"triangles", triangles},
             {"quadrilaterals", mesh.cell_count() - triangles},
             {"boundary_edges", Outline(mesh).size()},
             {"area", area},
             {"x", {mesh.origin.x + box.low.x, mesh.origin.x + box.high.x}},
             {"y", {mesh.origin.y + box.low.y, mesh.origin.y + box.high.y}},
             {"bed", nullptr},
             {"boundary_names", Json::array()}};
  if (!mesh.bed.empty()) {
    const auto [lowest, highest] = std::minmax_element(mesh.bed.begin(), mesh.bed.end());
    facts["bed"] = {*lowest, *highest};
  }
  for (const auto& named : mesh.named_edges) {
    facts["boundary_names"].push_back(named.first);
  }
  return facts;
}

Json describe(const Raster& raster, const std::string& crs) {
  const auto [lowest, highest] = std::minmax_element(raster.bed.begin(), raster.bed.end());
  const Point far =
      raster.origin + Point{raster.columns * raster.cell_size.x, raster.rows * raster.cell_size.y};
  const std::size_t name = crs.find('"') + 1;
  return {{"cells", raster.cell_count()},
          {"columns", raster.columns},
          {"rows", raster.rows},
          {"cell_size", {raster.cell_size.x, raster.cell_size.y}},
          {"x", {raster.origin.x, far.x}},
          {"y", {raster.origin.y, far.y}},
          {"bed", {*lowest, *highest}},
          {"crs", crs.empty() ? Json() : Json(crs.substr(name, crs.find('"', name) - name))}};
}

Json describe(const Channel& channel) {
  const auto [lowest, highest] =
      std::minmax_element(channel.faces.begin(), channel.faces.end(),
                          [](const auto& a, const auto& b) { return a.bed < b.bed; });
  return {{"cells", channel.cell_count()},
          {"sections", channel.sections.size()},
          {"chainage", {channel.faces.front().chainage, channel.faces.back().chainage}},
          {"bed", {lowest->bed, highest->bed}}};
}

Json describe(const Model& model) {
  if (model.channel) {
    return describe(*model.channel);
  }
  return model.raster ? describe(*model.raster, model.crs) : describe(model.mesh);
}

bool is_raster_file(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  return extension != ".yaml" && extension != ".yml" && std::filesystem::exists(file) &&
         gis().is_raster(file);
}

Json describe(const Arguments& arguments) {
  const bool mesh = is_mesh_file(arguments.file);
  const bool sections = is_sections_file(arguments.file);
  if (mesh || sections || is_raster_file(arguments.file)) {
    if (!arguments.overrides.empty() || !arguments.data.empty()) {
      throw InputError("--set and --data apply to a case, and this is none");
    }
    if (sections) {
      Channel channel;
      channel.sections = read_sections(arguments.file);
      divide(channel);
      return describe(channel);
    }
    if (mesh) {
      return describe(read_mesh_file(arguments.file));
    }
    const Terrain terrain = read_terrain_raster(arguments.file, std::nullopt);
    return describe(terrain.raster, terrain.crs);
  }
  const Simulation simulation = read_case(arguments.file, {arguments.overrides, arguments.data});
  const Model& model = simulation.model;
  Json facts = describe(model);
  facts["gauges"] = model.gauges.size();
  facts["end_time"] = simulation.end_time;
  facts["checks"] = count_checks(arguments.file, {arguments.overrides, arguments.data});
  return facts;
}

}  // namespace

int check_command(const Arguments& arguments) {
  const Json facts = describe(arguments);
  const auto text = [](const Json& value, int indent) {
    return value.dump(indent, ' ', false, Json::error_handler_t::replace);
  };
  if (arguments.json) {
    fmt::print("{}\n", text(facts, 2));
    return done;
  }
  fmt::print("{} is valid\n", arguments.file);
  for (const auto& fact : facts.items()) {
    fmt::print("  {:<16}{}\n", fact.key(), fact.value().empty() ? "none" : text(fact.value(), -1));
  }
  return done;
}

}  // namespace thalweg
