// What the stages of a step on triangles hand to one another, and the first stage.
#pragma once

#include "mast/cell_problem.hpp"
#include "mast/machinery.hpp"
#include "mast/pressure.hpp"

namespace thalweg::kernels::mast {

/// A cell in the course of the step.
struct Marcher {
  Parcel water;
  Parcel mean;        ///< Over the prediction.
  Flat acceleration;  ///< From the level at the start, m/s2.
  Flat heading;       ///< The velocity that is expected in the middle of the step, m/s.
};

struct Flow : Order {
  FlatFlow seen;
  Surface surface;  ///< At the start of the step.
  Buffer<Marcher> marchers;
  Buffer<Emission<sides>> emissions;
  Buffer<Parcel> admitted;  ///< Through each open face, per second.
  double step;              ///< s
};

struct BeginStep {
  static constexpr const char* label = "thalweg::mast::begin_step";
  Grid grid;
  Flow flow;
  Sources<double> sources;

  THALWEG_FLATTENED void operator()(Index cell) const {
    const CellWater water = flow.seen.water[cell];
    const Links<sides> links = grid.links[cell];
    const Parcel parcel{water.volume, water.volume * water.velocity};
    Marcher marcher{parcel, parcel, flow.surface.acceleration(cell), {}};
    bool stirred = sources.gain_of_one(cell) > 0;
    if (water.depth > dry_depth<double>()) {
      const Flat free = water.velocity + (flow.step / 2) * marcher.acceleration;
      marcher.heading =
          friction_factor(grid.resistance(cell, water.depth), size_of(free), flow.step / 2) * free;
      // A slope within the round-off of the levels moves nothing.
      stirred = stirred || size_of(marcher.heading) * flow.step > 1e-11 * grid.size(cell);
    }
    for (int side = 0; side < sides; ++side) {
      stirred = stirred || (links.open(side) && flow.admitted[links.open_face(side)].volume > 0);
    }
    flow.marchers[cell] = marcher;
    flow.emissions[cell].mean = {};
    flow.rings[cell] = stirred ? 0 : unreached;
  }
};

}  // namespace thalweg::kernels::mast
