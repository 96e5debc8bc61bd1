// The diffusive correction on triangles, section 5.8: what the change of the level's gradient in
// the step adds to the flow.
#pragma once

#include "schemes/mast/ports.hpp"

namespace thalweg::kernels::mast {

/// A cell after the march.
struct CellCorrection {
  double depth;
  double resistance;  ///< Of friction, 1/m.
  double yield;       ///< The share of an acceleration that friction leaves, Eq. 108.
  Vector2 velocity;
  Vector2 mean_velocity;  ///< Over the prediction.
  /// The work of the skewed sides is this times the cell's slope and g, m4/s.
  Vector2 skew_flow;
};

struct Correction {
  Grid grid;
  Flow flow;
  Buffer<CellCorrection> corrections;
  Buffer<PortOutflow> port_outflows;
  Exchanges<sides> exchanges;
  Surface later;  ///< After the correction.
  double weight;  ///< Of the later gradient.
};

struct EndMarch : Correction {
  static constexpr const char* label = "thalweg::mast::end_march";

  THALWEG_FLATTENED void operator()(Index cell) const {
    const MarchState& state = flow.march_states[cell];
    const Shape& shape = grid.shapes[cell];
    const double depth = state.water.volume / shape.area;
    const Vector2 velocity = state.water.velocity();
    const double resistance = grid.resistance(cell, depth);
    // Water that has yet to start will soon run as fast as friction lets it.
    const double braking =
        max(resistance * size_of(velocity), sqrt(resistance * size_of(state.acceleration)));
    const Vector2 mean = state.mean.velocity();
    Vector2 skew_flow{};
    for (int side = 0; side < sides && flow.surface.depths[cell] > dry_depth<double>(); ++side) {
      const Neighbours<sides>& neighbours = grid.neighbours[cell];
      Vector2 excess = neighbours.open(side) ? Vector2{} : flow.surface.depths[cell] * mean;
      if (neighbours.inner(side)) {
        excess = (flow.surface.face_depths(cell, side).shared() / 2) *
                 (mean - flow.march_states[neighbours.beyond[side]].mean.velocity());
      }
      skew_flow = skew_flow +
                  (shape.area * dot(excess, shape.normals[side])) * grid.stencils[cell].skews[side];
    }
    exchanges.volumes[cell] = state.water.volume;
    corrections[cell] = {depth,    resistance, 1 / (1 + flow.step * braking),
                         velocity, mean,       skew_flow};
  }
};

/// What passes between two cells: a fixed volume, and a coupling of their levels.
struct PoseFaces : Correction {
  static constexpr const char* label = "thalweg::mast::pose_faces";
  Buffer<Side> faces;

  THALWEG_FLATTENED void operator()(Index face) const {
    const Index cell = faces[face].cell;
    const int side = faces[face].number;
    const Index other = grid.neighbours[cell].beyond[side];
    const int facing = grid.neighbours[cell].facing[side];
    const FaceDepths depths(corrections[cell].depth, corrections[other].depth,
                            grid.shapes[cell].steps[side]);
    // Eq. 110 and 111, with a share from each cell.
    const double coupling =
        0.375 * weight * grid.gravity * square(flow.step) *
        (mobility(cell, side, depths.own) + mobility(other, facing, depths.other));
    const double fixed = depths.shared() > 0 ? flow.step * shortfall(cell, side, depths) : 0;
    exchanges.rows.set_coupling<sides>(cell, side, coupling);
    exchanges.rows.set_coupling<sides>(other, facing, coupling);
    exchanges.fixed[cell][side] = fixed;
    exchanges.fixed[other][facing] = -fixed;
  }

  THALWEG_INLINE double mobility(Index cell, int side, double depth) const {
    const Shape& shape = grid.shapes[cell];
    return depth * shape.area * corrections[cell].yield *
           dot(shape.normals[side], shape.normals[side]);
  }

