// A scalar's unlimited slopes from the vertices: Begnudelli and Sanders (2006), Eq. 18 and Table 2.
#pragma once

#include "schemes/godunov/nodes.hpp"

namespace thalweg::kernels::godunov {

template <class Real>
struct InterpolateScalar {
  static constexpr const char* label = "thalweg::godunov::interpolate_scalar";
  Buffer<Index> start;
  Buffer<Contribution<Real>> contributions;
  Records<Real> water;
  Columns<Real, 1> in_cells;
  Records<Real> at_nodes;

  THALWEG_INLINE void operator()(Index node) const {
    Real sum = 0;
    Real weights = tiny<Real>();
    for (Index entry = start[node]; entry < start[node + 1]; ++entry) {
      const Contribution<Real> part = contributions[entry];
      if (Water<Real>::from(water.template load<Real>(part.cell)).depth > dry_depth<Real>()) {
        sum += part.weight * in_cells.at(part.cell);
        weights += part.weight;
      }
    }
    at_nodes.store(node, Array<Real, 4>{{sum / weights, 0, 0, 0}});
  }
};

template <class Real, int Sides>
struct ScalarSlopesFromVertices {
  static constexpr const char* label = "thalweg::godunov::scalar_slopes_from_vertices";
  using Value = Pack<Real>;

  Cells<Real, Sides> cells;
  Nodes<Real, Sides> nodes;
  Records<Real> water;
  Columns<Real, 1> concentration;
  Columns<Real, 2> slopes;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) {
      Array<Value, Sides> jumps;
      THALWEG_UNROLL
      for (int corner = 0; corner < Sides; ++corner) {
        jumps[corner] =
            nodes.water.gather(nodes.of_cells.lanes(cell, corner))[0] - concentration.load(cell);
      }
      const auto wet = Water<Value>::from(water.load(cell)).depth > dry_depth<Value>();
      const auto weights = corner_weights(cells.corners_of(cell), cells.inverse_area.load(cell));
      slopes.store(cell, 0, zero_unless(wet, gradient(jumps, weights)));
    });
  }
};

/// It borrows the nodes' records, which the flow no longer needs once it has its own slopes.
template <class Real, int Sides>
void find_scalar_slopes(const Cells<Real, Sides>& cells, const Nodes<Real, Sides>& nodes,
                        const Records<Real>& water, const Columns<Real, 1>& concentration,
                        const Columns<Real, 2>& slopes, const BlockList& blocks) {
  for_each(
      static_cast<Index>(nodes.water.records.size()),
      InterpolateScalar<Real>{nodes.start, nodes.contributions, water, concentration, nodes.water});
  for_active_blocks<Real>(
      blocks, ScalarSlopesFromVertices<Real, Sides>{cells, nodes, water, concentration, slopes});
}

}  // namespace thalweg::kernels::godunov
