#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "case/region.hpp"
#include "case/sections.hpp"
#include "case/series.hpp"
#include "core/boundary_kinds.hpp"
#include "mesh/geometry.hpp"
#include "mesh/outline.hpp"

namespace thalweg {
namespace {

bool is_outline(const Entry& at, const Model& model) {
  return !at.is_map() && at.text() == "outline" && !model.mesh.named_edges.contains("outline");
}

/// What `mesh.exclude` cuts out of the rim may be a building, or the sea.
void warn_of_open_cuts(const Entry& at, const Model& model, const Boundary& boundary) {
  const auto& before = at.context().sides_before_exclusion;
  if (!before || at.context().rules == 1 || boundary.type == BoundaryType::wall ||
      !is_outline(at, model)) {
    return;
  }
  std::vector<Side> cut = boundary.sides;
  std::erase_if(cut, [&](Side side) { return before->contains({side.cell, side.number}); });
  if (!cut.empty()) {
    const Point place = model.origin() + model.centroid(cut.front().cell);
    at.warn(fmt::format(
        "mesh.exclude cuts a hole into the outline, and {} of its edges are open, the first near "
        "{}. Give them a boundary of their own, such as a wall, by a polygon",
        cut.size(), coordinates(place)));
  }
}

std::vector<Side> read_sides(const Entry& at, const Model& model, const Outline& outline) {
  if (model.channel) {
    const Side upstream{0, Channel::upstream_side};
    const Side downstream{model.cell_count() - 1, Channel::downstream_side};
    return {at.choice<Side>({{"upstream", upstream},
                             {"downstream", downstream},
                             {"west", upstream},
                             {"east", downstream}})};
  }
  std::vector<Side> sides;
  if (at["line"]) {
    sides = outline.along(read_line(at.allow({"line"})["line"], model));
  } else if (at.is_map()) {
    const std::vector<bool> within = read_region(at.allow({"line", "polygon", "circle"}),
                                                 listed_places(model, outline.midpoints()), false);
    sides = outline.all();
    std::size_t number = 0;
    std::erase_if(sides, [&](Side) { return !within[number++]; });
  } else {
    const std::vector<std::string> names = outline.names();
    if (std::find(names.begin(), names.end(), at.text()) == names.end()) {
      at.fail("unknown boundary " + excerpt(at.text()) + suggestion(at.text(), names));
    }
    sides = outline.named(at.text());
    if (is_outline(at, model) && at.context().rules == 1 && sides.size() < outline.size()) {
      at.warn("this takes in the edges of holes, as it did when the run was started");
      sides = outline.all();
    }
  }
  if (sides.empty()) {
    at.fail("no edge of the mesh's boundary lies there");
  }
  return sides;
}

BoundaryType read_type(const Entry& entry) {
  entry.allow({"at", "type", "name", "value", "depth", "slope", "concentrations", "sediment"});
  std::vector<std::pair<std::string, BoundaryType>> types;
  for (std::size_t number = 0; number < boundary_kinds.size(); ++number) {
    if (boundary_kinds[number].given != Given::link) {
      types.emplace_back(boundary_kinds[number].name, static_cast<BoundaryType>(number));
    }
  }
  return entry.required("type").choice<BoundaryType>(types);
}

/// All but its type and its sides.
void read_condition(const Entry& entry, const Model& model, double end_time, Boundary& boundary) {
  const Given given = given_to(boundary);
  boundary.name = read_name(entry);
  std::set<std::string> used{"at", "type", "name"};
  const auto take = [&](const std::string& key) { return entry.required(*used.insert(key).first); };
  if (given == Given::discharge) {
    boundary.value = read_series(take("value"), Quantity::discharge, end_time);
    if (entry["depth"]) {
      boundary.depth = read_series(take("depth"), Quantity::length, end_time);
    }
    if (entry["sediment"]) {
      boundary.sediment = read_series(take("sediment"), Quantity::discharge, end_time);
      require_not_negative(boundary.sediment, entry["sediment"]);
      if (!model.sediment) {
        entry["sediment"].fail("the case has no 'sediment'");
      }
    }
  } else if (given == Given::level) {
    boundary.value = read_series(take("value"), Quantity::length, end_time);
  } else if (given == Given::rating) {
    boundary.value = read_rating(take("value"));
  } else if (given == Given::slope) {
    boundary.slope = take("slope").positive();
    if (model.friction.law == FrictionLaw::frictionless) {
      entry["type"].fail("there is no uniform flow without friction");
    }
  }
  require_not_negative(boundary.depth, entry["depth"]);
  const bool admits_water = is_forced(boundary) || boundary.type == BoundaryType::free;
  if (admits_water && entry["concentrations"]) {
    boundary.concentrations = read_concentrations(take("concentrations"), model, end_time);
  }
  for (const std::string& key : entry.keys()) {
    if (!used.contains(key)) {
      entry[key].fail("this has no meaning for a boundary of type " + entry["type"].text());
    }
  }
}

}  // namespace

std::string read_name(const Entry& entry) {
  std::string name = entry["name"] ? entry["name"].text() : "";
  if (entry["name"] && (name.empty() || !entry.context().names.insert(name).second)) {
    entry["name"].fail("each boundary, inflow and rain needs a name of its own");
  }
  return name;
}

std::vector<Boundary> locate_boundaries(const Entry& entry, const Model& model) {
  const std::vector<Entry> items = entry.items();
  if (items.empty()) {
    return {};
  }
  const Outline outline = Outline::of(model);
  std::vector<Boundary> boundaries;
  std::map<std::pair<Index, int>, std::size_t> owner;
  std::vector<bool> located;
  for (const Entry& item : items) {
    Boundary& boundary = boundaries.emplace_back();
    located.push_back(item.attempt([&] {
      boundary.type = read_type(item);
      for (const Side side : read_sides(item.required("at"), model, outline)) {
        owner[{side.cell, side.number}] = located.size();
      }
    }));
  }
  for (const auto& [side, number] : owner) {
    boundaries[number].sides.push_back({side.first, side.second});
  }
  for (std::size_t number = 0; number < items.size(); ++number) {
    if (located[number] && boundaries[number].sides.empty()) {
      entry.attempt([&] { items[number].fail("later boundaries take all of its edges"); });
    } else if (located[number]) {
      warn_of_open_cuts(items[number]["at"], model, boundaries[number]);
    }
  }
  return boundaries;
}

void read_conditions(const Entry& entry, double end_time, Model& model) {
  const std::vector<Entry> items = entry.items();
  for (std::size_t number = 0; number < model.boundaries.size(); ++number) {
    entry.attempt([&] {
      model.boundaries[number].type = read_type(items[number]);
      read_condition(items[number], model, end_time, model.boundaries[number]);
    });
  }
}

}  // namespace thalweg
