#include "case/region.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "case/field.hpp"
#include "case/mesh_data.hpp"
#include "formats/table.hpp"
#include "mesh/polygons.hpp"

namespace thalweg {
namespace {

std::vector<Point> points_in_table(const std::filesystem::path& file) {
  const Table table(file, {{"x", "easting"}, {"y", "northing"}});
  const auto x = table.numbers(table.expected(0), Quantity::length);
  const auto y = table.numbers(table.expected(1), Quantity::length);
  std::vector<Point> points(table.rows());
  std::transform(x.begin(), x.end(), y.begin(), points.begin(), [](double east, double north) {
    return Point{east, north};
  });
  return points;
}

std::vector<Point> at_least(std::size_t least, std::vector<Point> points, const Entry& entry) {
  if (points.size() < least) {
    entry.fail(fmt::format("expected at least {} points, found {}", least, points.size()));
  }
  return points;
}

/// Points, or one or more names of files, which may be patterns.
std::vector<Polygon> read_polygons(const Entry& entry, const std::string& crs) {
  const std::vector<Entry> names = entry.one_or_more();
  if (names.empty() || names.front().is_list()) {
    return {{read_points(entry, 3)}};
  }
  static const std::set<std::string> tables{".csv", ".tsv", ".txt", ".dat", ".xy"};
  std::vector<Polygon> polygons;
  for (const Entry& name : names) {
    for (const std::filesystem::path& file :
         (name.is_map() ? name.allow({"file"}).required("file") : name).files()) {
      if (tables.contains(extension_of(file))) {
        polygons.push_back({at_least(3, points_in_table(file), name)});
      } else {
        const std::vector<Polygon> more =
            name.blame([&] { return gis().read_polygons(file, crs); });
        polygons.insert(polygons.end(), more.begin(), more.end());
      }
    }
  }
  return polygons;
}

}  // namespace

std::vector<bool> read_region(const Entry& entry, const Places& places, bool warn_if_empty) {
  if (!entry) {
    return std::vector<bool>(places.count, true);
  }
  const std::vector<std::string> kinds{"polygon", "circle", "material"};
  std::vector<bool> within(places.count);
  if (!entry.is_map()) {
    evaluate_expression(entry, places, std::vector<bool>(within.size(), true), 0,
                        [&](std::size_t place, double value) { within[place] = value != 0; });
  } else if (const std::string kind = entry.allow(kinds).one_of(kinds); kind == "material") {
    within = in_materials(entry["material"], places);
  } else if (kind == "circle") {
    const auto parts = entry["circle"].items(3);
    const Point centre{parts[0].number(), parts[1].number()};
    const double radius = parts[2].positive();
    places.for_each([&](std::size_t place, Point point) {
      within[place] = dot(point - centre, point - centre) <= radius * radius;
    });
  } else {
    const PolygonSet polygons(read_polygons(entry["polygon"], places.crs));
    places.for_each(
        [&](std::size_t place, Point point) { within[place] = polygons.contains(point); });
  }
  if (warn_if_empty &&
      !entry.anywhere(std::find(within.begin(), within.end(), true) != within.end())) {
    entry.warn("nothing of the domain lies in this region");
  }
  return within;
}

std::vector<Index> cells_in_region(const Entry& entry, const Places& cells) {
  const std::vector<bool> within = read_region(entry, cells, false);
  std::vector<Index> chosen;
  for (Index cell = 0; cell < std::ssize(within); ++cell) {
    if (within[cell]) {
      chosen.push_back(cell);
    }
  }
  return chosen;
}

std::vector<Point> read_points(const Entry& entry, std::size_t least) {
  if (!entry.is_list()) {
    return at_least(least, points_in_table(entry.named_file()), entry);
  }
  std::vector<Point> points;
  for (const Entry& item : entry.items()) {
    points.push_back(item.point());
  }
  return at_least(least, points, entry);
}

std::vector<Point> read_line(const Entry& entry, const Model& model) {
  std::vector<Point> line = read_points(entry, 2);
  for (Point& point : line) {
    point = point - model.origin();
  }
  return line;
}

}  // namespace thalweg
