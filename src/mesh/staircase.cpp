#include "mesh/staircase.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "core/boundary_kinds.hpp"
#include "mesh/geometry.hpp"
#include "mesh/outline.hpp"

namespace thalweg {
namespace {

/// The sides of one boundary, joined end to end with the domain on their left.
class Chain {
public:
  Chain(const Model& model, const std::vector<Side>& sides) : links_(sides.size()) {
    std::unordered_multimap<std::int64_t, Index> starting_at;
    std::unordered_map<std::int64_t, int> ending_at;
    std::vector<std::int64_t> end_nodes;
    for (Index number = 0; number < std::ssize(sides); ++number) {
      const BoundaryEdge edge = model.raster ? boundary_edge_of(*model.raster, sides[number])
                                             : boundary_edge_of(model.mesh, sides[number]);
      end_nodes.push_back(edge.to_node);
      ++ending_at[edge.to_node];
      starting_at.emplace(edge.from_node, number);
      links_[number].edge = edge.to - edge.from;
    }
    for (Index number = 0; number < std::ssize(sides); ++number) {
      // Where the domain touches itself at a corner, the chain ends.
      const std::int64_t end = end_nodes[number];
      if (starting_at.count(end) == 1 && ending_at[end] == 1) {
        const Index next = starting_at.find(end)->second;
        links_[number].beside[1] = next;
        links_[next].beside[0] = number;
      }
    }
  }

  /// The mean direction of the sides round one; nought if they make no staircase.
  Point direction_at(Index middle) const {
    std::vector<Point> edges{links_[middle].edge};
    std::array<Index, 2> ends{middle, middle};
    bool stepped = is_riser(middle);
    Point sum;
    for (int weight = reach - 1; weight > 0; --weight) {
      for (const int direction : {0, 1}) {
        ends[direction] =
            ends[direction] == none ? none : follow(ends[direction], direction, edges);
      }
      for (const Index end : ends) {
        if (end != none) {
          edges.push_back(links_[end].edge);
          sum = sum + weight * edges.back() + (weight == reach - 1 ? 0.5 * reach : 0) * edges[0];
          stepped = stepped || is_riser(end);
        }
      }
    }
    return stepped && cosine(sum, edges[0]) > 0.01 ? sum : Point{};
  }

private:
  /// In sides. The weights fall to nought there, which leaves an error of a few degrees at most.
  static constexpr int reach = 8;

  struct Link {
    Point edge;
    std::array<Index, 2> beside{none, none};  ///< Before it and after it.
  };

  static double cosine(Point a, Point b) { return dot(a, b) / std::sqrt(dot(a, a) * dot(b, b)); }

  /// 1 for a turn to the left at that end of a side, -1 to the right, and 0 under 40 degrees.
  int turn(Index link, int direction) const {
    const Index other = links_[link].beside[direction];
    if (other == none || cosine(links_[link].edge, links_[other].edge) > 0.766) {
      return 0;
    }
    return (cross(links_[link].edge, links_[other].edge) > 0) == (direction == 1) ? 1 : -1;
  }

  bool is_riser(Index link) const { return turn(link, 0) * turn(link, 1) < 0; }

  /// The next side, unless it lies round a true corner or runs back against one of `edges`.
  Index follow(Index link, int direction, const std::vector<Point>& edges) const {
    const Index next = links_[link].beside[direction];
    if (next == none || (turn(link, direction) != 0 && !is_riser(link) && !is_riser(next))) {
      return none;
    }
    const auto opposes = [&](Point edge) { return cosine(edge, links_[next].edge) < -0.9; };
    return std::any_of(edges.begin(), edges.end(), opposes) ? none : next;
  }

  std::vector<Link> links_;
};

}  // namespace

SideNormals staircase_normals(const Model& model) {
  SideNormals normals;
  for (const Boundary& boundary : model.boundaries) {
    // A free boundary carries the flow on through each side, whichever way that faces.
    if (model.channel || given_to(boundary) == Given::nothing ||
        given_to(boundary) == Given::link) {
      continue;
    }
    const Chain chain(model, boundary.sides);
    for (Index number = 0; number < std::ssize(boundary.sides); ++number) {
      if (const Point along = chain.direction_at(number); dot(along, along) > 0) {
        const Side side = boundary.sides[number];
        normals[{side.cell, side.number}] = (1 / magnitude(along)) * Point{along.y, -along.x};
      }
    }
  }
  return normals;
}

}  // namespace thalweg
