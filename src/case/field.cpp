#include "case/field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/expression.hpp"
#include "formats/table.hpp"
#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

/// Calls `use(place, value)` for the chosen places.
template <class Use>
void evaluate(const Entry& entry, const Places& places, const std::vector<bool>& chosen,
              double bed_shift, const Use& use) {
  const bool has_bed = !places.bed.empty();
  Expression expression(entry, has_bed ? std::vector<std::string>{"x", "y", "bed"}
                                       : std::vector<std::string>{"x", "y"});
  for (std::size_t place = 0; place < chosen.size(); ++place) {
    if (chosen[place]) {
      const Point point = places.points[place];
      use(place, expression({point.x, point.y, has_bed ? places.bed[place] + bed_shift : 0}));
    }
  }
}

void apply(const Entry& field, const Places& places, const std::vector<bool>& chosen,
           double bed_shift, std::vector<double>& values) {
  if (!field.is_list()) {
    evaluate(field, places, chosen, bed_shift,
             [&](std::size_t place, double value) { values[place] = value; });
    return;
  }
  for (const Entry& layer : field.items()) {
    const std::string kind = layer.allow({"value", "add", "where"}).one_of({"value", "add"});
    std::vector<bool> within = chosen;
    if (const Entry where = layer["where"]) {
      const std::vector<bool> region = read_region(where, places);
      std::transform(within.begin(), within.end(), region.begin(), within.begin(),
                     std::logical_and<>());
    }
    if (kind == "value") {
      apply(layer["value"], places, within, bed_shift, values);
    } else {
      std::vector<double> added(values.size());
      apply(layer["add"], places, within, bed_shift, added);
      std::transform(values.begin(), values.end(), added.begin(), values.begin(), std::plus<>());
    }
  }
}

}  // namespace

Places node_places(const Mesh& mesh) {
  Places places{mesh.nodes, mesh.bed};
  for (Point& point : places.points) {
    point = mesh.origin + point;
  }
  return places;
}

Places cell_places(const Mesh& mesh) {
  Places places{std::vector<Point>(mesh.cells.size()), std::vector<double>(mesh.cells.size())};
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    places.points[cell] = mesh.origin + mesh.centroid(cell);
    places.bed[cell] = mesh.mean_bed(cell);
  }
  return places;
}

std::vector<bool> read_region(const Entry& entry, const Places& places) {
  std::vector<bool> within(places.points.size());
  const auto select = [&](const auto& test) {
    std::transform(places.points.begin(), places.points.end(), within.begin(), test);
  };
  if (!entry.is_map()) {
    evaluate(entry, places, std::vector<bool>(within.size(), true), 0,
             [&](std::size_t place, double value) { within[place] = value != 0; });
  } else if (entry.allow({"polygon", "circle"}).one_of({"polygon", "circle"}) == "circle") {
    const auto parts = entry["circle"].items(3);
    const Point centre{parts[0].number(), parts[1].number()};
    const double radius = parts[2].positive();
    select([&](Point point) { return dot(point - centre, point - centre) <= radius * radius; });
  } else {
    const std::vector<Point> ring = read_points(entry["polygon"], 3);
    select([&](Point point) { return inside(ring, point); });
  }
  return within;
}

std::vector<double> read_field(const Entry& entry, const Places& places, std::vector<double> below,
                               double bed_shift) {
  apply(entry, places, std::vector<bool>(below.size(), true), bed_shift, below);
  return below;
}

std::vector<double> read_optional_field(const Entry& entry, const Places& places) {
  return entry ? read_field(entry, places, std::vector<double>(places.points.size()))
               : std::vector<double>();
}

std::vector<double> read_amounts(const Entry& entry, const Places& places) {
  std::vector<double> values = read_optional_field(entry, places);
  const auto least = std::min_element(values.begin(), values.end());
  if (*least < 0) {
    const Point point = places.points[least - values.begin()];
    entry.fail(fmt::format("may not be negative, but is {:.6g} at ({:.9g}, {:.9g})", *least,
                           point.x, point.y));
  }
  return values;
}

std::vector<Point> read_points(const Entry& entry, std::size_t least) {
  std::vector<Point> points;
  if (entry.is_list()) {
    for (const Entry& item : entry.items()) {
      points.push_back(item.point());
    }
  } else {
    const Table table(entry.named_file(), {{"x", "easting"}, {"y", "northing"}});
    const auto x = table.numbers(table.expected(0), Quantity::length);
    const auto y = table.numbers(table.expected(1), Quantity::length);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      points.push_back({x[row], y[row]});
    }
  }
  if (points.size() < least) {
    entry.fail(fmt::format("expected at least {} points, found {}", least, points.size()));
  }
  return points;
}

}  // namespace thalweg
