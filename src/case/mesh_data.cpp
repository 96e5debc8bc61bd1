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
  std::vector<std::string> names;
  for (const auto& [known, item] : items) {
    if (lower_case(known) == lower_case(name.text())) {
      return item;
    }
    names.push_back(known);
  }
  name.fail("the mesh file has no " + what + " " + excerpt(name.text()) +
            suggestion(name.text(), names));
}

template <class Visit>
void for_each_corner(const Mesh& mesh, const Visit& visit) {
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    for (int corner = 0; corner < mesh.corner_count(cell); ++corner) {
      visit(cell, mesh.node(cell, corner));
    }
  }
}

template <class Item>
void keep_items(std::vector<Item>& items, const std::vector<bool>& kept) {
  std::size_t count = 0;
  for (std::size_t item = 0; item < items.size(); ++item) {
    items[count] = items[item];
    count += kept[item] ? 1 : 0;
  }
  items.resize(count);
}

}  // namespace

std::vector<bool> in_materials(const Entry& entry, const Places& places) {
  std::vector<bool> within(places.count);
  for (const Entry& name : entry.is_list() ? entry.items() : std::vector<Entry>{entry}) {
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
  for_each_corner(*places.mesh, [&](Index cell, Index node) {
    const Index place = places.of_nodes ? node : cell;
    // A running mean, which leaves a constant as it is.
    means[place] +=
        (variable.values[places.of_nodes ? cell : node] - means[place]) / ++counts[place];
  });
  return means;
}

void keep_cells(const std::vector<bool>& kept, Mesh& mesh, MeshData& data) {
  keep_items(mesh.cells, kept);
  connect(mesh);
  std::vector<bool> used(mesh.nodes.size());
  for_each_corner(mesh, [&](Index, Index node) { used[node] = true; });
  drop_unused_nodes(mesh);
  for (auto& [name, variable] : data.variables) {
    keep_items(variable.values, variable.on_nodes ? used : kept);
  }
  std::vector<Index> numbers;
  numbers.reserve(kept.size());
  for (Index count = 0; const bool keep : kept) {
    numbers.push_back(keep ? count++ : none);
  }
  for (auto& [name, cells] : data.materials) {
    std::transform(cells.begin(), cells.end(), cells.begin(),
                   [&](Index cell) { return numbers[cell]; });
    std::erase(cells, none);
  }
}

}  // namespace thalweg
