// The convective prediction, down the potential, and the convective correction, back up it:
// section 5.3.
#pragma once

#include "mast/flow.hpp"

namespace thalweg::kernels::mast {

template <int Sides>
struct March {
  static constexpr const char* label = "thalweg::mast::march";
  Grid<Sides> grid;
  Flow<Sides> flow;
  Sources<double> sources;
  Buffer<std::uint8_t> due;  ///< The correction has something to do in this cell.
  bool predicting;

  THALWEG_INLINE void operator()(Index cell) const {
    if (predicting || due[cell] != 0) {
      advance(cell);
    }
  }

  THALWEG_APART void advance(Index cell) const {
    const Links<Sides> links = grid.links[cell];
    const unsigned feeders = predicting ? flow.earlier[cell] : flow.later[cell];
    unsigned outlets = predicting ? flow.later[cell] : flow.earlier[cell];
    Parabola inflow;
    Parcel steady{predicting ? sources.gain_of_one(cell) * grid.shapes[cell].area / flow.step : 0,
                  {}};
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      if ((feeders >> side & 1U) != 0) {
        flow.emissions[links.beyond[side]].feed(links.facing[side], inflow);
      } else if (predicting && links.open(side)) {
        // Nothing crosses a boundary in the correction, Eq. 100.
        const Parcel admitted = flow.admitted[links.open_face(side)];
        steady = steady + (admitted.volume > 0 ? admitted : Parcel{});
        outlets |= admitted.volume < 0 ? 1U << side : 0;
      }
    }
    inflow.add(steady, steady, steady);

    Marcher& marcher = flow.marchers[cell];
    due[cell] = 0;
    if (marcher.water.volume + inflow.middle.volume == 0) {
      return;
    }
    Emission<Sides> emission =
        CellProblem<Sides>(grid, cell, outlets, predicting,
                           predicting ? marcher.acceleration : Flat{}, inflow, flow.step)
            .solve(marcher.water);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const bool uphill = (flow.earlier[cell] >> side & 1U) != 0;
      if (predicting && uphill && dot(marcher.water.momentum, grid.shapes[cell].gates[side]) > 0) {
        due[cell] = 1;
      } else if (!predicting && emission.mean[side] > 0) {
        store_relaxed(due[links.beyond[side]], std::uint8_t{1});
      }
      emission.mean[side] += flow.emissions[cell].mean[side];
    }
    flow.emissions[cell] = emission;
  }
};

}  // namespace thalweg::kernels::mast
