// The solute: Murillo, Garcia-Navarro and Burguete, section 4. Their flux is taken in two parts:
// the donor's concentration, which is all of it by default, and what Roe's waves carry besides.
#pragma once

#include "scalars/entering.hpp"
#include "schemes/upwind/cells.hpp"

namespace thalweg::kernels::upwind {

/// The solute rides on the wave that moves with the water, at the discharge between the other two.
/// So each cell's new concentration is a mean of old ones, at clean and dry fronts too.
struct CarrySolute {
  static constexpr const char* label = "thalweg::upwind::carry_solute";
  Grid grid;
  Buffer<Shares> shares;
  Ports ports;
  Sources<double> sources;
  Buffer<double> before;
  Buffer<double> after;
  Tally tally;
  Index scalar;
  Index scalars;

  THALWEG_INLINE void operator()(Index cell) const {
    const Clock& clock = grid.cell_states.clock()[0];
    const double own = before[cell];
    const double gain = clock.step > 0 ? sources.gain<double>(cell) * grid.areas[cell] : 0;
    double kept = grid.cell_states.water[cell].volume;
    double entered = gain;
    double excess = gain * (sources.mix<double>(scalar, cell) - own);
    for_edges(grid, cell, [&](Index number, int, double sign) {
      const Edge& edge = grid.edges[number];
      const double flux = grid.crossings[number].volume;
      const double leaving = clock.step * sign * flux * shares_at(edge, shares, flux).water;
      double carried = own;
      if (leaving < 0) {
        carried = edge.right != none ? before[sign > 0 ? edge.right : edge.left]
                                     : entering_concentration(ports, number, scalar, scalars, own);
      }
      kept -= positive_part(leaving);
      entered += positive_part(-leaving);
      excess -= leaving * (carried - own);
      if (number < grid.port_count) {
        tally.add(number, leaving, carried);
      }
    });
    after[cell] = entered > 0 ? own + excess / (positive_part(kept) + entered) : own;
  }
};

/// Eq. 99: gamma for the solute's mass, where a theta is negative. Per edge.
struct LimitStepBySolute {
  static constexpr const char* label = "thalweg::upwind::limit_step_by_solute";
  Grid grid;
  Buffer<double> concentrations;

  THALWEG_INLINE void operator()(Index number) const {
    const Edge& edge = grid.edges[number];
    if (edge.right == none) {
      return;
    }
    const double left = grid.cell_states.water[edge.left].depth * concentrations[edge.left];
    const double right = grid.cell_states.water[edge.right].depth * concentrations[edge.right];
    const double lesser = min(abs(left), abs(right));
    const double jump = abs(right - left);
    // A gamma of round-off counts as 0, and then the clean cell gives nothing instead, Eq. 59.
    if (jump > lesser && lesser > epsilon<double>() * jump) {
      Crossing& crossing = grid.crossings[number];
      crossing.source_speed_length =
          max(crossing.source_speed_length, crossing.dominant_speed_length * jump / lesser);
    }
  }
};

/// The shares of the waves' solute that a cell can give and take: r of Eq. 100.
struct SoluteShares {
  double giving;
  double taking;
  double volume;  ///< Of its water after the step, m3.
};

struct SoluteWaves {
  Grid grid;
  Buffer<Shares> shares;
  Buffer<SoluteShares> solute_shares;
  Buffer<double> before;
  Buffer<double> after;  ///< By CarrySolute.

  /// Calls `visit(neighbour, solute that the waves would take to it in this step)`.
  template <class Visit>
  THALWEG_INLINE void for_neighbours(Index cell, const Visit& visit) const {
    for_edges(grid, cell, [&](Index number, int, double sign) {
      if (const Edge& edge = grid.edges[number]; edge.right != none) {
        const Crossing& crossing = grid.crossings[number];
        const Index other = sign > 0 ? edge.right : edge.left;
        visit(other, grid.cell_states.clock()[0].step *
                         shares_at(edge, shares, crossing.volume).water * crossing.exchange *
                         (before[other] - before[cell]));
      }
    });
  }
};

/// Eq. 100: the solute's mass keeps its sign, Eq. 57.
struct RedistributeSolute {
  static constexpr const char* label = "thalweg::upwind::redistribute_solute";
  SoluteWaves waves;
  Sources<double> sources;
  Buffer<double> redistributions;

  THALWEG_INLINE void operator()(Index cell) const {
    const Grid& grid = waves.grid;
    const double step = grid.cell_states.clock()[0].step;
    const double old_volume = grid.cell_states.water[cell].volume;
    double volume = old_volume + (step > 0 ? sources.gain<double>(cell) * grid.areas[cell] : 0);
    for_edges(grid, cell, [&](Index number, int, double sign) {
      const double flux = grid.crossings[number].volume;
      volume -= step * sign * flux * shares_at(grid.edges[number], waves.shares, flux).water;
    });
    const double own = waves.after[cell];
    double least = own;
    double greatest = own;
    double given = 0;
    double taken = 0;
    waves.for_neighbours(cell, [&](Index other, double leaving) {
      if (leaving != 0) {
        least = min(least, min(waves.before[cell], waves.before[other]));
        greatest = max(greatest, max(waves.before[cell], waves.before[other]));
      }
      given += positive_part(leaving);
      taken += positive_part(-leaving);
    });
    // What is left in a cell that drains could reach any concentration, and a solute of both signs
    // has none to keep. These stay within their neighbours' range.
    const bool drains = volume < old_volume / 2 || volume <= dry_depth<double>() * grid.areas[cell];
    const bool ranged = drains || (least < 0 && greatest > 0);
    const double lowest = ranged ? least : (least < 0 ? -HUGE_VAL : 0);
    const double highest = ranged ? greatest : (greatest > 0 ? HUGE_VAL : 0);
    const double room = (1 - 16 * epsilon<double>()) * positive_part(volume);
    const double to_give = positive_part(room * (own - lowest) - tiny<double>());
    const double to_take = positive_part(room * (highest - own) - tiny<double>());
    waves.solute_shares[cell] = {given > to_give ? to_give / given : 1,
                                 taken > to_take ? to_take / taken : 1, volume};
    redistributions[cell] += max(given - to_give, taken - to_take) > tiny<double>() ? 1 : 0;
  }
};

/// Eq. 63 and 64: what one cell cannot give or take stays with the other.
struct AddSoluteWaves {
  static constexpr const char* label = "thalweg::upwind::add_solute_waves";
  SoluteWaves waves;

  THALWEG_INLINE void operator()(Index cell) const {
    const SoluteShares own = waves.solute_shares[cell];
    double lost = 0;
    waves.for_neighbours(cell, [&](Index other, double leaving) {
      const SoluteShares& theirs = waves.solute_shares[other];
      lost +=
          leaving * (leaving > 0 ? min(own.giving, theirs.taking) : min(own.taking, theirs.giving));
    });
    if (own.volume > 0) {
      waves.after[cell] -= lost / own.volume;
    }
  }
};

}  // namespace thalweg::kernels::upwind