  /// The march moves water at the velocity of the cell that it leaves, and the pressure works on
  /// the mean of the two. This is the flux that makes up the difference, m3/s. Where the depths
  /// differ greatly, as at a front, the march is left to itself.
  THALWEG_INLINE double shortfall(Index cell, int side, const FaceDepths& last) const {
    const Index other = grid.neighbours[cell].beyond[side];
    const int facing = grid.neighbours[cell].facing[side];
    const FaceDepths first = flow.surface.face_depths(cell, side);
    const double shared = min(first.shared(), last.shared());
    if (shared == 0) {
      return 0;
    }
    const Shape& shape = grid.shapes[cell];
    const Vector2 across = shape.area * shape.normals[side];
    const FaceDepths mean(flow.march_states[cell].mean.volume / shape.area,
                          flow.march_states[other].mean.volume / grid.shapes[other].area,
                          shape.steps[side]);
    const double leaving = dot(corrections[cell].mean_velocity, across);
    const double entering = -dot(corrections[other].mean_velocity, across);
    const double centred = mean.own * positive_part(leaving) -
                           mean.other * positive_part(entering) +
                           mean.shared() * (abs(entering) - abs(leaving)) / 2;
    const double marched = flow.hydrographs[cell].mean[side] - flow.hydrographs[other].mean[facing];
    const double likeness = shared / max(max(first.own, first.other), max(last.own, last.other));

    const auto skewed = [&](Index from, int towards) {
      return dot(corrections[from].skew_flow, grid.stencils[from].weights[towards]) /
             flow.surface.depths[from];
    };
    return likeness * (centred - marched) + shared * (skewed(cell, side) - skewed(other, facing)) +
           smoothing(cell, side, first.rise, shared);
  }

  /// Levels that alternate from cell to cell put no force on either. A wave carries off the part of
  /// a side's rise that the slopes do not explain, as in Rhie and Chow (1983). On a sheet that part
  /// is the bed's own roughness, and does not count.
  THALWEG_INLINE double smoothing(Index cell, int side, double rise, double depth) const {
    const Index other = grid.neighbours[cell].beyond[side];
    const Shape& shape = grid.shapes[cell];
    const Vector2 slope = 0.5 * (flow.surface.slopes[cell] + flow.surface.slopes[other]);
    const double jump = clamp(rise - dot(slope, grid.stencils[cell].spans[side]), -depth, depth);
    return -0.5 * jump * sqrt(grid.gravity * depth) * shape.area * size_of(shape.normals[side]) *
           min(corrections[cell].yield, corrections[other].yield) * depth /
           (depth + abs(shape.steps[side]));
  }
};

struct PoseCorrection : Correction {
  static constexpr const char* label = "thalweg::mast::pose_correction";

  THALWEG_FLATTENED void operator()(Index cell) const {
    const Neighbours<sides>& neighbours = grid.neighbours[cell];
    Array<double, sides> couplings{};
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      if (neighbours.inner(side)) {
        couplings[side] = exchanges.rows.coupling<sides>(cell, side);
      } else if (neighbours.open(side)) {
        const PortOutflow& port_outflow = port_outflows[neighbours.port_face(side)];
        exchanges.port_couplings[neighbours.port_face(side)] = port_outflow.coupling;
        exchanges.fixed[cell][side] = port_outflow.fixed;
      }
    }
    exchanges.pose(cell, couplings, exchanges.volumes[cell] - flow.cell_states.water[cell].volume,
                   0, grid.shapes[cell].area);
  }
};

struct MoveWater : Correction {
  static constexpr const char* label = "thalweg::mast::move_water";
  Tally tally;
  Buffer<double> boundary_outflows;  ///< The mean over the step, m3/s.

  /// The water brings its velocity with it.
  THALWEG_FLATTENED void operator()(Index cell) const {
    const Neighbours<sides>& neighbours = grid.neighbours[cell];
    const Vector2 velocity = corrections[cell].velocity;
    double loss = 0;
    Conserved brought{};
    for (int side = 0; side < sides; ++side) {
      const double volume = exchanges.granted(cell, neighbours, side);
      const double outflow = volume / flow.step + flow.hydrographs[cell].mean[side];
      loss += volume;
      if (neighbours.open(side)) {
        const Index face = neighbours.port_face(side);
        boundary_outflows[face] = outflow - positive_part(flow.port_inflows[face].volume);
        tally.add(face, flow.step * boundary_outflows[face], 1);
        flow.cell_states.note_outflow(cell, side, boundary_outflows[face]);
      } else if (neighbours.inner(side)) {
        const Index other = neighbours.beyond[side];
        flow.cell_states.note_outflow(
            cell, side, outflow - flow.hydrographs[other].mean[neighbours.facing[side]]);
        brought =
            brought + positive_part(-volume) * Conserved{1, corrections[other].velocity - velocity};
      }
    }
    const double volume = flow.cell_states.not_overdrawn(cell, exchanges.volumes[cell] - loss);
    const double mixed = max(max(volume, brought.volume), tiny<double>());
    flow.march_states[cell].water = {volume, volume * (velocity + (1 / mixed) * brought.momentum)};
    later.depths[cell] = volume / grid.shapes[cell].area;
  }
};

