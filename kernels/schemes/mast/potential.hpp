// The approximate potential, which falls along the flow and puts the cells in order: section 5.4.
#pragma once

#include "portable/atomics.hpp"
#include "schemes/mast/flow.hpp"

namespace thalweg::kernels::mast {

/// The flux out through a side that the cell's expected velocity would give, m3/s.
THALWEG_INLINE double expected_outflow(const Grid& grid, const Flow& flow, Index cell, int side) {
  const MarchState& state = flow.march_states[cell];
  return state.water.volume * dot(state.expected_velocity, grid.shapes[cell].normals[side]);
}

/// Out of the cell and into its neighbour, or if negative the other way, Eq. 65.
THALWEG_INLINE double expected_exchange(const Grid& grid, const Flow& flow, Index cell, int side) {
  const Neighbours<sides>& neighbours = grid.neighbours[cell];
  return positive_part(expected_outflow(grid, flow, cell, side)) -
         positive_part(
             expected_outflow(grid, flow, neighbours.beyond[side], neighbours.facing[side]));
}

/// The least squares of Eq. 92, for the change of the potential since the last step. Its slope is
/// to be the direction of the flow, without the size, so that it need not change as a flood rises.
struct PosePotential {
  static constexpr const char* label = "thalweg::mast::pose_potential";
  Grid grid;
  Flow flow;
  Buffer<double> potentials;
  Buffer<double> changes;
  Rows rows;
  double penalty;  ///< Over the diagonal, Eq. 114.

  THALWEG_INLINE void operator()(Index cell) const {
    const Neighbours<sides>& neighbours = grid.neighbours[cell];
    Array<double, sides> couplings{};
    double total = 0;
    double misfit = 0;
    for (int side = 0; side < sides && flow.rings[cell] == 0; ++side) {
      const Index other = neighbours.beyond[side];
      if (!neighbours.inner(side) || flow.rings[other] != 0) {
        continue;
      }
      const auto fall = [&](Index from) {
        const Vector2 velocity = flow.march_states[from].expected_velocity;
        return dot(grid.stencils[cell].spans[side], velocity) /
               max(size_of(velocity), tiny<double>());
      };
      const double own = abs(expected_outflow(grid, flow, cell, side));
      const double facing = abs(expected_outflow(grid, flow, other, neighbours.facing[side]));
      couplings[side] = own + facing;
      total += couplings[side];
      misfit += own * fall(cell) + facing * fall(other) -
                couplings[side] * (potentials[cell] - potentials[other]);
    }
    rows.set(cell, penalty * total + tiny<double>(), couplings, misfit);
    changes[cell] = 0;
  }
};

struct AddChanges {
  static constexpr const char* label = "thalweg::mast::add_changes";
  Buffer<double> potentials;
  Buffer<double> changes;

  THALWEG_INLINE void operator()(Index cell) const { potentials[cell] += changes[cell]; }
};

/// Lets the potential go on falling through one ring, and marks the next unless this is the `last`.
struct GrowRing {
  static constexpr const char* label = "thalweg::mast::grow_ring";
  Grid grid;
  Buffer<std::uint8_t> rings;
  Buffer<double> potentials;
  Buffer<double> refined;
  int ring;
  int last;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& grown) const {
    if (load_relaxed(rings[cell]) != ring) {
      return;
    }
    double lowest = HUGE_VAL;
    for (int side = 0; side < sides; ++side) {
      const Index other = grid.neighbours[cell].beyond[side];
      const int beside = other >= 0 ? load_relaxed(rings[other]) : ring;
      if (beside < ring) {
        lowest = min(lowest, potentials[other] - size_of(grid.stencils[cell].spans[side]) / 2);
      } else if (beside == unreached && ring < last) {
        store_relaxed(rings[other], static_cast<std::uint8_t>(ring + 1));
        grown = 1;
      }
    }
    if (ring > 0) {
      potentials[cell] = refined[cell] = lowest;
    }
  }
};

/// The cell's number with its bits mixed, one to one. Numbers themselves rise along a curve, and
/// would chain all cells of equal potential one behind the other.
THALWEG_INLINE std::uint32_t precedence(Index cell) {
  const std::uint32_t mixed = static_cast<std::uint32_t>(cell) * 0x9E3779B1U;
  return (mixed ^ (mixed >> 15U)) * 0x85EBCA6BU;
}

