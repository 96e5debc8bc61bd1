// A raster's kernels outside the tile's step: the start, the state at ports, and output fields.
#pragma once

#include "schemes/raster/tile_step.hpp"

namespace thalweg::kernels::raster {

/// Gives the cell beyond a side.
template <class Real>
struct Beside {
  const Grid<Real>& grid;
  Index cell;
  Moment moment;

  THALWEG_INLINE RasterCell<Real> operator()(int side) const {
    return grid.template raster_cell<Real>(grid.neighbour(cell, side), moment);
  }
};

/// Starts the maxima, finds the tiles with water, and limits the first step.
template <class Real>
struct StartCells {
  static constexpr const char* label = "thalweg::raster::settle";
  Grid<Real> grid;
  Laws<Real> laws;
  Peaks<Real> peaks;
  ActiveBlocks tiles;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& limit) const {
    if (grid.template depth<Real>(cell, Moment::end) == 0 || tiles.is_ghost(cell / tile_cells)) {
      return;
    }
    const auto own = grid.template raster_cell<Real>(cell, Moment::end);
    const Real speed = sqrt(dot(own.velocity, own.velocity));
    peaks.record(cell, own.depth, speed);
    claim_tiles(grid, tiles, cell / tile_cells, cell % tile_cells / tile_width, cell % tile_width,
                own.depth);
    const Real resistance =
        laws.resistance(grid.roughness.template load<Real>(cell), own.depth, own.velocity);
    limit = max(limit, StepLimit::encode(squared_rate(own, Beside<Real>{grid, cell, Moment::end},
                                                      resistance, laws, grid.per_size),
                                         cell));
  }
};

template <class Real>
struct DescribeRasterPorts {
  static constexpr const char* label = "thalweg::raster::describe_ports";
  Grid<Real> grid;
  Laws<Real> laws;
  Ports ports;

  /// What TileStep will find for the cell.
  THALWEG_INLINE Prediction<Real> predict(const RasterCell<Real>& own, const Beside<Real>& beside,
                                          Real roughness) const {
    const auto step = static_cast<Real>(grid.time[0].step);
    Prediction<Real> middle{own.depth, own.velocity, {}};
    if (laws.second_order) {
      middle = advance_half_step(own, profile(beside(3), own, beside(1)),
                                 profile(beside(0), own, beside(2)), laws, grid.per_size, step);
      middle.velocity = friction_factor(laws.resistance(roughness, own.depth, own.velocity),
                                        sqrt(dot(middle.velocity, middle.velocity)), step / 2) *
                        middle.velocity;
    }
    return middle;
  }

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace face = ports.faces[number];
    const auto own = grid.template raster_cell<Real>(face.cell, Moment::start);
    const Real roughness = grid.roughness.template load<Real>(face.cell);
    const Prediction<Real> middle = predict(own, {grid, face.cell, Moment::start}, roughness);
    const bool along_x = face.side % 2 == 1;
    const bool onwards = face.side == 1 || face.side == 2;
    const Real sign = onwards ? 1 : -1;
    const FaceState<Real> state =
        along_x ? middle.at_side(0, onwards ? 1 : -1) : middle.at_side(1, onwards ? 1 : -1);
    const auto budgets = budgets_of(
        own.depth, [&](int axis, int towards) { return middle.at_side(axis, towards); },
        laws.gravity, grid.per_size, static_cast<Real>(grid.time[0].step));
    const Real budget =
        along_x ? (onwards ? budgets[1] : budgets[0]) : (onwards ? budgets[3] : budgets[2]);
    const Real speed = sqrt(dot(own.velocity, own.velocity));
    const double cell_bed = grid.datum + own.bed;
    const double bed =
        cell_bed + sign * (along_x ? middle.profiles[0].bed : middle.profiles[1].bed);
    // The tile works the budgets out again, and may round them another way.
    ports.waters[number] = {{state.h, sign * state.u, (along_x ? sign : -sign) * state.v},
                            0,
                            bed,
                            bed,
                            bed + state.h,
                            cell_bed + own.depth,
                            own.depth / max(face.shape.bed_fall, tiny<double>()),
                            laws.resistance(roughness, own.depth, own.velocity) * speed,
                            laws.coefficient(roughness, own.depth, own.velocity),
                            0.999 * budget * face.shape.length,
                            face.shape.length};
  }
};

/// For ReadField.
template <class Real>
struct RasterCells {
  Grid<Real> grid;

  THALWEG_INLINE Water<Real> water(Index cell) const {
    const RasterCell<Real> own = grid.template raster_cell<Real>(cell, Moment::end);
    return {own.depth, own.depth, own.velocity};
  }

  THALWEG_INLINE Real own_field(Field::Kind /*which*/, Index /*cell*/, Real peak) const {
    return peak;
  }
};

template <class Real>
struct Clear {
  static constexpr const char* label = "thalweg::raster::clear";
  Buffer<Real> numbers;

  THALWEG_INLINE void operator()(Index item) const { numbers[item] = 0; }
};

/// A tile falls asleep only after many dry steps, so both copies of its state are zero already.
struct LeaveAsItIs {
  THALWEG_INLINE void operator()(Index /*tile*/) const {}
};

}  // namespace thalweg::kernels::raster