THALWEG_INLINE void publish(const Grid& grid, const CellStates& cell_states, Index cell,
                            const CellWater& water, std::uint64_t& limit) {
  const double speed = cell_states.publish(cell, water);
  limit_step((speed + water.celerity(grid.gravity)) / grid.size(cell), cell, limit);
}

/// Eq. 106 and 107: the force at the end of the step joins that at its start.
struct CorrectVelocity : Correction {
  static constexpr const char* label = "thalweg::mast::correct_velocity";
  Buffer<double> boundary_outflows;

  THALWEG_FLATTENED void operator()(Index cell, std::uint64_t& limit) const {
    CellWater water{
        flow.march_states[cell].water.volume, later.depths[cell], grid.shapes[cell].area, {}};
    if (water.depth > dry_depth<double>()) {
      water.velocity = corrected(cell, water);
      apply_boundaries(cell, water);
    }
    publish(grid, flow.cell_states, cell, water, limit);
  }

  THALWEG_INLINE Vector2 corrected(Index cell, const CellWater& water) const {
    const MarchState& state = flow.march_states[cell];
    const CellCorrection& own = corrections[cell];
    const CellWater& start = flow.cell_states.water[cell];
    const Vector2 velocity = state.water.velocity();
    // The march has accelerated the mean volume. For momentum to be conserved, the first force must
    // act on the first volume, and the later one on the later.
    const double missed =
        flow.rings[cell] == unreached
            ? 1
            : own.yield *
                  clamp(((1 - weight) * start.volume - state.mean.volume) / water.volume + weight,
                        -1.0, 1.0);
    const Vector2 change =
        weight * later.acceleration(cell) + (missed - weight) * state.acceleration;
    // Friction is implicit, and takes the place of that at the end of the march.
    const double speed = size_of(own.velocity);
    const double resistance = grid.resistance(cell, water.depth);
    // A film that the correction has deepened gets back no more than its own weight had given it.
    const double braking =
        min(own.resistance * speed,
            resistance * speed + size_of(state.acceleration) / max(speed, tiny<double>()));
    const Vector2 free = velocity + flow.step * (braking * own.velocity + change);
    return friction_factor(resistance, size_of(free), flow.step) * free;
  }

  /// A wave brings the velocity into a wall to zero. A boundary that governs sets its own.
  THALWEG_INLINE void apply_boundaries(Index cell, CellWater& water) const {
    const Neighbours<sides>& neighbours = grid.neighbours[cell];
    const Shape& shape = grid.shapes[cell];
    for (int side = 0; side < sides; ++side) {
      const bool governed =
          neighbours.open(side) && port_outflows[neighbours.port_face(side)].governs;
      const bool shut = neighbours.open(side)
                            ? flow.port_inflows[neighbours.port_face(side)].volume == 0
                            : !neighbours.inner(side) || later.face_depths(cell, side).own == 0;
      if (!governed && !shut) {
        continue;
      }
      const double side_per_area = size_of(shape.normals[side]);
      const Vector2 normal = (1 / side_per_area) * shape.normals[side];
      const double speed = dot(water.velocity, normal);
      const double celerity = water.celerity(grid.gravity);
      const double damping = flow.step * side_per_area * (celerity + abs(speed));
      const double kept = governed ? clamp(boundary_outflows[neighbours.port_face(side)] /
                                               (side_per_area * water.volume),
                                           -celerity, max(celerity, speed))
                                   : (speed > 0 ? speed / (1 + damping) : speed);
      water.velocity = water.velocity + (kept - speed) * normal;
    }
  }
};

/// A state's depth and velocity are uploaded; this works out the rest.
struct StartCells {
  static constexpr const char* label = "thalweg::mast::start_cells";
  Grid grid;
  CellStates cell_states;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& limit) const {
    const CellWater water = cell_states.water[cell];
    publish(grid, cell_states, cell, water, limit);
    // A front runs onto dry ground at twice the wave speed.
    limit_step(2 * water.celerity(grid.gravity) / grid.size(cell), cell, limit);
  }
};

struct CopyDepths {
  static constexpr const char* label = "thalweg::mast::copy_depths";
  CellStates cell_states;
  Buffer<double> depths;

  THALWEG_INLINE void operator()(Index cell) const { depths[cell] = cell_states.water[cell].depth; }
};

}  // namespace thalweg::kernels::mast