/// Zero at a side that is not between two moving cells.
struct ExpectExchanges {
  static constexpr const char* label = "thalweg::mast::expect_exchanges";
  Grid grid;
  Flow flow;
  Buffer<float> exchanges;

  THALWEG_FLATTENED void operator()(Index cell) const {
    for (int side = 0; side < sides; ++side) {
      const Index other = grid.neighbours[cell].beyond[side];
      const bool moving = other >= 0 && flow.rings[cell] == 0 && flow.rings[other] == 0;
      exchanges[std::size_t{sides} * cell + side] =
          moving ? static_cast<float>(expected_exchange(grid, flow, cell, side)) : 0;
    }
  }
};

/// The rate at which a cell's water is expected to leave it, 1/s.
struct LeavingRate {
  Grid grid;
  Buffer<CellWater> water;
  Buffer<float> expected;
  Buffer<double> potentials;
  bool uphill_only;

  THALWEG_INLINE double operator()(Index cell) const {
    double outflow = 0;
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      const Index other = max(grid.neighbours[cell].beyond[side], Index{0});
      outflow += positive_part(double{expected[std::size_t{sides} * cell + side]}) *
                 static_cast<double>(!uphill_only || potentials[cell] <= potentials[other]);
    }
    return outflow / max(water[cell].volume, tiny<double>());
  }
};

/// The local search: a cell moves its potential between its neighbours' to where the least flux
/// goes up it, Eq. 90. Of two neighbours only one moves in a round.
struct RefinePotential {
  static constexpr const char* label = "thalweg::mast::refine_potential";
  Grid grid;
  Buffer<float> expected;
  Buffer<double> potentials;
  Buffer<double> refined;
  int round;

  THALWEG_INLINE bool has_turn(Index cell) const {
    return (precedence(cell) >> (31 - round / 2) & 1U) == round % 2U;
  }

  THALWEG_FLATTENED void operator()(Index cell) const {
    refined[cell] = potentials[cell];
    Array<double, sides> exchanges{};
    Array<double, sides> others{};
    double worst = 0;
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      exchanges[side] = expected[std::size_t{sides} * cell + side];
      others[side] = potentials[max(grid.neighbours[cell].beyond[side], Index{0})];
      worst = min(worst, exchanges[side] * (potentials[cell] - others[side]));
    }
    if (worst == 0 || !has_turn(cell)) {
      return;
    }
    bool alone = true;
    for (int side = 0; side < sides; ++side) {
      const bool wrong = exchanges[side] * (potentials[cell] - others[side]) < 0;
      alone = alone && !(wrong && has_turn(grid.neighbours[cell].beyond[side]));
    }
    const auto uphill = [&](double potential) {
      double sum = 0;
      for (int side = 0; side < sides; ++side) {
        sum += exchanges[side] * (potential - others[side]) < 0 ? abs(exchanges[side]) : 0;
      }
      return sum;
    };
    double least = uphill(potentials[cell]);
    for (int side = 0; side < sides && alone && least > 0; ++side) {
      const double trial = others[side] + (exchanges[side] > 0 ? 1e-3 : -1e-3) * grid.size(cell);
      if (exchanges[side] != 0 && uphill(trial) < least) {
        least = uphill(trial);
        refined[cell] = trial;
      }
    }
  }
};

/// Gives each face that can carry flux its direction in the prediction. The order is total, so the
/// graph has no cycle.
struct OrientFaces {
  static constexpr const char* label = "thalweg::mast::orient_faces";
  Grid grid;
  Flow flow;
  Buffer<double> potentials;

  THALWEG_INLINE bool comes_first(Index a, Index b) const {
    if (flow.rings[a] != flow.rings[b]) {
      return flow.rings[a] < flow.rings[b];
    }
    return potentials[a] != potentials[b] ? potentials[a] > potentials[b]
                                          : precedence(a) < precedence(b);
  }

  THALWEG_INLINE void operator()(Index cell) const {
    unsigned earlier = 0;
    unsigned later = 0;
    for (int side = 0; side < sides && flow.rings[cell] != unreached; ++side) {
      if (const Index other = grid.neighbours[cell].beyond[side];
          other >= 0 && flow.rings[other] != unreached) {
        (comes_first(other, cell) ? earlier : later) |= 1U << side;
      }
    }
    flow.earlier[cell] = static_cast<std::uint8_t>(earlier);
    flow.later[cell] = static_cast<std::uint8_t>(later);
  }
};

}  // namespace thalweg::kernels::mast
