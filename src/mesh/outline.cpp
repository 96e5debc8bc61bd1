#include "mesh/outline.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

/// The length of the edge that the segment covers, if the two are close and roughly parallel.
double covered_length(Point edge_start, Point edge_end, Point from, Point to) {
  const double length = magnitude(edge_end - edge_start);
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

BoundaryEdge boundary_edge_of(const Mesh& mesh, Side side) {
  const Index from = mesh.node(side.cell, side.number);
  const Index to = mesh.node(side.cell, side.number + 1);
  return {side, mesh.nodes[from], mesh.nodes[to], from, to};
}

BoundaryEdge boundary_edge_of(const Raster& raster, Side side) {
  const Raster::Position cell = raster.position(side.cell);
  const auto corner = [&](int which) {
    return Raster::Position{cell.column + (which == 1 || which == 2 ? 1 : 0),
                            cell.row + (which == 2 || which == 3 ? 1 : 0)};
  };
  const auto point = [&](Raster::Position at) {
    return Point{at.column * raster.cell_size.x, at.row * raster.cell_size.y};
  };
  const auto node = [&](Raster::Position at) {
    return at.row * (std::int64_t{raster.columns} + 1) + at.column;
  };
  const Raster::Position from = corner(side.number);
  const Raster::Position to = corner(side.number + 1);
  return {side, point(from), point(to), node(from), node(to)};
}

Outline::Outline(const Mesh& mesh) : mesh_(&mesh) {
  for_each_side(mesh, [&](Index cell, int number) {
    if (mesh.facing[cell][number] == none) {
      edges_.push_back(boundary_edge_of(mesh, {cell, number}));
    }
  });
}

Outline::Outline(const Raster& raster) {
  for (const Raster::Run& run : raster.runs) {
    const auto add = [&](Index offset, int number) {
      edges_.push_back(boundary_edge_of(raster, {run.first_cell + offset, number}));
    };
    add(0, 3);
    add(run.count - 1, 1);
    for (const int number : {0, 2}) {
      for (Index offset = 0; offset < run.count;) {
        const Index other =
            raster.cell_at(Raster::Position{run.column + offset, run.row}.beyond(number));
        if (other == none) {
          add(offset++, number);
        } else {
          offset += raster.run_of(other).first_cell + raster.run_of(other).count - other;
        }
      }
    }
  }
}

std::vector<Side> Outline::where(const std::function<bool(const Edge&)>& test) const {
  std::vector<Side> sides;
  for (const Edge& edge : edges_) {
    if (test(edge)) {
      sides.push_back(edge.side);
    }
  }
  return sides;
}

std::vector<std::string> Outline::names() const {
  std::set<std::string> names{"west", "east", "south", "north", "outline"};
  if (mesh_ != nullptr) {
    for (const auto& entry : mesh_->named_edges) {
      names.insert(entry.first);
    }
  }
  return {names.begin(), names.end()};
}

std::vector<Side> Outline::named(const std::string& name) const {
  if (mesh_ != nullptr && mesh_->named_edges.contains(name)) {
    const auto& listed = mesh_->named_edges.at(name);
    const std::set<std::array<Index, 2>> pairs(listed.begin(), listed.end());
    return where([&](const Edge& edge) {
      const Index a = mesh_->node(edge.side.cell, edge.side.number);
      const Index b = mesh_->node(edge.side.cell, edge.side.number + 1);
      return pairs.contains({a, b}) || pairs.contains({b, a});
    });
  }
  if (name == "outline") {
    const std::vector<bool> of_hole = find_hole_edges(edges_);
    return where([&](const Edge& edge) { return !of_hole[&edge - edges_.data()]; });
  }
  const double sign = name == "west" || name == "south" ? -1 : 1;
  const Point heading = name == "west" || name == "east" ? Point{sign, 0} : Point{0, sign};
  double furthest = -HUGE_VAL;
  for (const Edge& edge : edges_) {
    furthest = std::max(furthest, dot(heading, edge.from));
  }
  return where([&](const Edge& edge) {
    return furthest - std::min(dot(heading, edge.from), dot(heading, edge.to)) <=
           0.01 * magnitude(edge.to - edge.from);
  });
}

std::vector<Side> Outline::along(std::span<const Point> line) const {
  double line_length = 0;
  for (std::size_t end = 1; end < line.size(); ++end) {
    line_length += magnitude(line[end] - line[end - 1]);
  }
  return where([&](const Edge& edge) {
    double covered = 0;
    for (std::size_t end = 1; end < line.size(); ++end) {
      covered += covered_length(edge.from, edge.to, line[end - 1], line[end]);
    }
    return covered > 0 && covered >= 0.4999 * std::min(magnitude(edge.to - edge.from), line_length);
  });
}

std::vector<Side> Outline::all() const {
  return where([](const Edge&) { return true; });
}

std::vector<Point> Outline::midpoints() const {
  std::vector<Point> points(edges_.size());
  std::transform(edges_.begin(), edges_.end(), points.begin(),
                 [](const Edge& edge) { return 0.5 * (edge.from + edge.to); });
  return points;
}

}  // namespace thalweg
