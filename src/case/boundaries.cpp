#include <algorithm>
#include <map>

#include "case/sections.hpp"
#include "mesh/outline.hpp"

namespace thalweg {
namespace {

std::vector<Side> read_sides(const Entry& at, const Mesh& mesh) {
  std::vector<Side> sides;
  if (at.is_map()) {
    std::vector<Point> line = read_points(at.allow({"line"}).required("line"), 2);
    for (Point& point : line) {
      point = point - mesh.origin;
    }
    sides = sides_along(mesh, line);
  } else {
    const std::vector<std::string> names = side_names(mesh);
    if (std::find(names.begin(), names.end(), at.text()) == names.end()) {
      at.fail("unknown boundary " + excerpt(at.text()) + suggestion(at.text(), names));
    }
    sides = sides_named(mesh, at.text());
  }
  if (sides.empty()) {
    at.fail("no edge of the mesh's boundary lies there");
  }
  return sides;
}

}  // namespace

std::vector<Boundary> read_boundaries(const Entry& entry, const Mesh& mesh) {
  const std::vector<Entry> items = entry.items();
  std::vector<Boundary> boundaries;
  std::map<std::pair<Index, int>, std::size_t> owner;
  for (const Entry& item : items) {
    item.allow({"at", "type"});
    const auto type = item.required("type").choice<BoundaryType>(
        {{"wall", BoundaryType::wall}, {"free", BoundaryType::free}});
    for (const Side side : read_sides(item.required("at"), mesh)) {
      owner[{side.cell, side.number}] = boundaries.size();
    }
    boundaries.push_back({type, {}});
  }
  for (const auto& [side, number] : owner) {
    boundaries[number].sides.push_back({side.first, side.second});
  }
  for (std::size_t number = 0; number < items.size(); ++number) {
    if (boundaries[number].sides.empty()) {
      items[number].fail("later boundaries take all of its edges");
    }
  }
  return boundaries;
}

}  // namespace thalweg
