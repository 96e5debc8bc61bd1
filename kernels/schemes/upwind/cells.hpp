// Per cell: U -= dt / area * (sum of outflows), with outflows cut to what the cell holds so that no
// depth is negative. A step that proves unstable is taken again at half its length.
#pragma once

#include "physics/momentum.hpp"
#include "physics/overdraft.hpp"
#include "schemes/upwind/grid.hpp"

namespace thalweg::kernels::upwind {

/// The shares of its outflows that a cell can afford: r of Eq. 62 and 88.
struct Shares {
  double water;
  double bed;
};

/// Which rule gave a cell its stable step.
enum class Rule : std::uint8_t { courant, sources, friction };

struct Counts {
  Array<std::int64_t, 3> limited_by;  ///< Steps, by their Rule.
  std::int64_t halved;
  std::int64_t halved_in_a_row;
};

/// The share of `flux` that crosses an edge: what its donor does not give, its receiver does not
/// get, Eq. 63 and 64.
THALWEG_INLINE Shares shares_at(const Edge& edge, const Buffer<Shares>& shares, double flux) {
  const Index donor = flux > 0 ? edge.left : edge.right;
  return donor == none || edge.linked ? Shares{1, 1} : shares[donor];
}

struct Redistribute {
  static constexpr const char* label = "thalweg::upwind::redistribute";
  Grid grid;
  Buffer<Shares> shares;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& too_long) const {
    const double step = grid.cell_states.clock()[0].step;
    double water = 0;
    double claimed = 0;
    double bed = 0;
    double net = 0;
    double speed_length = 0;
    for_edges(grid, cell, [&](Index edge, int, double sign) {
      const Crossing& crossing = grid.crossings[edge];
      (grid.edges[edge].linked ? claimed : water) += step * positive_part(sign * crossing.volume);
      bed += step * positive_part(sign * crossing.bed);
      net += step * sign * crossing.volume;
      speed_length += crossing.speed_length;
    });
    const double volume = available(grid.cell_states.water[cell].volume);
    const double grains = grid.areas[cell] * positive_part(grid.cells[cell].erodible +
                                                           grid.cell_states.bed_change(cell));
    shares[cell] = {affordable_share(water, positive_part(volume - claimed)),
                    affordable_share(bed, grains)};
    // The step was chosen before these waves were known.
    const bool unstable = step * speed_length > 2.2 * grid.areas[cell];
    too_long = unstable || (!grid.redistribute && net > volume) ? 1 : too_long;
  }
};

/// The last resort: takes back a step that has proved too long, so that the next tick opens one of
/// half its length.
struct JudgeStep {
  static constexpr const char* label = "thalweg::upwind::judge_step";
  Buffer<Clock> clock;
  Buffer<std::uint64_t> too_long;
  Buffer<Rule> rules;
  Buffer<Counts> counts;
  double courant;  ///< 0 for a fixed step, or one that other domains take too.

  THALWEG_INLINE void operator()(Index /*only*/) const {
    Clock& now = clock[0];
    Counts& count = counts[0];
    if (now.step == 0 || courant == 0) {
      return;
    }
    if (too_long[0] == 0 || count.halved_in_a_row == 10) {
      count.halved_in_a_row = 0;
      ++count.limited_by[static_cast<int>(rules[now.limit.cell()])];
      return;
    }
    now.limit.code = StepLimit::encode(square(2 * courant / now.step), now.limit.cell());
    now.time = now.start;
    now.step = 0;
    --now.steps;
    now.cell_updates -= static_cast<std::int64_t>(rules.size());
    ++count.halved;
    ++count.halved_in_a_row;
  }
};

struct UpdateCells {
  static constexpr const char* label = "thalweg::upwind::update_cells";
  Grid grid;
  Buffer<Shares> shares;
  Sources<double> sources;
  Tally water_tally;
  Tally grain_tally;

  Buffer<Rule> rules;
  Buffer<double> redistributions;

  /// The sums over a cell's edges.
  struct Totals {
    double volume = 0;
    Vector<double> momentum{};
    double bed = 0;
    double speed_length = 0;
    double source_speed_length = 0;
    double resistance = 0;
  };

  THALWEG_INLINE Totals gather(Index cell, double step) const {
    Totals totals;
    for_edges(grid, cell, [&](Index number, int side, double sign) {
      const Edge& edge = grid.edges[number];
      const Crossing& crossing = grid.crossings[number];
      const double share = shares_at(edge, shares, crossing.volume).water;
      const double volume = sign * share * crossing.volume;
      const double bed = sign * shares_at(edge, shares, crossing.bed).bed * crossing.bed;
      totals = {
          totals.volume + volume,
          totals.momentum + (crossing.volume == 0 ? 1 : share) *
                                (sign > 0 ? crossing.left_momentum : crossing.right_momentum),
          totals.bed + bed,
          totals.speed_length + crossing.speed_length,
          totals.source_speed_length + max(crossing.speed_length, crossing.source_speed_length),
          max(totals.resistance, crossing.resistance)};
      grid.cell_states.note_outflow(cell, side, volume);
      if (number < grid.port_count) {
        water_tally.add(number, step * volume, 1);
        grain_tally.add(number, step * bed, 1 / grid.bulking);
      }
    });
    return totals;
  }

