#include "case/mesh_data.hpp"

#include <algorithm>

#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

/// In any letter case, unless two names differ in that alone.
template <class Item>
const Item& named_in(const std::map<std::string, Item>& items, const Entry& name,
                     const Places& places, const char* kind) {
  const std::string what = kind;
  if (items.empty() || places.mesh == nullptr) {
    name.fail("there is no mesh file with " + what + "s to take this from");
  }
  if (items.contains(name.text())) {
    return items.at(name.text());
  }
  for (const auto& [known, item] : items) {
    if (lower_case(known) == lower_case(name.text())) {
      return item;
    }
  }
  name.fail("the mesh file has no " + what + " " + excerpt(name.text()) +
            suggestion(name.text(), names_in(items)));
}

}  // namespace

std::vector<bool> in_materials(const Entry& entry, const Places& places) {
  std::vector<bool> within(places.count);
  for (const Entry& name : entry.one_or_more()) {
    for (const Index cell :
         named_in(entry.context().mesh_data.materials, name, places, "material")) {
      for (int corner = 0; corner < 4; ++corner) {
        within[places.of_nodes ? places.mesh->node(cell, corner) : cell] = true;
      }
    }
  }
  return within;
}

std::vector<double> mesh_variable(const Entry& entry, const Places& places) {
  const MeshData::Variable& variable =
      named_in(entry.context().mesh_data.variables, entry, places, "variable");
  if (variable.on_nodes == places.of_nodes) {
    return variable.values;
  }
  std::vector<double> means(places.count);
  std::vector<int> counts(places.count);
  for_each_side(*places.mesh, [&](Index cell, int corner) {
    const Index node = places.mesh->node(cell, corner);
    const Index place = places.of_nodes ? node : cell;
    // A running mean, which leaves a constant as it is.
    means[place] +=
        (variable.values[places.of_nodes ? cell : node] - means[place]) / ++counts[place];
  });
  return means;
}

void keep_cells(const std::vector<bool>& kept, Mesh& mesh, MeshData& data) {
  const std::vector<Index> numbers = keep_items(mesh.cells, kept);
  connect(mesh);
  const std::vector<bool> used = drop_unused_nodes(mesh);
  for (auto& [name, variable] : data.variables) {
    keep_items(variable.values, variable.on_nodes ? used : kept);
  }
  for (auto& [name, cells] : data.materials) {
    std::transform(cells.begin(), cells.end(), cells.begin(),
                   [&](Index cell) { return numbers[cell]; });
    std::erase(cells, none);
  }
}

}  // namespace thalweg
