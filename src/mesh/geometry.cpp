#include "mesh/geometry.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>

#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

Box bounds_of_cell(const Mesh& mesh, Index cell) {
  Box box;
  for (int corner = 0; corner < mesh.corner_count(cell); ++corner) {
    box.include(mesh.corner(cell, corner));
  }
  return box;
}

void require_at_most(double cells, double most_cells) {
  if (cells > most_cells) {
    throw InputError(
        fmt::format("{:.0f} cells are more than the limit of {:.0f}", cells, most_cells));
  }
}

/// How far a point may be from where it was meant to be, by the rounding of its map coordinates, m.
double round_off(Point origin, Point point) {
  return 4 * std::numeric_limits<double>::epsilon() *
         (std::abs(origin.x) + std::abs(origin.y) + std::abs(point.x) + std::abs(point.y));
}

/// Looks for the point in the triangles between each side and the hub, over which the bed is plane.
std::optional<double> bed_if_inside(const Mesh& mesh, Index cell, Point point) {
  const int corners = mesh.corner_count(cell);
  const Point hub = mesh.hub(cell);
  const auto bed = [&](int corner) {
    return mesh.bed.empty() ? 0 : mesh.bed[mesh.node(cell, corner)];
  };
  double hub_bed = 0;
  for (int corner = 0; corner < corners; ++corner) {
    hub_bed += bed(corner) / corners;
  }
  for (int corner = 0; corner < corners; ++corner) {
    const Point from = mesh.corner(cell, corner) - hub;
    const Point to = mesh.corner(cell, corner + 1) - hub;
    const double of_from = cross(point - hub, to) / cross(from, to);
    const double of_to = cross(from, point - hub) / cross(from, to);
    const double extent = std::abs(from.x) + std::abs(from.y) + std::abs(to.x) + std::abs(to.y);
    const double margin = 1e-9 + round_off(mesh.origin, point) * extent / std::abs(cross(from, to));
    if (std::min({of_from, of_to, 1 - of_from - of_to}) >= -margin) {
      return hub_bed + of_from * (bed(corner) - hub_bed) + of_to * (bed(corner + 1) - hub_bed);
    }
  }
  return std::nullopt;
}

}  // namespace

Box bounds(const Mesh& mesh) {
  Box box;
  for_each_side(mesh, [&](Index cell, int corner) { box.include(mesh.corner(cell, corner)); });
  return box;
}

std::string coordinates(Point point) { return fmt::format("({:.9g}, {:.9g})", point.x, point.y); }

std::string map_position(const Mesh& mesh, Point point) {
  return "at " + coordinates(mesh.origin + point);
}

void require_cell_count(double cells, double host_bytes_per_cell) {
  require_at_most(cells, 5e8);  // Four sides each must fit an Index.
  const double memory =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (cells * host_bytes_per_cell > memory) {
    throw InputError(
        fmt::format("{:.0f} cells need {:.0f} GB of memory, and this machine has {:.0f} GB", cells,
                    cells * host_bytes_per_cell / 1e9, memory / 1e9));
  }
}

void require_raster_size(double cells, bool with_bed) {
  if (with_bed) {
    require_cell_count(cells, raster_bytes_per_cell);
  } else {
    require_at_most(cells, 2e9);
  }
}

std::vector<Index> locate(const Mesh& mesh, std::span<const Point> points) {
  std::vector<std::size_t> by_x(points.size());
  std::iota(by_x.begin(), by_x.end(), 0);
  std::sort(by_x.begin(), by_x.end(), [&](auto a, auto b) { return points[a].x < points[b].x; });

  std::vector<Index> found(points.size(), none);
  for (Index cell = 0; cell < mesh.cell_count() && !points.empty(); ++cell) {
    const Box box = bounds_of_cell(mesh, cell);
    const double margin =
        1e-9 * (box.high.x - box.low.x + box.high.y - box.low.y) + round_off(mesh.origin, box.high);
    auto next = std::partition_point(by_x.begin(), by_x.end(),
                                     [&](auto a) { return points[a].x < box.low.x - margin; });
    for (; next != by_x.end() && points[*next].x <= box.high.x + margin; ++next) {
      const bool near =
          points[*next].y >= box.low.y - margin && points[*next].y <= box.high.y + margin;
      if (near && found[*next] == none && bed_if_inside(mesh, cell, points[*next])) {
        found[*next] = cell;
      }
    }
  }
  return found;
}

double bed_at(const Mesh& mesh, Index cell, Point point) {
  const auto bed = bed_if_inside(mesh, cell, point);
  return bed ? *bed : mesh.mean_bed(cell);
}

double area_of(const Model& model, const std::vector<Index>& cells) {
  if (model.raster) {
    return static_cast<double>(cells.size()) * model.area(0);
  }
  double area = 0;
  for (const Index cell : cells) {
    area += model.area(cell);
  }
  return area;
}

void interpolate_bed(Channel& channel, Mesh& plan) {
  plan.bed.clear();
  for (Channel::Face& face : channel.faces) {
    face.bed = std::lerp(channel.sections[face.section].thalweg(),
                         channel.sections[face.section + 1].thalweg(), face.share);
    plan.bed.insert(plan.bed.end(), 2, face.bed);
  }
}

double perimeter(const Mesh& mesh, Index cell) {
  double sum = 0;
  for (int side = 0; side < mesh.corner_count(cell); ++side) {
    sum += magnitude(mesh.corner(cell, side + 1) - mesh.corner(cell, side));
  }
  return sum;
}

double lowest_bed(const Mesh& mesh, Index cell) {
  const auto bed = [&](int corner) { return mesh.bed[mesh.node(cell, corner)]; };
  return std::min({bed(0), bed(1), bed(2), bed(3)});
}

Box bounds(const Model& model) {
  return model.raster ? Box{{0, 0}, extent_of(*model.raster)} : bounds(model.mesh);
}

std::vector<Index> locate(const Model& model, std::span<const Point> points) {
  if (!model.raster) {
    return locate(model.mesh, points);
  }
  const Raster& raster = *model.raster;
  const auto index = [](double distance, double size) {
    return static_cast<Index>(std::clamp(std::floor(distance / size), -1.0, 2e9));
  };
  std::vector<Index> found(points.size(), none);
  for (std::size_t number = 0; number < points.size(); ++number) {
    const double margin = 1e-9 * std::max(raster.cell_size.x, raster.cell_size.y) +
                          round_off(raster.origin, points[number]);
    for (const Point direction : {Point{-1, -1}, Point{1, -1}, Point{-1, 1}, Point{1, 1}}) {
      if (found[number] == none) {
        const Point nudged = points[number] + margin * direction;
        found[number] = raster.cell_at(
            {index(nudged.x, raster.cell_size.x), index(nudged.y, raster.cell_size.y)});
      }
    }
  }
  return found;
}

std::vector<bool> drop_unused_nodes(Mesh& mesh) {
  std::vector<bool> used(mesh.nodes.size());
  for_each_side(mesh, [&](Index cell, int corner) { used[mesh.node(cell, corner)] = true; });
  const std::vector<Index> numbers = keep_items(mesh.nodes, used);
  keep_items(mesh.bed, used);
  const auto renumber = [&](auto& lists) {
    for (auto& nodes : lists) {
      std::transform(nodes.begin(), nodes.end(), nodes.begin(),
                     [&](Index node) { return node == none ? none : numbers[node]; });
    }
  };
  renumber(mesh.cells);
  for (auto& named : mesh.named_edges) {
    renumber(named.second);
  }
  return used;
}

}  // namespace thalweg
