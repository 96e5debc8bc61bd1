#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "case/channel.hpp"
#include "case/region.hpp"
#include "case/sections.hpp"
#include "case/variables.hpp"
#include "formats/table.hpp"
#include "mesh/crossings.hpp"
#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

/// A gauge, and where it was given.
struct Given {
  std::string name;
  Point position;
  std::function<void(const std::string&)> fail;
};

void read_gauge_table(const Entry& entry, bool in_channel, std::vector<Given>& given) {
  std::vector<Headings> headings{{"name", "gauge", "id", "station"}, {"chainage", "x"}};
  if (!in_channel) {
    headings = {headings[0], {"x", "easting"}, {"y", "northing"}};
  }
  const auto table = std::make_shared<const Table>(entry.named_file(), headings);
  const auto x = table->numbers(table->expected(1), Quantity::length);
  const auto y = in_channel ? std::vector<double>(x.size())
                            : table->numbers(table->expected(2), Quantity::length);
  for (std::size_t row = 0; row < table->rows(); ++row) {
    given.push_back({table->text(row, table->expected(0)),
                     {x[row], y[row]},
                     [table, row](const std::string& cause) { table->fail(row, cause); }});
  }
}

/// Whether rain, an inflow or a discharge brings water to each cell.
std::vector<bool> fed_cells(const Model& model) {
  const std::vector<Index>& rain = model.rain.series_of_cell;
  std::vector<bool> fed(model.cell_count(), !model.rain.series.empty());
  std::transform(rain.begin(), rain.end(), fed.begin(),
                 [](Index series) { return series != none; });
  for (const Inflow& inflow : model.inflows) {
    for (const Index cell : inflow.cells) {
      fed[cell] = true;
    }
  }
  for (const Boundary& boundary : model.boundaries) {
    for (const Side side : boundary.sides) {
      fed[side.cell] = fed[side.cell] || boundary.type == BoundaryType::discharge;
    }
  }
  return fed;
}

/// Climbs from the gauge's cell to ever higher neighbours.
Index find_uphill_cell(const Mesh& mesh, const Gauge& gauge, const std::vector<bool>& fed) {
  for (Index cell = gauge.cell;;) {
    Index highest = cell;
    for (int side = 0; side < mesh.corner_count(cell); ++side) {
      const Index next = mesh.across({cell, side}).cell;
      highest = next != none && mesh.mean_bed(next) > mesh.mean_bed(highest) ? next : highest;
    }
    if (highest == cell) {
      return fed[cell] ? gauge.cell : none;
    }
    if (lowest_bed(mesh, highest) >= gauge.bed) {
      return highest;
    }
    cell = highest;
  }
}

/// A table, or a list of gauges and tables.
std::vector<Gauge> read_gauges(const Entry& entry, const Model& model) {
  std::vector<Given> given;
  for (const Entry& item : entry.one_or_more()) {
    const auto fail = [item](const std::string& cause) { item.fail(cause); };
    if (!item.is_map() || item["file"]) {
      read_gauge_table(item, model.channel.has_value(), given);
    } else if (model.channel) {
      const std::string key = item.allow({"name", "chainage", "x"}).one_of({"chainage", "x"});
      given.push_back({item.required("name").text(), {item[key].number(), 0}, fail});
    } else {
      item.allow({"name", "x", "y"});
      const Point position{item.required("x").number(), item.required("y").number()};
      given.push_back({item.required("name").text(), position, fail});
    }
  }

  std::vector<Point> points(given.size());
  std::transform(given.begin(), given.end(), points.begin(),
                 [&](const Given& one) { return one.position - model.origin(); });
  const std::vector<Index> cells = locate(model, points);
  const std::vector<bool> fed = model.raster ? std::vector<bool>() : fed_cells(model);
  std::vector<Gauge> gauges;
  std::set<std::string> names;
  while (gauges.size() < given.size()) {
    const Point point = points[gauges.size()];
    const Index cell = cells[gauges.size()];
    const Given& one = given[gauges.size()];
    const bool placed = entry.attempt([&] {
      if (one.name.empty() || !names.insert(one.name).second) {
        one.fail("each gauge needs a name of its own, and this is " + excerpt(one.name));
      }
      if (cell == none) {
        one.fail(fmt::format("gauge {} at {} is outside the domain", excerpt(one.name),
                             coordinates(one.position)));
      }
    });
    gauges.push_back({one.name, point, cell});
    if (!placed) {
      continue;
    }
    if (!model.raster) {
      gauges.back().bed = bed_at(model.mesh, cell, point);
    } else if (!model.raster->bed.empty()) {
      gauges.back().bed = model.bed(cell);
    }
    if (model.channel) {
      place_in_channel(*model.channel, one.position.x, gauges.back());
    } else if (!model.raster) {
      gauges.back().uphill = find_uphill_cell(model.mesh, gauges.back(), fed);
    }
  }
  return gauges;
}

std::vector<Transect> read_transects(const Entry& entry, const Model& model) {
  std::vector<Transect> transects;
  std::set<std::string> names;
  for (const Entry& item : entry.items()) {
    item.allow({"name", "line"});
    transects.push_back({item.required("name").text(),
                         find_crossings(model, read_line(item.required("line"), model))});
    if (!names.insert(transects.back().name).second) {
      item.fail("each line needs a name of its own");
    }
    if (transects.back().crossings.empty()) {
      item["line"].fail("this line does not pass between any cells");
    }
  }
  return transects;
}

std::vector<std::string> read_variables(const Entry& entry, const Model& model) {
  const std::vector<Variable> known = all_variables(model);
  std::vector<std::string> names;
  for (const Entry& item : entry.items()) {
    names.push_back(known[number_of(item, known)].name);
  }
  if (entry && names.empty()) {
    entry.expected("at least one variable");
  }
  return names;
}

double read_interval(const Entry& entry, double end_time) {
  constexpr double most_times = 1e8;
  if (end_time > most_times * entry.duration()) {
    entry.fail(fmt::format("this asks for more than {:.0f} times", most_times));
  }
  return entry.duration();
}

}  // namespace

void read_output(const Entry& entry, Simulation& simulation) {
  entry.allow({"every", "gauges", "gauge_every", "arrival_depth", "lines", "variables",
               "checkpoint_every", "report"});
  Model& model = simulation.model;
  if (const Entry gauges = entry["gauges"]) {
    entry.attempt([&] { model.gauges = read_gauges(gauges, model); });
  }
  entry.attempt([&] { model.transects = read_transects(entry["lines"], model); });
  entry.attempt([&] { simulation.variables = read_variables(entry["variables"], model); });
  simulation.report = !entry["report"] || entry["report"].flag();
  model.arrival_depth = entry["arrival_depth"].not_negative_or(model.arrival_depth);
  if (const Entry every = entry["every"]) {
    simulation.frame_interval = read_interval(every, simulation.end_time);
  }
  if (const Entry every = entry["checkpoint_every"]) {
    simulation.checkpoint_interval =
        lower_case(every.text()) == "never" ? HUGE_VAL : read_interval(every, simulation.end_time);
  }
  if (const Entry every = entry["gauge_every"]) {
    simulation.gauge_interval = read_interval(every, simulation.end_time);
  } else if (entry["every"] || (model.gauges.empty() && model.transects.empty())) {
    simulation.gauge_interval = simulation.frame_interval;
  } else {
    const double hundredth = simulation.end_time / 100;
    const double step = model.scheme.fixed_step.value_or(hundredth);
    simulation.gauge_interval = step * std::ceil(hundredth / step);
  }
}

}  // namespace thalweg
