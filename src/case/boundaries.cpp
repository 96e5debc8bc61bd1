#include <algorithm>
#include <map>
#include <set>

#include "case/sections.hpp"
#include "case/series.hpp"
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

std::vector<Series> read_concentrations(const Entry& entry, const Model& model, double end_time) {
  std::vector<std::string> names;
  std::vector<Series> concentrations;
  for (const Scalar& scalar : model.scalars) {
    names.push_back(scalar.name);
    const Entry given = entry[scalar.name];
    concentrations.push_back(given ? read_series(given, Quantity::plain, end_time) : Series{});
  }
  if (entry && names.empty()) {
    entry.fail("the case has no scalars");
  }
  entry.allow(names);
  return concentrations;
}

/// All but its sides.
Boundary read_condition(const Entry& entry, const Model& model, double end_time) {
  using Type = BoundaryType;
  entry.allow({"at", "type", "value", "depth", "slope", "concentrations"});
  Boundary boundary;
  boundary.type = entry.required("type").choice<Type>({{"wall", Type::wall},
                                                       {"free", Type::free},
                                                       {"discharge", Type::discharge},
                                                       {"level", Type::level},
                                                       {"wave", Type::wave},
                                                       {"normal", Type::normal},
                                                       {"rating", Type::rating}});
  std::set<std::string> used{"at", "type"};
  const auto take = [&](const std::string& key) { return entry.required(*used.insert(key).first); };
  if (boundary.type == Type::discharge) {
    boundary.value = read_series(take("value"), Quantity::discharge, end_time);
    if (entry["depth"]) {
      boundary.depth = read_series(take("depth"), Quantity::length, end_time);
    }
  } else if (boundary.type == Type::level || boundary.type == Type::wave) {
    boundary.value = read_series(take("value"), Quantity::length, end_time);
  } else if (boundary.type == Type::rating) {
    boundary.value = read_rating(take("value"));
  } else if (boundary.type == Type::normal) {
    boundary.slope = take("slope").positive();
    if (model.friction.law == FrictionLaw::frictionless) {
      entry["type"].fail("there is no uniform flow without friction");
    }
  }
  if (std::any_of(boundary.depth.knots.begin(), boundary.depth.knots.end(),
                  [](Series::Knot knot) { return knot.value < 0; })) {
    entry["depth"].fail("may not be negative");
  }
  const bool admits_water =
      boundary.type != Type::wall && boundary.type != Type::normal && boundary.type != Type::rating;
  if (admits_water && entry["concentrations"]) {
    boundary.concentrations = read_concentrations(take("concentrations"), model, end_time);
  }
  for (const std::string& key : entry.keys()) {
    if (!used.contains(key)) {
      entry[key].fail("this has no meaning for a boundary of type " + entry["type"].text());
    }
  }
  return boundary;
}

}  // namespace

std::vector<Boundary> read_boundaries(const Entry& entry, const Model& model, double end_time) {
  const std::vector<Entry> items = entry.items();
  std::vector<Boundary> boundaries;
  std::map<std::pair<Index, int>, std::size_t> owner;
  for (const Entry& item : items) {
    Boundary boundary = read_condition(item, model, end_time);
    for (const Side side : read_sides(item.required("at"), model.mesh)) {
      owner[{side.cell, side.number}] = boundaries.size();
    }
    boundaries.push_back(std::move(boundary));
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
