// The MUSCL-Hancock step of one tile, from its old state and a frame two cells wide. Tiles compute
// the faces between them twice, to the same bits, so that only the state goes to memory.
#pragma once

#include "core/peaks.hpp"
#include "core/ports.hpp"
#include "forcing/sources.hpp"
#include "portable/passes.hpp"
#include "schemes/raster/grid.hpp"
#include "schemes/raster/tile_faces.hpp"
#include "schemes/shared/clamped_water.hpp"

namespace thalweg::kernels::raster {

/// Marks a tile with water as needed, and wakes those beside a wet cell on its rim.
template <class Real, class Value>
THALWEG_INLINE void claim_tiles(const Grid<Real>& grid, const ActiveBlocks& tiles, Index tile,
                                int row, int column, const Value& depth) {
  const auto claim = [&](bool wanted, int number) {
    const Index other = wanted ? grid.around[9 * tile + number] : none;
    if (wanted && !tiles.is_needed(other) && tiles.cells[other] > 0) {
      tiles.mark_needed(other);
      tiles.wake(other);
    }
  };
  if (any(depth > constant<Value>(0))) {
    claim(true, 4);
    claim(row == 0, 1);
    claim(row == tile_height - 1, 7);
    claim(column == 0 && lane(depth, 0) > 0, 3);
    claim(column + lanes_of<Value> == tile_width && lane(depth, lanes_of<Value> - 1) > 0, 5);
  }
}

template <class Real, Flux Solver>
struct TileStep {
  static constexpr const char* label = "thalweg::raster::tile_step";
  using Value = Pack<Real>;
  using Space = Workspace<Real>;
  static constexpr int lanes = lanes_of<Value>;

  Grid<Real> grid;
  Laws<Real> laws;
  Sources<Real> sources;
  Peaks<Real> peaks;
  ActiveBlocks tiles;
  Buffer<PortFace> port_faces;
  Buffer<Outflow<double>> port_outflows;
  Buffer<Index> port_start;    ///< Per tile, in `port_numbers`.
  Buffer<Index> port_numbers;  ///< The port faces, tile by tile.
  Tally tally;
  ClampedWater clamped;

  /// A tile in the course of its step.
  struct Work {
    Index tile;
    Value step;
    Planes<Real> before;
    Planes<Real> after;
    Space& space;
  };

  THALWEG_INLINE Work begin(Index tile, Space& space) const {
    return {tile, constant<Value>(grid.time[0].step), grid.planes(Moment::start),
            grid.planes(Moment::end), space};
  }

#ifdef THALWEG_DEVICE_FORM
  template <class Team>
  THALWEG_INLINE void operator()(const Team& team, Index tile, Space& space,
                                 std::uint64_t& limit) const {
    const Work work = begin(tile, space);
    team.over(-2, tile_height + 2, -2, tile_width + 2, [&](int row, int column) {
      fetch<Real>(work, grid.place(tile, row, column), row, column);
    });
    team.barrier();
    const auto just = [](int column) { return [column](const auto& visit) { visit(column); }; };
    team.over(-1, tile_height + 1, -1, tile_width + 1,
              [&](int row, int column) { predict(work, row, just(column)); });
    team.barrier();
    team.over(0, tile_height, 0, tile_width + 1,
              [&](int row, int column) { faces().template exchange<0>(row, just(column), space); });
    team.over(0, tile_height + 1, 0, tile_width,
              [&](int row, int column) { faces().template exchange<1>(row, just(column), space); });
    team.barrier();
    team.over(0, 1, port_start[tile], port_start[tile + 1],
              [&](int, int entry) { open(port_numbers[entry], space); });
    team.barrier();
    FastestCell<Value> fastest;
    team.over(0, tile_height, 0, tile_width,
              [&](int row, int column) { update(work, row, just(column), fastest); });
    fastest.report(tile * tile_cells, limit);
  }
#else
  /// Each stage runs a row behind the one before it.
  THALWEG_INLINE void operator()(Index tile, Space& space, std::uint64_t& limit) const {
    const Work work = begin(tile, space);
    const auto along = [](int first, int end) {
      return [=](const auto& visit) {
        for (int column = first; column < end; column += lanes) {
          visit(column);
        }
      };
    };
    FastestCell<Value> fastest;
    for (int row = -3; row <= tile_height; ++row) {
      fetch_row(work, row + 1);
      if (row >= -1) {
        predict(work, row, along(-1, tile_width + 1));
      }
      prefetch_row(work, row + 4, 0);
      if (row >= 0 && row < tile_height) {
        faces().template exchange<0>(row, along(0, tile_width + 1), space);
      }
      if (row >= 0) {
        faces().template exchange<1>(row, along(0, tile_width), space);
      }
      prefetch_row(work, row + 4, 1);
      if (row >= 1) {
        for (Index entry = port_start[tile]; entry < port_start[tile + 1]; ++entry) {
          if (port_faces[port_numbers[entry]].cell % tile_cells / tile_width == row - 1) {
            open(port_numbers[entry], space);
          }
        }
        update(work, row - 1, along(0, tile_width), fastest);
      }
    }
    fastest.report(tile * tile_cells, limit);
  }

