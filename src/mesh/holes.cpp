#include "mesh/holes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace thalweg {
namespace {

using EdgeRing = std::vector<std::size_t>;

/// The angle at the node between two edges, through the gap on their right: above 0, up to 2 pi.
double angle_of_gap(const BoundaryEdge& in, const BoundaryEdge& out) {
  const Point back = in.from - in.to;
  const Point on = out.to - out.from;
  const double angle = std::atan2(cross(back, on), dot(back, on));
  return angle > 0 ? angle : angle + 2 * std::numbers::pi;
}

/// Where several gaps meet at a node, a ring keeps to its own.
std::vector<EdgeRing> trace_rings(const std::vector<BoundaryEdge>& edges) {
  std::vector<std::size_t> by_node(edges.size());
  std::iota(by_node.begin(), by_node.end(), 0);
  const auto start_of = [&](std::size_t edge) { return edges[edge].from_node; };
  std::ranges::sort(by_node, {}, start_of);
  const auto next = [&](std::size_t edge) {
    auto leaving = std::ranges::lower_bound(by_node, edges[edge].to_node, {}, start_of);
    std::size_t best = edge;
    for (; leaving != by_node.end() && start_of(*leaving) == edges[edge].to_node; ++leaving) {
      if (best == edge ||
          angle_of_gap(edges[edge], edges[*leaving]) < angle_of_gap(edges[edge], edges[best])) {
        best = *leaving;
      }
    }
    return best;
  };
  std::vector<EdgeRing> rings;
  std::vector<bool> traced(edges.size());
  for (std::size_t first = 0; first < edges.size(); ++first) {
    if (!traced[first]) {
      EdgeRing& ring = rings.emplace_back();
      for (std::size_t edge = first; !traced[edge]; edge = next(edge)) {
        traced[edge] = true;
        ring.push_back(edge);
      }
    }
  }
  return rings;
}

/// A ring runs clockwise round a hole, and has no area but round-off if that is a slit.
bool runs_round_hole(const EdgeRing& ring, const std::vector<BoundaryEdge>& edges) {
  const Point first = edges[ring.front()].from;
  double area = 0;
  double length = 0;
  for (const std::size_t edge : ring) {
    const Point along = edges[edge].to - edges[edge].from;
    area += 0.5 * cross(edges[edge].from - first, along);
    length += std::hypot(along.x, along.y);
  }
  return area < 1e-12 * length * length;
}

}  // namespace

std::vector<bool> find_hole_edges(const std::vector<BoundaryEdge>& edges) {
  struct Piece {
    const EdgeRing* ring;
    Point point;
    int winding = 0;  ///< Of the holes round that point.
  };
  const std::vector<EdgeRing> rings = trace_rings(edges);
  std::vector<bool> of_hole(edges.size());
  const auto mark = [&](const EdgeRing& ring) {
    for (const std::size_t edge : ring) {
      of_hole[edge] = true;
    }
  };
  std::vector<Piece> pieces;
  for (const EdgeRing& ring : rings) {
    if (runs_round_hole(ring, edges)) {
      mark(ring);
    } else {
      pieces.push_back({&ring, 0.5 * (edges[ring.front()].from + edges[ring.front()].to)});
    }
  }
  const auto northing = [](const Piece& piece) { return piece.point.y; };
  std::ranges::sort(pieces, {}, northing);
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    const bool rises = edges[edge].to.y > edges[edge].from.y;
    const Point low = rises ? edges[edge].from : edges[edge].to;
    const Point high = rises ? edges[edge].to : edges[edge].from;
    for (auto piece = std::ranges::lower_bound(pieces, low.y, {}, northing);
         of_hole[edge] && piece != pieces.end() && piece->point.y < high.y; ++piece) {
      if (cross(high - low, piece->point - low) > 0) {
        piece->winding += rises ? 1 : -1;
      }
    }
  }
  for (const Piece& piece : pieces) {
    if (piece.winding != 0) {
      mark(*piece.ring);
    }
  }
  return of_hole;
}

}  // namespace thalweg
