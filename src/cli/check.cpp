#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "formats/mesh_file.hpp"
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
             {"boundary_edges", outer_sides(mesh).size()},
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

Json describe(const Arguments& arguments) {
  if (is_mesh_file(arguments.file)) {
    if (!arguments.overrides.empty() || !arguments.data.empty()) {
      throw InputError("--set and --data apply to a case, and this is a mesh");
    }
    return describe(read_mesh_file(arguments.file));
  }
  const Simulation simulation = read_case(arguments.file, {arguments.overrides, arguments.data});
  Json facts = describe(simulation.model.mesh);
  facts["gauges"] = simulation.model.gauges.size();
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