  THALWEG_INLINE void fetch_row(const Work& work, int row) const {
    const Index first = grid.place(work.tile, row, 0);
    fetch<Value>(work, grid.place(work.tile, row, -lanes), row, -lanes);
    THALWEG_UNROLL
    for (int column = 0; column < tile_width; column += lanes) {
      fetch<Value>(work, first + column, row, column);
    }
    fetch<Value>(work, grid.place(work.tile, row, tile_width), row, tile_width);
  }

  /// Prefetches half of a coming row; after the last come those of the tile to the east. The
  /// hardware would not foresee the jumps, and a whole row at once would stall the core.
  __attribute__((always_inline)) void prefetch_row(const Work& work, int row, int half) const {
    constexpr int rows = tile_height + 4;
    constexpr int line = 64 / sizeof(Real);
    const bool own = row < tile_height + 2;
    const Index first = grid.place(work.tile, own ? row : row - rows, own ? 0 : tile_width);
    THALWEG_UNROLL
    for (int column = 0; column < tile_width / 2; column += line) {
      work.before.prefetch(first + half * tile_width / 2 + column);
    }
    if (own && half == 0) {
      work.before.prefetch(grid.place(work.tile, row, tile_width));
    }
  }
#endif

  template <class Loaded>
  THALWEG_INLINE void fetch(const Work& work, Index cell, int row, int column) const {
    work.space.old.store(0, row, column, work.before.template load<Loaded>(cell));
    if (!grid.roughness.values.empty()) {
      work.space.old.store(Space::roughness, row, column,
                           grid.roughness.values.template load<Loaded>(cell));
    }
  }

  THALWEG_INLINE Value resistance_at(const Space& space, int row, int column, const Value& depth,
                                     const Vector<Value>& velocity) const {
    return laws.resistance(grid.roughness.values.empty()
                               ? Value(grid.roughness.uniform)
                               : space.old.load(Space::roughness, row, column),
                           depth, velocity);
  }

  THALWEG_INLINE TileFaces<Real, Solver> faces() const { return {laws, grid.per_size}; }

  /// A cell between two passes.
  struct Moving {
    Value depth;
    Vector<Value> velocity;
    Value speed;
    Value resistance;
    bool plain;  ///< It and its neighbours are wet, and their beds are level.
  };

