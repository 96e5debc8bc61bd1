#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace thalweg {

using Index = std::int32_t;
inline constexpr Index none = -1;

struct Point {
  double x = 0;
  double y = 0;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(double factor, Point a) { return {factor * a.x, factor * a.y}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }

/// The side of a cell that runs from its corner `number` to the next.
struct Side {
  Index cell = none;
  int number = 0;
};

/// Triangles and quadrilaterals under a bed that is linear along every edge. Lengths in metres.
struct Mesh {
  Point origin;  ///< Map coordinates of the local point (0, 0).
  std::vector<Point> nodes;
  std::vector<double> bed;                  ///< Elevation of each node.
  std::vector<std::array<Index, 4>> cells;  ///< Nodes; a triangle's fourth is `none`.
  std::map<std::string, std::vector<std::array<Index, 2>>> named_edges;
  /// Per side, 4 * cell + number of the side that faces it, or `none`. Filled by connect().
  std::vector<std::array<Index, 4>> facing;

  Index cell_count() const { return static_cast<Index>(cells.size()); }
  int corner_count(Index cell) const { return cells[cell][3] == none ? 3 : 4; }

  /// Corners are numbered round and round: any number from 0 up is valid.
  Index node(Index cell, int corner) const {
    return cells[cell][cells[cell][3] == none ? corner % 3 : corner % 4];
  }
  Point corner(Index cell, int number) const { return nodes[node(cell, number)]; }

  Side across(Side side) const {
    const Index code = facing[side.cell][side.number];
    return code == none ? Side{} : Side{code / 4, code % 4};
  }

  /// Negative for a clockwise cell.
  double area(Index cell) const {
    const Point first = corner(cell, 0);
    return 0.5 * cross(corner(cell, 2) - first, corner(cell, 3) - corner(cell, 1));
  }

  Point centroid(Index cell) const {
    const Point first = corner(cell, 0);
    const Point b = corner(cell, 1) - first;
    const Point c = corner(cell, 2) - first;
    const Point d = corner(cell, 3) - first;
    const Point moment = cross(b, c) * (b + c) + cross(c, d) * (c + d);
    return first + (1 / (3 * (cross(b, c) + cross(c, d)))) * moment;
  }

  /// The mean of the corners. A quadrilateral's bed is four planes that meet here, at the mean of
  /// the corners' elevations.
  Point hub(Index cell) const {
    Point sum;
    for (int number = 0; number < corner_count(cell); ++number) {
      sum = sum + corner(cell, number);
    }
    return (1.0 / corner_count(cell)) * sum;
  }

  /// The mean elevation of the cell's bed above `datum`.
  double mean_bed(Index cell, double datum = 0) const {
    const double first = bed[node(cell, 0)];
    const auto height = [&](int number) { return bed[node(cell, number)] - first; };
    if (corner_count(cell) == 3) {
      return (first - datum) + (height(1) + height(2)) / 3;
    }
    const Point middle = hub(cell);
    const double middle_height = (height(1) + height(2) + height(3)) / 4;
    double volume = 0;
    for (int number = 0; number < 4; ++number) {
      const double part = cross(corner(cell, number) - middle, corner(cell, number + 1) - middle);
      volume += part * (height(number) + height(number + 1) + middle_height) / 6;
    }
    return (first - datum) + volume / area(cell);
  }
};

/// Moves the origin to the mesh, turns every cell anticlockwise and finds the neighbours.
/// Throws InputError for cells that have no area, are folded or overlap along an edge.
void connect(Mesh& mesh);

}  // namespace thalweg