  THALWEG_FLATTENED void operator()(Index cell, std::uint64_t& limit) const {
    const double step = grid.cell_states.clock()[0].step;
    if (step == 0) {
      return;
    }
    const CellWater old = grid.cell_states.water[cell];
    const Totals totals = gather(cell, step);
    const double area = grid.areas[cell];
    const double loss = step * totals.volume - sources.gain<double>(cell) * area;
    CellWater now{grid.cell_states.not_overdrawn(cell, old.volume - loss), 0, area, {}};
    now.depth = now.volume / area;
    if (!(now.depth <= dry_depth<double>())) {
      const Sheet& sheet = grid.sheets[cell];
      now.velocity =
          velocity_after(old.depth, old.velocity, loss / area, (step / area) * totals.momentum) -
          (step * grid.cell_states.gravity * sheet.share) * sheet.slope;
      apply_friction(cell, step, old.velocity, totals, now);
    }
    if (!grid.cell_states.bed_changes.empty()) {
      grid.cell_states.bed_changes[cell] -= step * totals.bed / area;
    }
    redistributions[cell] += shares[cell].water < 1 ? 1 : 0;
    grid.cell_states.publish(cell, now);
    limit_step(rate_of(cell, now, totals), cell, limit);
  }

  /// Pointwise friction, and a sheet's, is implicit. Upwinded friction is explicit; where it is too
  /// stiff for the step, the velocity changes by no more than friction could balance, which leaves
  /// a steady flow as it is.
  THALWEG_INLINE void apply_friction(Index cell, double step, const Vector<double>& before,
                                     const Totals& totals, CellWater& water) const {
    if (const double pointwise = grid.pointwise_friction ? 1 : grid.sheets[cell].share;
        pointwise > 0) {
      const double resistance =
          pointwise * grid.resistance(grid.cells[cell].roughness, water.depth);
      water.velocity =
          friction_factor(resistance, sqrt(dot(water.velocity, water.velocity)), step) *
          water.velocity;
    }
    if (totals.resistance > 0) {
      const Vector<double> change = water.velocity - before;
      const double size = sqrt(dot(change, change));
      const double drift = step * totals.resistance * sqrt(dot(before, before));
      water.velocity =
          before +
          (1 / max(drift + sqrt(square(drift) + step * totals.resistance * size), 1.0)) * change;
    }
  }

  /// Friction may cut a cell's step to half at most, Eq. 92; a film would otherwise stall the run.
  THALWEG_INLINE double rate_of(Index cell, const CellWater& water, const Totals& totals) const {
    const double per_area = 0.5 / grid.areas[cell];
    const double courant =
        max(rate_from_state(grid, cell, water, 1), per_area * totals.speed_length);
    const double by_sources = max(per_area * totals.source_speed_length,
                                  fall_rate(grid, cell, water, grid.sheets[cell].slope));
    const double by_friction =
        min(totals.resistance * sqrt(dot(water.velocity, water.velocity)), 2 * courant);
    const double rate = max(courant, max(by_sources, by_friction));
    rules[cell] =
        rate == courant ? Rule::courant : (rate == by_sources ? Rule::sources : Rule::friction);
    return rate;
  }

  /// A film at rest has slow waves, and would be given a step in which it slid past many cells.
  static THALWEG_INLINE double fall_rate(const Grid& grid, Index cell, const CellWater& water,
                                         const Vector<double>& slope) {
    double perimeter = 0;
    for_edges(grid, cell, [&](Index edge, int, double) { perimeter += grid.edges[edge].length; });
    if (water.depth <= dry_depth<double>() ||
        square(water.depth * perimeter) >= square(2 * grid.areas[cell]) * dot(slope, slope)) {
      return 0;
    }
    const double size = 2 * grid.areas[cell] / perimeter;
    const double fall = size * sqrt(dot(slope, slope));
    const double resistance = grid.resistance(grid.cells[cell].roughness, water.depth);
    return sqrt(squared_fall_speed(fall, size, resistance, grid.cell_states.gravity)) / size;
  }

  static THALWEG_INLINE double rate_from_state(const Grid& grid, Index cell, const CellWater& water,
                                               double waves) {
    const double celerity = waves * sqrt(grid.cell_states.gravity * water.depth);
    double speed_length = 0;
    for_edges(grid, cell, [&](Index edge, int, double) {
      speed_length +=
          grid.edges[edge].length * (abs(dot(water.velocity, grid.edges[edge].normal)) + celerity);
    });
    return speed_length / (2 * grid.areas[cell]);
  }
};

struct StartCells {
  static constexpr const char* label = "thalweg::upwind::start_cells";
  Grid grid;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& limit) const {
    const CellWater water = grid.cell_states.water[cell];
    grid.cell_states.publish(cell, water);

    // A front runs onto dry ground at twice the wave speed.
    limit_step(max(UpdateCells::rate_from_state(grid, cell, water, 2),
                   UpdateCells::fall_rate(grid, cell, water, grid.cells[cell].slope)),
               cell, limit);
  }
};

}  // namespace thalweg::kernels::upwind