  /// `over(visit)` calls visit(column) for cells of the row.
  template <class Over>
  THALWEG_INLINE void predict(const Work& work, int row, const Over& over) const {
    Space& space = work.space;
    auto& planes = space.predicted;
    const auto store_budgets = [&](int column, const Value& depth, const auto& at_side) {
      const auto budgets = budgets_of(depth, at_side, laws.gravity, grid.per_size, work.step);
      THALWEG_UNROLL
      for (int side = 0; side < 4; ++side) {
        planes.store(Space::budgets + side, row, column, budgets[side]);
      }
    };
    if (!laws.second_order) {
      over([&](int column) {
        const RasterCell<Value> own = space.raster_cell(row, column);
        store_budgets(column, own.depth, [&](int axis, int /*sign*/) {
          return along_axis(axis, own.depth, own.velocity);
        });
      });
      return;
    }
    const bool rough = laws.friction != FrictionLaw::frictionless;
    in_passes<Moving, most_packs<Real>>(
        over, [&](int column, Moving& cell) { return advance_if_plain(work, row, column, cell); },
        [&](int column, Moving& cell) {
          if (!cell.plain) {
            const RasterCell<Value> own = space.raster_cell(row, column);
            const auto beside = space.beside(row, column);
            const RasterCell<Value> east = profile(beside(3), own, beside(1));
            advance(work, row, column, east, profile(beside(0), own, beside(2)), cell);
          }
        },
        [&](int column, Moving& cell) {
          if (rough) {
            const RasterCell<Value> own = space.raster_cell(row, column);
            cell.resistance = resistance_at(space, row, column, own.depth, own.velocity);
            cell.speed = sqrt(dot(cell.velocity, cell.velocity));
          }
        },
        [&](int column, Moving& cell) {
          planes.store(
              Space::velocity, row, column,
              rough ? friction_factor(cell.resistance, cell.speed, 0.5F * work.step) * cell.velocity
                    : cell.velocity);
        },
        [&](int column, Moving& /*cell*/) {
          const Prediction<Value> middle = space.prediction(row, column);
          store_budgets(column, space.raster_cell(row, column).depth,
                        [&](int axis, int sign) { return middle.at_side(axis, sign); });
        });
  }

  /// The short path of the half step. Returns whether there is water.
  THALWEG_INLINE bool advance_if_plain(const Work& work, int row, int column, Moving& cell) const {
    Space& space = work.space;
    const RasterCell<Value> own = space.raster_cell(row, column);
    const auto beside = space.beside(row, column);
    Value shallowest = own.depth;
    auto level = beside(0).bed == own.bed;
    THALWEG_UNROLL
    for (int side = 0; side < 4; ++side) {
      shallowest = min(shallowest, beside(side).depth);
      level = side == 0 ? level : level && beside(side).bed == own.bed;
    }
    cell.plain = all(level && shallowest > dry_depth<Value>());
    if (cell.plain) {
      const RasterCell<Value> east = level_profile(beside(3), own, beside(1));
      advance(work, row, column, east, level_profile(beside(0), own, beside(2)), cell);
    } else if (all(own.depth == constant<Value>(0))) {
      THALWEG_UNROLL
      for (int plane = 0; plane < Space::budgets + 4; ++plane) {
        space.predicted.store(plane, row, column, constant<Value>(0));
      }
      return false;
    }
    return true;
  }

  /// Half a step, but for friction.
  THALWEG_INLINE void advance(const Work& work, int row, int column, const RasterCell<Value>& east,
                              const RasterCell<Value>& north, Moving& cell) const {
    auto& planes = work.space.predicted;
    const Prediction<Value> middle = advance_half_step(work.space.raster_cell(row, column), east,
                                                       north, laws, grid.per_size, work.step);
    planes.store(Space::depth, row, column, middle.depth);
    planes.store(Space::profiles, row, column, middle.profiles[0]);
    planes.store(Space::profiles + 4, row, column, middle.profiles[1]);
    cell.velocity = middle.velocity;
  }

  /// Puts a port face's flux in the place of the wall that exchange() saw, and counts it.
  THALWEG_INLINE void open(Index number, Space& space) const {
    const PortFace& face = port_faces[number];
    const Outflow<double> outflow = port_outflows[number];
    tally.add(number, static_cast<Real>(grid.time[0].step) * outflow.volume, 1);
    const int axis = 1 - face.side % 2;
    const double sign = face.shape.normal.x + face.shape.normal.y;
    const auto per_length = [&](double total) {
      return static_cast<Real>(sign * total / face.shape.length);
    };
    const Vector<Real> momentum{per_length(axis == 0 ? outflow.momentum.x : outflow.momentum.y),
                                per_length(axis == 0 ? outflow.momentum.y : outflow.momentum.x)};
    space.store(axis, face.cell % tile_cells / tile_width + (face.side == 2 ? 1 : 0),
                face.cell % tile_width + (face.side == 1 ? 1 : 0),
                StepFlux<Real>{per_length(outflow.volume), momentum, momentum});
  }

