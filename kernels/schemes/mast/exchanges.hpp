// The water that the diffusive correction moves between cells, Eq. 109 to 111. The solved levels
// only give fluxes, so volume is conserved however rough they are.
#pragma once

#include "physics/overdraft.hpp"
#include "schemes/mast/conjugate_gradients.hpp"
#include "schemes/mast/neighbours.hpp"

namespace thalweg::kernels::mast {

template <int Sides>
struct Exchanges {
  Buffer<Neighbours<Sides>> neighbours;
  Buffer<Array<double, Sides>> fixed;  ///< What leaves by each side whatever the levels do, m3.
  Buffer<double> port_couplings;       ///< A port face's outflow per rise of its cell's level, m2.
  Rows rows;
  Buffer<double> changes;  ///< Of the level in the whole step, m.
  Buffer<double> volumes;  ///< After the march, m3.
  Buffer<double> shares;   ///< Of its outflows that each cell can afford.

  /// Eq. 109. In the march the cell has gained `gain`, m3, and its level has gone up by `rise`, m.
  THALWEG_INLINE void pose(Index cell, const Array<double, Sides>& couplings, double gain,
                           double rise, double surface) const {
    // The mean surface over that rise, which may have crossed a flood plain.
    double storage = abs(rise) > 1e-6 ? gain / rise : surface;
    for (int side = 0; side < Sides; ++side) {
      gain -= fixed[cell][side];
      storage += neighbours[cell].open(side) ? port_couplings[neighbours[cell].port_face(side)] : 0;
    }
    rows.set(cell, storage, couplings, gain);
  }

  /// The volume that would leave by a side, m3.
  THALWEG_INLINE double wanted(Index cell, const Neighbours<Sides>& own, int side) const {
    if (own.open(side)) {
      return fixed[cell][side] + port_couplings[own.port_face(side)] * changes[cell];
    }
    const double coupling = rows.coupling<Sides>(cell, side);
    return fixed[cell][side] +
           (coupling == 0 ? 0 : coupling * (changes[cell] - changes[own.beyond[side]]));
  }

  /// The same, cut to the share that its donor can give.
  THALWEG_INLINE double granted(Index cell, const Neighbours<Sides>& own, int side) const {
    const double volume = wanted(cell, own, side);
    return volume * (volume > 0 ? shares[cell] : (own.inner(side) ? shares[own.beyond[side]] : 1));
  }
};

/// The share of its outflows that a cell can afford from what it holds and what it is sure to get.
/// Every round is safe, and lets more pass through than the one before.
template <int Sides>
struct CorrectOverdrafts {
  static constexpr const char* label = "thalweg::mast::correct_overdrafts";
  Exchanges<Sides> earlier;  ///< It has no shares in the first round.
  Buffer<double> shares;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& short_of_water) const {
    const bool first = earlier.shares.empty();
    if (!first && earlier.shares[cell] == 1) {
      shares[cell] = 1;
      return;
    }
    const Neighbours<Sides> neighbours = earlier.neighbours[cell];
    // A tenth stays. An emptied cell would lose its velocity, and stand in the flow as a hole.
    double supply = 0.9 * earlier.volumes[cell];
    double demand = 0;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const double volume = earlier.wanted(cell, neighbours, side);
      demand += positive_part(volume);
      supply -= volume < 0 && !first ? earlier.granted(cell, neighbours, side) : 0;
    }
    shares[cell] = affordable_share(demand, supply);
    const double before = first ? -1 : earlier.shares[cell];
    short_of_water = demand > supply && shares[cell] > before + 0.01 ? 1 : short_of_water;
  }
};

}  // namespace thalweg::kernels::mast
