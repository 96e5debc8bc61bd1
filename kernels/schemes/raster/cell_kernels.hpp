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
    Prediction<Real> middle{own.depth, own.velocity, {}, sqrt(laws.gravity * own.depth), 0};
    if (laws.second_order) {
      middle.profiles = {{profile(beside(3), own, beside(1)), profile(beside(0), own, beside(2))}};
      advance_half_step(own, middle, laws, grid.per_size, step);
      middle.velocity = friction_factor(laws.resistance(roughness, own.depth, own.velocity),
                                        sqrt(dot(middle.velocity, middle.velocity)), step / 2) *
                        middle.velocity;
    }
    middle.allowance = allowance_of(own.depth, middle, grid.per_size, step);
    return middle;
  }

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace face = ports.faces[number];
    const auto own = grid.template raster_cell<Real>(face.cell, Moment::start);
    const Real roughness = grid.roughness.template load<Real>(face.cell);
    const Prediction<Real> middle = predict(own, {grid, face.cell, Moment::start}, roughness);
    const bool along_x = face.side % 2 == 1;
    const auto sign = static_cast<float>(face.shape.normal.x + face.shape.normal.y);
    const FaceState<Real> state = along_x ? middle.at_side(0, sign) : middle.at_side(1, sign);
    const Real budget = middle.allowance * middle.outflow_weight(state, sign);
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