  template <class Over>
  THALWEG_INLINE void update(const Work& work, int row, const Over& over,
                             FastestCell<Value>& fastest) const {
    Space& space = work.space;
    const Index first = work.tile * tile_cells + row * tile_width;
    const bool rough = laws.friction != FrictionLaw::frictionless;
    in_passes<Moving, most_packs<Real>>(
        over, [&](int column, Moving& cell) { return apply_fluxes(work, row, column, cell); },
        [&](int column, Moving& cell) {
          cell.resistance = resistance_at(space, row, column, cell.depth, cell.velocity);
          cell.speed = sqrt(dot(cell.velocity, cell.velocity));
        },
        [&](int column, Moving& cell) {
          if (rough) {
            const Value factor = friction_factor(cell.resistance, cell.speed, work.step);
            cell.velocity = factor * cell.velocity;
            cell.speed = factor * cell.speed;
          }
          work.after.store(first + column, cell.depth, cell.velocity);
        },
        [&](int column, Moving& cell) {
          peaks.record(first + column, cell.depth, cell.speed);
          const RasterCell<Value> own{space.raster_cell(row, column).bed, cell.depth,
                                      cell.velocity};
          fastest.consider(
              squared_rate(own, space.beside(row, column), cell.resistance, laws, grid.per_size),
              row * tile_width + column);
          if (row == 0 || row == tile_height - 1 || column == 0 || column + lanes == tile_width ||
              !tiles.is_needed(work.tile)) {
            claim_tiles(grid, tiles, work.tile, row, column, own.depth);
          }
        });
  }

  /// Finds the depth, and the velocity before friction. Returns whether there is water.
  THALWEG_INLINE bool apply_fluxes(const Work& work, int row, int column, Moving& moved) const {
    Space& space = work.space;
    const Index cell = work.tile * tile_cells + row * tile_width + column;
    const RasterCell<Value> old = space.raster_cell(row, column);
    const StepFlux<Value> west = space.flux(0, row, column);
    const StepFlux<Value> east = space.flux(0, row, column + 1);
    const StepFlux<Value> south = space.flux(1, row, column);
    const StepFlux<Value> north = space.flux(1, row + 1, column);
    const Vector<Value> ratio = work.step * Vector<Value>{grid.per_size.x, grid.per_size.y};
    Vector<Value> normal{east.left.x - west.right.x, north.left.x - south.right.x};
    if (laws.second_order) {
      const Prediction<Value> middle = space.prediction(row, column);
      const auto rise = [&](int axis) {
        return middle.profiles[axis].bed + middle.profiles[axis].depth;
      };
      normal = mul_add(2 * laws.gravity * middle.depth, Vector<Value>{rise(0), rise(1)}, normal);
    }
    Vector<Value> impulse{dot(ratio, {normal.x, north.left.y - south.right.y}),
                          dot(ratio, {east.left.y - west.right.y, normal.y})};
    Value loss = zero_unless(old.inside(),
                             dot(ratio, {east.volume - west.volume, north.volume - south.volume}));
    Value depth = old.depth - loss;
    if (laws.forces.present()) {
      const Prediction<Value> middle = laws.second_order
                                           ? space.prediction(row, column)
                                           : Prediction<Value>{old.depth, old.velocity, {}};
      impulse = impulse - (work.step * middle.depth) *
                              laws.forces.acceleration(middle.depth, middle.velocity);
    }
    if (sources.present()) {
      loss = loss - zero_unless(old.inside(), sources.gain(cell));
      clamped.note(unclamped_depth(sources, cell, old.depth, loss), Value(grid.per_area));
      depth = sources.settle(cell, old.depth, loss, work.step);
    }

    if (!grid.outflows.empty()) {
      const Vector<Value> length =
          zero_unless(old.inside(), Vector<Value>{Value(grid.size.x), Value(grid.size.y)});
      grid.outflows.store(cell, 0,
                          Vector<Value>{-length.x * space.flux(1, row, column).volume,
                                        length.y * space.flux(0, row, column + 1).volume});
      grid.outflows.store(cell, 2,
                          Vector<Value>{length.x * space.flux(1, row + 1, column).volume,
                                        -length.y * space.flux(0, row, column).volume});
    }
    if (all(depth == constant<Value>(0))) {
      work.after.store(cell, depth, Vector<Value>::zero());
      return false;
    }
    moved.depth = depth;
    moved.velocity = zero_unless(depth > dry_depth<Value>(),
                                 velocity_after(old.depth, old.velocity, loss, impulse));
    return true;
  }
};

}  // namespace thalweg::kernels::raster
