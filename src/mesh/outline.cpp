#include "mesh/outline.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

template <class Test>
std::vector<Side> outer_sides_where(const Mesh& mesh, const Test& test) {
  std::vector<Side> sides = outer_sides(mesh);
  std::erase_if(sides, [&](Side side) {
    return !test(mesh.node(side.cell, side.number), mesh.node(side.cell, side.number + 1));
  });
  return sides;
}

/// The length of the edge that the segment covers, if the two are close and roughly parallel.
double covered_length(Point edge_start, Point edge_end, Point from, Point to) {
  const double length = std::sqrt(dot(edge_end - edge_start, edge_end - edge_start));
  const Point along = (1 / length) * (edge_end - edge_start);
  const double first = dot(from - edge_start, along);
  const double last = dot(to - edge_start, along);
  const double low = std::max(std::min(first, last), 0.0);
  const double high = std::min(std::max(first, last), length);
  if (high <= low || std::abs(cross(along, to - from)) > 1.5 * std::abs(last - first)) {
    return 0;
  }
  const Point middle = from + ((0.5 * (low + high) - first) / (last - first)) * (to - from);
  return std::abs(cross(along, middle - edge_start)) <= 0.5 * length ? high - low : 0;
}

}  // namespace

std::vector<Side> outer_sides(const Mesh& mesh) {
  std::vector<Side> sides;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    for (int number = 0; number < mesh.corner_count(cell); ++number) {
      if (mesh.facing[cell][number] == none) {
        sides.push_back({cell, number});
      }
    }
  }
  return sides;
}

std::vector<std::string> side_names(const Mesh& mesh) {
  std::set<std::string> names{"west", "east", "south", "north"};
  for (const auto& entry : mesh.named_edges) {
    names.insert(entry.first);
  }
  return {names.begin(), names.end()};
}

std::vector<Side> sides_named(const Mesh& mesh, const std::string& name) {
  if (const auto named = mesh.named_edges.find(name); named != mesh.named_edges.end()) {
    const std::set<std::array<Index, 2>> edges(named->second.begin(), named->second.end());
    return outer_sides_where(mesh, [&](Index a, Index b) {
      return edges.contains({a, b}) || edges.contains({b, a});
    });
  }
  const Box box = bounds(mesh);
  const bool in_x = name == "west" || name == "east";
  const Point limit = name == "west" || name == "south" ? box.low : box.high;
  const auto gap = [&](Index node) {
    return std::abs(in_x ? mesh.nodes[node].x - limit.x : mesh.nodes[node].y - limit.y);
  };
  return outer_sides_where(mesh, [&](Index a, Index b) {
    const Point edge = mesh.nodes[b] - mesh.nodes[a];
    return std::max(gap(a), gap(b)) <= 0.01 * std::sqrt(dot(edge, edge));
  });
}

std::vector<Side> sides_along(const Mesh& mesh, std::span<const Point> line) {
  double line_length = 0;
  for (std::size_t end = 1; end < line.size(); ++end) {
    line_length += std::sqrt(dot(line[end] - line[end - 1], line[end] - line[end - 1]));
  }
  return outer_sides_where(mesh, [&](Index a, Index b) {
    double covered = 0;
    for (std::size_t end = 1; end < line.size(); ++end) {
      covered += covered_length(mesh.nodes[a], mesh.nodes[b], line[end - 1], line[end]);
    }
    const Point edge = mesh.nodes[b] - mesh.nodes[a];
    return covered > 0 && covered >= 0.4999 * std::min(std::sqrt(dot(edge, edge)), line_length);
  });
}

}  // namespace thalweg
