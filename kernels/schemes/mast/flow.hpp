// The arrays that MAST's stages on triangles share, and the first stage: each cell's acceleration
// and expected velocity, from which the potential orders the cells.
#pragma once

#include "schemes/mast/cell_problem.hpp"
#include "schemes/mast/pressure.hpp"
#include "schemes/mast/workspace.hpp"

namespace thalweg::kernels::mast {

/// A cell in the course of the step.
struct MarchState {
  Conserved water;
  Conserved mean;             ///< Over the prediction.
  Vector2 acceleration;       ///< From the level at the start, m/s2.
  Vector2 expected_velocity;  ///< The velocity that is expected in the middle of the step, m/s.
};

struct Flow : Order {
  CellStates cell_states;
  Surface surface;  ///< At the start of the step.
  Buffer<MarchState> march_states;
  Buffer<Hydrograph<sides>> hydrographs;
  Buffer<Conserved> port_inflows;  ///< Through each port face, per second.
  double step;                     ///< s
};

struct BeginStep {
  static constexpr const char* label = "thalweg::mast::begin_step";
  Grid grid;
  Flow flow;
  Sources<double> sources;

  THALWEG_FLATTENED void operator()(Index cell) const {
    const CellWater water = flow.cell_states.water[cell];
    const Neighbours<sides>& neighbours = grid.neighbours[cell];
    const Conserved conserved{water.volume, water.volume * water.velocity};
    MarchState state{conserved, conserved, flow.surface.acceleration(cell), {}};
    bool moving = sources.gain<double>(cell) > 0;
    if (water.depth > dry_depth<double>()) {
      const Vector2 free = water.velocity + (flow.step / 2) * state.acceleration;
      state.expected_velocity =
          friction_factor(grid.resistance(cell, water.depth), size_of(free), flow.step / 2) * free;
      // A slope within the round-off of the levels moves nothing.
      moving = moving || size_of(state.expected_velocity) * flow.step > 1e-11 * grid.size(cell);
    }
    for (int side = 0; side < sides; ++side) {
      moving = moving ||
               (neighbours.open(side) && flow.port_inflows[neighbours.port_face(side)].volume > 0);
    }
    flow.march_states[cell] = state;
    flow.hydrographs[cell].mean = {};
    flow.rings[cell] = moving ? 0 : unreached;
  }
};

}  // namespace thalweg::kernels::mast
