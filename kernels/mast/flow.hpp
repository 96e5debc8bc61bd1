// What the stages of a step hand to one another, and the first stage, which sets it up.
#pragma once

#include "common/flat_engine.hpp"
#include "mast/cell_problem.hpp"
#include "mast/gradient.hpp"

namespace thalweg::kernels::mast {

/// A cell in the course of the step.
struct Marcher {
  Parcel water;
  Flat acceleration;  ///< From the gradient of the level at the start, m/s2.
  Flat heading;       ///< The velocity that is expected in the middle of the step, m/s.
};

/// Cells that nothing stirs lie in rings round those that something does, as far as water can get
/// in a step. The rest take no part in the march.
inline constexpr std::uint8_t unreached = 255;

template <int Sides>
struct Flow {
  FlatFlow seen;
  Buffer<Marcher> marchers;
  Buffer<Emission<Sides>> emissions;
  Buffer<std::uint8_t> rings;
  Buffer<std::uint8_t>
      earlier;  ///< A bit for each side whose neighbour comes first in the prediction.
  Buffer<std::uint8_t> later;  ///< And one for each whose neighbour comes after.
  Buffer<Parcel> admitted;     ///< Through each open face, per second.
  double step;                 ///< s
};

template <int Sides>
struct BeginStep {
  static constexpr const char* label = "thalweg::mast::begin_step";
  Grid<Sides> grid;
  Flow<Sides> flow;
  Sources<double> sources;

  THALWEG_FLATTENED void operator()(Index cell) const {
    const CellWater water = flow.seen.water[cell];
    const Links<Sides> links = grid.links[cell];
    Marcher marcher{{water.volume, water.volume * water.velocity}, {}, {}};
    bool stirred = sources.gain_of_one(cell) > 0;
    if (water.depth > dry_depth<double>()) {
      const Surface<Sides> surface(grid, cell, [&](Index other) {
        return Column{flow.seen.water[other].depth, flow.seen.water[other].velocity};
      });
      const double resistance = grid.filling(cell, water.volume).resistance;
      const Flat free = water.velocity + (flow.step / 2) * surface.acceleration({});
      marcher.heading = friction_factor(resistance, size_of(free), flow.step / 2) * free;
      marcher.acceleration = surface.acceleration(marcher.heading);
      // A slope within the round-off of the levels moves nothing.
      stirred = stirred || size_of(marcher.heading) * flow.step > 1e-11 * grid.size(cell);
    }
    for (int side = 0; side < Sides; ++side) {
      stirred = stirred || (links.open(side) && flow.admitted[links.open_face(side)].volume > 0);
    }
    flow.marchers[cell] = marcher;
    flow.emissions[cell].mean = {};
    flow.rings[cell] = stirred ? 0 : unreached;
  }
};

}  // namespace thalweg::kernels::mast
