#include <fmt/format.h>

#include <algorithm>

#include "case/sections.hpp"
#include "cli/commands.hpp"
#include "formats/mesh_file.hpp"
#include "formats/sections.hpp"
#include "formats/terrain_raster.hpp"
#include "formats/text.hpp"
#include "mesh/geometry.hpp"
#include "mesh/inspect.hpp"
#include "mesh/outline.hpp"
#include "output/json.hpp"
#include "thalweg/errors.hpp"
#include "verify/verify.hpp"

namespace thalweg {
namespace {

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
             {"boundary_names", names_in(mesh.named_edges)}};
  if (!mesh.bed.empty()) {
    const auto [lowest, highest] = std::minmax_element(mesh.bed.begin(), mesh.bed.end());
    facts["bed"] = {*lowest, *highest};
  }
  facts["remarks"] = inspect(mesh);
  return facts;
}

Json with_names(Json facts, const MeshData& data) {
  for (const auto& material : data.materials) {
    facts["materials"].push_back(material.first);
  }
  for (const auto& variable : data.variables) {
    facts["variables"].push_back(variable.first);
  }
  return facts;
}

/// By setting the engine up on the CPU, where memory that is not yet used costs nothing.
void add_memory(const Model& model, Json& facts) {
  try {
    facts["engine_megabytes"] = (make_engine(model, {"cpu"})->footprint().held + 999999) / 1000000;
  } catch (const std::runtime_error& error) {
    facts["remarks"].push_back(error.what());
  }
}

Json describe(const Raster& raster, const std::string& crs) {
  const auto [lowest, highest] = std::minmax_element(raster.bed.begin(), raster.bed.end());
  const Point far = raster.origin + extent_of(raster);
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
  const std::string extension = extension_of(file);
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
      const MeshFile file = read_mesh_and_data(arguments.file);
      return with_names(describe(file.mesh), file.data);
    }
    const Terrain terrain = read_terrain_raster(arguments.file, std::nullopt);
    return describe(terrain.raster, terrain.crs);
  }
  const Entry root = Entry::load(arguments.file, {arguments.overrides, arguments.data});
  const Simulation simulation = read_case(root);
  const Model& model = simulation.model;
  Json facts = with_names(describe(model), root.context().mesh_data);
  for (const std::string& remark : root.context().remarks) {
    facts["remarks"].push_back(remark);
  }
  add_memory(model, facts);
  facts["gauges"] = model.gauges.size();
  facts["end_time"] = simulation.end_time;
  facts["checks"] = count_checks(arguments.file, {arguments.overrides, arguments.data});
  return facts;
}

}  // namespace

int check_command(const Arguments& arguments) {
  Json facts = describe(arguments);
  const Json remarks = facts.value("remarks", Json::array());
  facts.erase("remarks");
  if (arguments.json) {
    facts["remarks"] = remarks;
    fmt::print("{}\n", json_text(facts, 2));
    return done;
  }
  fmt::print("{} is valid\n", arguments.file);
  for (const auto& fact : facts.items()) {
    fmt::print("  {:<18}{}\n", fact.key(), fact.value().empty() ? "none" : json_text(fact.value()));
  }
  for (const Json& remark : remarks) {
    fmt::print("note: {}\n", remark.get<std::string>());
  }
  return done;
}

}  // namespace thalweg
