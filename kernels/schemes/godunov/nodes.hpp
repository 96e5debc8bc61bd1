// The state at the mesh's nodes, for slopes from vertices: the mean of the wet cells round each,
// weighted by inverse distance (Begnudelli and Sanders 2006).
#pragma once

#include <numeric>

#include "schemes/godunov/fill_grid.hpp"
#include "schemes/godunov/flow.hpp"

namespace thalweg::kernels::godunov {

template <class Real>
struct Contribution {
  Index cell;
  Real weight;
  Real node_height;  ///< Above the cell's mean bed, m.
};

template <class Real>
struct InterpolateToNodes {
  static constexpr const char* label = "thalweg::godunov::interpolate_to_nodes";
  Buffer<Index> start;
  Buffer<Contribution<Real>> contributions;
  Records<Real> in_cells;
  Records<Real> at_nodes;

  THALWEG_INLINE void operator()(Index node) const {
    Array<Real, 4> sum{};
    Real weights = tiny<Real>();
    for (Index entry = start[node]; entry < start[node + 1]; ++entry) {
      const Contribution<Real> part = contributions[entry];
      auto water = Water<Real>::from(in_cells.template load<Real>(part.cell));
      const Real weight = water.depth > trace_depth<Real>() ? part.weight : 0;
      water.surface -= part.node_height;
      weights += weight;
      THALWEG_UNROLL
      for (int number = 0; number < 4; ++number) {
        sum[number] += weight * water.record()[number];
      }
    }
    at_nodes.store(node, Array<Real, 4>{{sum[0] / weights, sum[1] / weights, sum[2] / weights,
                                         sum[3] / weights}});
  }
};

/// Times the values at the corners they give the slope, by Green's theorem. For a triangle that is
/// the plane of their Eq. 18.
template <class Value, std::size_t Sides>
THALWEG_INLINE Array<Vector<Value>, Sides> corner_weights(
    const Array<Vector<Value>, Sides>& corners, const Value& inverse_area) {
  constexpr int count = Sides;
  const Value half_per_area = 0.5F * inverse_area;
  Array<Vector<Value>, Sides> weights;
  THALWEG_UNROLL
  for (int corner = 0; corner < count; ++corner) {
    weights[corner] = half_per_area * (normal_of(corners, corner) +
                                       normal_of(corners, (corner + count - 1) % count));
  }
  return weights;
}

template <class Real, int Sides>
struct Nodes {
  Records<Real> water;  ///< The surface is above the node's own bed.
  IndexColumns<Real, Sides> of_cells;
  Buffer<Index> start;
  Buffer<Contribution<Real>> contributions;

  Nodes(DeviceMemory& memory, const Layout& layout, bool needed) {
    if (needed) {
      water = {memory, "nodes::water", layout.mesh.nodes.size()};
      of_cells = {memory, "nodes::of_cells", static_cast<std::size_t>(layout.places())};
      start = memory.allocate<Index>("nodes::start", layout.mesh.nodes.size() + 1);
      contributions = memory.allocate<Contribution<Real>>(
          "nodes::contributions", static_cast<std::size_t>(layout.cells()) * Sides);
    }
  }

  THALWEG_INLINE bool empty() const { return start.empty(); }

  void fill(const Layout& layout) const {
    if (empty()) {
      return;
    }
    const Mesh& mesh = layout.mesh;
    fill_per_cell(of_cells, layout, [&](Index cell, const auto& set) {
      for (int corner = 0; corner < Sides; ++corner) {
        set(corner, mesh.node(cell, corner));
      }
    });
    std::vector<Index> ends(start.size());
    layout.for_corners([&](Index node, Index, double) { ++ends[node]; });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    fill_from_host(contributions, [&](Contribution<Real>* entries) {
      layout.for_corners([&](Index node, Index cell, double cell_height) {
        entries[--ends[node]] = {
            layout.place_of[cell],
            static_cast<Real>(1 / length_of(mesh.nodes[node] - mesh.centroid(cell))),
            static_cast<Real>(-cell_height)};
      });
    });
    upload(start, ends);
  }

  void interpolate(const Records<Real>& in_cells) const {
    for_each(static_cast<Index>(water.records.size()),
             InterpolateToNodes<Real>{start, contributions, in_cells, water});
  }
};

}  // namespace thalweg::kernels::godunov
