// Per edge: the fluxes of water, momentum and bed. They are Roe's waves with the sources upwinded
// (waves.hpp), blended with thin_water.hpp where those would fail.
#pragma once

#include "schemes/upwind/grid.hpp"
#include "schemes/upwind/thin_water.hpp"

namespace thalweg::kernels::upwind {

/// Beside less water the waves are those over a fixed bed, m.
inline constexpr double least_carrying_depth = 1e-4;

THALWEG_INLINE FaceState<double> at_edge(const CellWater& water, const Vector<double>& normal) {
  return {water.depth, dot(normal, water.velocity), cross(normal, water.velocity)};
}

struct CrossEdges {
  static constexpr const char* label = "thalweg::upwind::cross_edges";
  Grid grid;

  THALWEG_FLATTENED void operator()(Index item) const {
    const Index number = grid.port_count + item;
    const Edge edge = grid.edges[number];
    const CellWater left = grid.cell_states.water[edge.left];
    const CellWater right = edge.right == none ? CellWater{} : grid.cell_states.water[edge.right];
    Crossing crossing{};
    if (max(left.depth, right.depth) > dry_depth<double>()) {
      crossing = cross_wet(edge, left, right);
    }
    grid.crossings[number] = crossing;
  }

  THALWEG_INLINE Crossing cross_wet(const Edge& edge, const CellWater& left,
                                    const CellWater& right) const {
    EdgeProblem problem{at_edge(left, edge.normal), at_edge(right, edge.normal), 0, 0,
                        grid.cell_states.gravity};
    if (edge.right == none) {
      const FaceFlux<double> wall = against_wall(problem.left, 1, problem.gravity);
      return {0, (edge.length * wall.normal_left) * edge.normal, {}, 0, edge.length * wall.speed,
              0};
    }
    const double sheet = min(grid.sheets[edge.left].share, grid.sheets[edge.right].share);
    EdgeSolution solution{};
    double resistance = 0;
    double kinematic = 0;
    if (sheet < 1) {
      const MeanWater mean = mean_water(edge, left, right);
      resistance = grid.pointwise_friction ? 0 : grid.resistance(mean.roughness, mean.depth);
      pose_sources(edge, mean, sheet, resistance, problem);
      solution = by_waves(edge, mean, resistance, problem);
      kinematic = problem.friction == 0 ? 0 : friction_wave_speed(problem);
    }
    if (sheet > 0) {
      problem.rise = step_between(edge, 1, 1);
      const double load =
          positive_part(load_of(edge.left, edge)) - positive_part(-load_of(edge.right, edge));
      solution = blend(solution, {between_sheets(problem), load}, sheet);
    }
    const FaceFlux<double>& flux = solution.flux;
    return {edge.length * flux.volume,
            outflow_of(flux, flux.normal_left, edge.normal, edge.length).momentum,
            outflow_of(flux, flux.normal_right, edge.normal, -edge.length).momentum,
            edge.length * solution.bed_flux,
            edge.length * flux.speed,
            edge.length * max(source_speed(problem, solution), (1 - sheet) * kinematic),
            (1 - sheet) * resistance,
            solution.sources_dominate ? edge.length * solution.source_speed : 0,
            grid.solute_waves && flux.volume != 0
                ? edge.length * solute_exchange(problem, flux.volume)
                : 0};
  }

  struct MeanWater {
    double depth;
    double roughness;
    Vector<double> velocity;  ///< Roe's mean.
    double speed;
  };

  THALWEG_INLINE MeanWater mean_water(const Edge& edge, const CellWater& left,
                                      const CellWater& right) const {
    const double weight = sqrt(right.depth) / (sqrt(left.depth) + sqrt(right.depth));
    const Vector<double> velocity = left.velocity + weight * (right.velocity - left.velocity);
    return {(left.depth + right.depth) / 2,
            (grid.cells[edge.left].roughness + grid.cells[edge.right].roughness) / 2, velocity,
            sqrt(dot(velocity, velocity))};
  }

  /// The bed's rise at the edge itself, m, when each cell has these shares of its tilt.
  THALWEG_INLINE double step_between(const Edge& edge, double left_tilt, double right_tilt) const {
    return grid.rise(edge) - left_tilt * dot(grid.sheets[edge.left].slope, edge.from_centre(1)) +
           right_tilt * dot(grid.sheets[edge.right].slope, edge.from_centre(-1));
  }

  /// The bed's flux under a cell's water, from left to right, m2/s.
  THALWEG_INLINE double load_of(Index cell, const Edge& edge) const {
    const CellWater& water = grid.cell_states.water[cell];
    return grid.cell_states.bed_changes.empty()
               ? 0
               : grid.bed_flux(grid.cells[cell].roughness, water.depth, water.velocity,
                               edge.normal);
  }

