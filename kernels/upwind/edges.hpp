// Per edge: what crosses it.
#pragma once

#include "upwind/grid.hpp"
#include "upwind/waves.hpp"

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
    const Index number = grid.open_count + item;
    const Edge edge = grid.edges[number];
    const CellWater left = grid.seen.water[edge.left];
    const CellWater right = edge.right == none ? CellWater{} : grid.seen.water[edge.right];
    Crossing crossing{};
    if (max(left.depth, right.depth) > dry_depth<double>()) {
      crossing = cross_wet(edge, left, right);
    }
    grid.crossings[number] = crossing;
  }

  THALWEG_INLINE Crossing cross_wet(const Edge& edge, const CellWater& left,
                                    const CellWater& right) const {
    const double gravity = grid.seen.gravity;
    EdgeProblem problem{at_edge(left, edge.normal), at_edge(right, edge.normal), 0, 0, gravity};
    EdgeSolution solution{};
    bool shut = edge.right == none;
    if (!shut) {
      problem.rise = edge.rise + (grid.bed_change(edge.right) - grid.bed_change(edge.left));
      solution = solve(edge, left, right, problem);
      // Eq. 59 and 85: nothing leaves dry ground, or climbs a step that its energy does not reach.
      const FaceState<double>& donor = solution.flux.volume > 0 ? problem.left : problem.right;
      const double climb = solution.flux.volume > 0 ? problem.rise : -problem.rise;
      shut = donor.h <= dry_depth<double>() || donor.h + square(donor.u) / (2 * gravity) < climb;
    }
    if (shut) {
      const FaceFlux<double> on_left = against_wall(problem.left, 1);
      const FaceFlux<double> on_right = against_wall(problem.right, -1);
      solution = {
          {0, on_left.normal_left, on_right.normal_left, 0, max(on_left.speed, on_right.speed)}};
    }
    const FaceFlux<double>& flux = solution.flux;
    const double fall = gravity * abs(problem.rise) * grid.seen.clock()[0].step /
                        sqrt(dot(edge.span, edge.span) + tiny<double>());
    return {edge.length * flux.volume,
            outflow_of(flux, flux.normal_left, edge.normal, edge.length).momentum,
            outflow_of(flux, flux.normal_right, edge.normal, -edge.length).momentum,
            edge.length * solution.bed_flux,
            edge.length * flux.speed,
            edge.length * source_speed(problem, solution),
            2 * flux.speed + max(abs(problem.left.v), abs(problem.right.v)) + (shut ? 0 : fall),
            problem.resistance};
  }

  THALWEG_INLINE FaceFlux<double> against_wall(const FaceState<double>& state, double sign) const {
    return state.h > dry_depth<double>()
               ? hllc<double>({state.h, sign * state.u, 0}, {state.h, -sign * state.u, 0},
                              grid.seen.gravity)
               : FaceFlux<double>{};
  }

  THALWEG_INLINE EdgeSolution solve(const Edge& edge, const CellWater& left, const CellWater& right,
                                    EdgeProblem& problem) const {
    const double depth = (left.depth + right.depth) / 2;
    const double roughness =
        (grid.cells[edge.left].roughness + grid.cells[edge.right].roughness) / 2;
    const double weight = sqrt(right.depth) / (sqrt(left.depth) + sqrt(right.depth));
    const Vector<double> velocity = left.velocity + weight * (right.velocity - left.velocity);
    const double speed = sqrt(dot(velocity, velocity));
    problem.resistance = grid.pointwise_friction ? 0 : grid.resistance(roughness, depth);
    problem.friction = problem.resistance * speed * dot(velocity, edge.span);
    const Waves waves(problem);
    if (grid.bed_changes.empty()) {
      return waves.over_fixed_bed();
    }
    const auto load = [&](Index cell, const CellWater& water) {
      return grid.bed_flux(grid.cells[cell].roughness, water.depth, water.velocity, edge.normal);
    };
    const double left_load = load(edge.left, left);
    const double right_load = load(edge.right, right);
    const double nudge = 1e-6 * speed + tiny<double>();
    const double mobility =
        (grid.bed_flux(roughness, depth, velocity + nudge * edge.normal, edge.normal) -
         grid.bed_flux(roughness, depth, velocity - nudge * edge.normal, edge.normal)) /
        (2 * nudge * depth);
    if (mobility > 1e-12 && min(left.depth, right.depth) > least_carrying_depth) {
      return waves.over_movable_bed(left_load, right_load, mobility);
    }
    EdgeSolution solution = waves.over_fixed_bed();
    // Grains go on with a front, or they would pile up into a wall before it.
    const double volume = solution.flux.volume;
    solution.bed_flux = volume > 0 ? clamp(left_load, 0.0, volume) : clamp(right_load, volume, 0.0);
    return solution;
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
