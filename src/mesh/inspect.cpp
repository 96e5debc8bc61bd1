#include "mesh/inspect.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mesh/geometry.hpp"
#include "mesh/outline.hpp"

namespace thalweg {
namespace {

/// A figure that is worse if it is less, and its cell.
using Flaw = std::pair<double, Index>;

void remark_on(std::vector<Flaw> flaws, const std::string& what, const char* unit, const Mesh& mesh,
               std::vector<std::string>& remarks) {
  constexpr std::size_t listed = 5;
  if (flaws.empty()) {
    return;
  }
  std::string text = fmt::format("{}: {}", what, flaws.size());
  std::sort(flaws.begin(), flaws.end());
  flaws.resize(std::min(flaws.size(), listed));
  for (const auto& [figure, cell] : flaws) {
    text += fmt::format("; cell {} {}", cell, map_position(mesh, mesh.centroid(cell)));
    text += unit != nullptr ? fmt::format(", {:.3g}{}", figure, unit) : "";
  }
  remarks.push_back(text);
}

/// Cells with another just beyond a side that is on the outline.
std::vector<Flaw> unjoined_cells(const Mesh& mesh) {
  const std::vector<Side> sides = Outline(mesh).all();
  std::vector<Point> beyond;
  for (const Side side : sides) {
    const Point from = mesh.corner(side.cell, side.number);
    const Point edge = mesh.corner(side.cell, side.number + 1) - from;
    beyond.push_back(from + 0.5 * edge + 1e-6 * Point{edge.y, -edge.x});
  }
  const std::vector<Index> found = locate(mesh, beyond);
  std::vector<Flaw> flaws;
  for (std::size_t number = 0; number < sides.size(); ++number) {
    if (found[number] != none && found[number] != sides[number].cell &&
        (flaws.empty() || flaws.back().second != sides[number].cell)) {
      flaws.emplace_back(0, sides[number].cell);
    }
  }
  return flaws;
}

}  // namespace

std::vector<std::string> inspect(const Mesh& mesh) {
  std::vector<Flaw> slivers;
  std::vector<Flaw> radii;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    double longest = 0;
    for (int side = 0; side < mesh.corner_count(cell); ++side) {
      const Point edge = mesh.corner(cell, side + 1) - mesh.corner(cell, side);
      longest = std::max(longest, std::hypot(edge.x, edge.y));
    }
    const double radius = 2 * mesh.area(cell) / perimeter(mesh, cell);
    radii.emplace_back(radius, cell);
    if (radius < longest / 40) {
      slivers.emplace_back(2 * radius, cell);
    }
  }
  const auto middle = radii.begin() + std::ssize(radii) / 2;
  std::nth_element(radii.begin(), middle, radii.end());
  const double usual = middle->first;
  std::erase_if(radii, [&](Flaw flaw) { return flaw.first > usual / 4; });

  std::vector<std::string> remarks;
  remark_on(unjoined_cells(mesh),
            "cells that overlap or touch another across a wall, as where nodes are doubled",
            nullptr, mesh, remarks);
  remark_on(slivers, "slivers, over 20 times as long as wide", " m wide", mesh, remarks);
  remark_on(radii,
            fmt::format("cells that will limit the step if they get wet, with an inner radius "
                        "below a quarter of the median {:.3g} m",
                        usual),
            " m", mesh, remarks);
  return remarks;
}

}  // namespace thalweg