  /// The slope and the friction for the part of the edge that is not between sheets, 1 - `sheet`.
  THALWEG_INLINE void pose_sources(const Edge& edge, const MeanWater& mean, double sheet,
                                   double resistance, EdgeProblem& problem) const {
    const auto tilt_of = [&](Index cell) {
      const double beyond = grid.sheets[cell].share - sheet;
      return beyond > 0 ? beyond / (1 - sheet) : 0;
    };
    const double left_tilt = tilt_of(edge.left);
    const double right_tilt = tilt_of(edge.right);
    const Vector<double> span =
        edge.span - left_tilt * edge.from_centre(1) + right_tilt * edge.from_centre(-1);
    problem.rise = step_between(edge, left_tilt, right_tilt);
    problem.friction = resistance * mean.speed * dot(mean.velocity, span);
  }

  THALWEG_INLINE EdgeSolution by_waves(const Edge& edge, const MeanWater& mean, double resistance,
                                       const EdgeProblem& problem) const {
    EdgeSolution solution = solve(edge, mean, without_free_fall(problem));
    follow_sheet(edge, mean, resistance, problem, solution.flux);
    const double failed =
        is_shut(problem, solution.flux) ? 1 : excess_force(problem, solution.flux);
    if (failed == 0) {
      return solution;
    }
    const FaceFlux<double> flux = over_step(problem);
    return blend(solution, {flux, load_with(edge, flux.volume)}, failed);
  }

  /// A part sheet's own friction differs a little from that of its edges. Where friction is stiff,
  /// the waves would turn that little into much water, so the flux tends to the sheet's discharge.
  THALWEG_INLINE void follow_sheet(const Edge& edge, const MeanWater& mean, double resistance,
                                   const EdgeProblem& problem, FaceFlux<double>& flux) const {
    const double speed = dot(mean.velocity, edge.normal);
    const double share = grid.sheets[speed > 0 ? edge.left : edge.right].share;
    const FaceState<double>& donor = speed > 0 ? problem.left : problem.right;
    if (share == 0 || donor.u * speed <= 0) {
      return;
    }
    const double stiffness = share * resistance * abs(speed * dot(edge.span, edge.normal)) /
                             sqrt(problem.gravity * mean.depth);
    const double change = stiffness / (1 + stiffness) * (donor.h * donor.u - flux.volume);
    flux = {flux.volume + change, flux.normal_left + change * donor.u,
            flux.normal_right + change * donor.u, flux.tangential + change * donor.v, flux.speed};
  }

  THALWEG_INLINE EdgeSolution solve(const Edge& edge, const MeanWater& mean,
                                    const EdgeProblem& problem) const {
    const Waves waves(problem);
    if (grid.cell_states.bed_changes.empty()) {
      return waves.over_fixed_bed();
    }
    const double nudge = 1e-6 * mean.speed + tiny<double>();
    const auto load_at = [&](double change) {
      return grid.bed_flux(mean.roughness, mean.depth, mean.velocity + change * edge.normal,
                           edge.normal);
    };
    const double mobility = (load_at(nudge) - load_at(-nudge)) / (2 * nudge * mean.depth);
    if (mobility > 1e-12 && min(problem.left.h, problem.right.h) > least_carrying_depth) {
      return waves.over_movable_bed(load_of(edge.left, edge), load_of(edge.right, edge), mobility);
    }
    EdgeSolution solution = waves.over_fixed_bed();
    solution.bed_flux = load_with(edge, solution.flux.volume);
    return solution;
  }

  /// Grains go on with a front, or they would pile up into a wall before it.
  THALWEG_INLINE double load_with(const Edge& edge, double volume) const {
    return volume > 0 ? clamp(load_of(edge.left, edge), 0.0, volume)
                      : clamp(load_of(edge.right, edge), volume, 0.0);
  }

  /// Where friction balances the slope, a change of depth upsets that balance, and the source wave
  /// carries the change at this speed, m/s: 4/3 is the depth's power in Manning's law.
  static THALWEG_INLINE double friction_wave_speed(const EdgeProblem& problem) {
    const double squared_celerity = problem.gravity * (problem.left.h + problem.right.h) / 2;
    const double balanced = min(min(abs(problem.friction), problem.gravity * abs(problem.rise)),
                                (1 + greatest_fall) * squared_celerity);
    return 4.0 / 3 * balanced / (2 * sqrt(squared_celerity));
  }

  /// Eq. 54 where the depth varies gently. Where it does not, either Eq. 58 and 78 shorten the step
  /// by gamma, or the redistribution keeps the depth positive.
  THALWEG_INLINE double source_speed(const EdgeProblem& problem,
                                     const EdgeSolution& solution) const {
    const double lesser = min(problem.left.h, problem.right.h);
    const double jump = abs(problem.right.h - problem.left.h);
    if (jump <= lesser) {
      return grid.redistribute ? min(solution.source_speed, 2 * solution.flux.speed)
                               : solution.source_speed;
    }
    return grid.redistribute || !solution.sources_dominate || lesser <= dry_depth<double>()
               ? 0
               : max(solution.source_speed, solution.flux.speed) * jump / lesser;
  }
};

}  // namespace thalweg::kernels::upwind
