#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "mesh/geometry.hpp"
#include "thalweg/errors.hpp"
#include "thalweg/mesh.hpp"

namespace thalweg {
namespace {

std::string describe(const Mesh& mesh, Index cell) {
  return fmt::format("cell {} {}", cell, map_position(mesh, mesh.hub(cell)));
}

void check_numbers(const Mesh& mesh) {
  if (mesh.cells.empty()) {
    throw InputError("the mesh has no triangles or quadrilaterals");
  }
  require_cell_count(static_cast<double>(mesh.cells.size()));
  const auto nodes = static_cast<Index>(mesh.nodes.size());
  for_each_side(mesh, [&](Index cell, int corner) {
    if (const Index node = mesh.node(cell, corner); node < 0 || node >= nodes) {
      throw InputError(fmt::format("cell {} has a node that is not among the {}", cell, nodes));
    }
  });
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
    if (!(std::abs(mesh.nodes[node].x) < 1e12 && std::abs(mesh.nodes[node].y) < 1e12)) {
      throw InputError(fmt::format("node {} is at ({}, {}), which is no place", node,
                                   mesh.nodes[node].x, mesh.nodes[node].y));
    }
  }
}

/// Only a mesh that lies further out than it is wide is moved. The subtraction is then exact, so
/// the results give back the user's coordinates to the bit.
void move_origin(Mesh& mesh) {
  const Box box = bounds(mesh);
  const auto shift = [](double low, double high) {
    return std::min(std::abs(low), std::abs(high)) > high - low ? std::trunc(low) : 0;
  };
  const Point offset{shift(box.low.x, box.high.x), shift(box.low.y, box.high.y)};
  mesh.origin = mesh.origin + offset;
  for (Point& node : mesh.nodes) {
    node = node - offset;
  }
}

void orient(Mesh& mesh, Index cell) {
  auto& nodes = mesh.cells[cell];
  // Some programs write a triangle as a quadrilateral with one node twice.
  for (int corner = 0; corner < 4 && nodes[3] != none; ++corner) {
    if (nodes[corner] == nodes[(corner + 1) % 4]) {
      std::copy(nodes.begin() + corner + 1, nodes.end(), nodes.begin() + corner);
      nodes[3] = none;
    }
  }
  const int corners = mesh.corner_count(cell);
  if (mesh.area(cell) < 0) {
    std::reverse(nodes.begin() + 1, nodes.begin() + corners);
  }
  const Point hub = mesh.hub(cell);
  for (int corner = 0; corner < corners; ++corner) {
    const Point from = mesh.corner(cell, corner) - hub;
    const Point to = mesh.corner(cell, corner + 1) - hub;
    if (!(cross(from, to) > 1e-12 * (dot(from, from) + dot(to, to)))) {
      throw InputError(describe(mesh, cell) +
                       (corners == 3 ? " has no area" : " is folded or has no area"));
    }
  }
}

/// Sorts the sides by their lower node; only a handful then share a bucket.
void find_neighbours(Mesh& mesh) {
  const auto lower_node = [&](Index cell, int number) {
    return std::min(mesh.node(cell, number), mesh.node(cell, number + 1));
  };
  std::vector<Index> start(mesh.nodes.size() + 1);
  for_each_side(mesh, [&](Index cell, int number) { ++start[lower_node(cell, number)]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<Index> sides(start.back());
  for_each_side(mesh, [&](Index cell, int number) {
    sides[--start[lower_node(cell, number)]] = 4 * cell + number;
  });

  const auto from = [&](Index side) { return mesh.node(side / 4, side % 4); };
  const auto to = [&](Index side) { return mesh.node(side / 4, side % 4 + 1); };
  mesh.facing.assign(mesh.cells.size(), {none, none, none, none});
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
    for (Index first = start[node]; first < start[node + 1]; ++first) {
      for (Index second = first + 1; second < start[node + 1]; ++second) {
        const Index a = sides[first];
        const Index b = sides[second];
        if (from(a) == from(b) && to(a) == to(b)) {
          throw InputError(describe(mesh, b / 4) + " overlaps " + describe(mesh, a / 4));
        }
        if (from(a) == to(b) && to(a) == from(b)) {
          mesh.facing[a / 4][a % 4] = b;
          mesh.facing[b / 4][b % 4] = a;
        }
      }
    }
  }
}

}  // namespace

void connect(Mesh& mesh) {
  check_numbers(mesh);
  move_origin(mesh);
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    orient(mesh, cell);
  }
  find_neighbours(mesh);
}

}  // namespace thalweg
