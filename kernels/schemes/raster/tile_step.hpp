// The MUSCL-Hancock step of one tile, from its old state and a frame two cells wide. Tiles compute
// the faces between them twice, to the same bits, so that only the state goes to memory.
#pragma once

#include "core/peaks.hpp"
#include "core/ports.hpp"
#include "forcing/sources.hpp"
#include "schemes/raster/grid.hpp"
#include "schemes/raster/workspace.hpp"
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
    predict(work,
            [&](const auto& pass) { team.over(-1, tile_height + 1, -1, tile_width + 1, pass); });
    team.barrier();
    team.over(0, tile_height, 0, tile_width + 1,
              [&](int row, int column) { exchange<0>(row, column, space); });
    team.over(0, tile_height + 1, 0, tile_width,
              [&](int row, int column) { exchange<1>(row, column, space); });
    team.barrier();
    team.over(0, 1, port_start[tile], port_start[tile + 1],
              [&](int, int entry) { open(port_numbers[entry], space); });
    team.barrier();
    FastestCell<Value> fastest;
    update(work, fastest,
           [&](const auto& pass) { team.over(0, tile_height, 0, tile_width, pass); });
    fastest.report(tile * tile_cells, limit);
  }
#else
  /// Each stage runs a row behind the one before it.
  THALWEG_INLINE void operator()(Index tile, Space& space, std::uint64_t& limit) const {
    const Work work = begin(tile, space);
    const auto along = [](int row, int first, int end) {
      return [=](const auto& pass) {
        for (int column = first; column < end; column += lanes) {
          pass(row, column);
        }
      };
    };
    FastestCell<Value> fastest;
    for (int row = -3; row <= tile_height; ++row) {
      fetch_row(work, row + 1);
      if (row >= -1) {
        predict(work, along(row, -1, tile_width + 1));
      }
      prefetch_row(work, row + 4, 0);
      if (row >= 0 && row < tile_height) {
        along(row, 0, tile_width + 1)([&](int, int column) { exchange<0>(row, column, space); });
      }
      if (row >= 0) {
        along(row, 0, tile_width)([&](int, int column) { exchange<1>(row, column, space); });
      }
      prefetch_row(work, row + 4, 1);
      if (row >= 1) {
        for (Index entry = port_start[tile]; entry < port_start[tile + 1]; ++entry) {
          if (port_faces[port_numbers[entry]].cell % tile_cells / tile_width == row - 1) {
            open(port_numbers[entry], space);
          }
        }
        update(work, fastest, along(row - 1, 0, tile_width));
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
    work.space.old.store(Space::roughness, row, column, grid.roughness.template load<Loaded>(cell));
  }

  /// `over(pass)` calls pass(row, column) for the cells. Short passes let a CPU overlap one pack's
  /// roots and divisions with the next one's; a cell's passes all fall to one thread.
  template <class Over>
  THALWEG_INLINE void predict(const Work& work, const Over& over) const {
    Space& space = work.space;
    auto& planes = space.predicted;
    const Value zero = constant<Value>(0);
    const auto find_celerity = [&](int row, int column) {
      planes.store(Space::celerity, row, column,
                   sqrt(laws.gravity * space.raster_cell(row, column).depth));
    };
    if (laws.second_order) {
      over([&](int row, int column) {
        find_celerity(row, column);
        planes.store(Space::profiles, row, column,
                     profile(space.raster_cell(row, column - 1), space.raster_cell(row, column),
                             space.raster_cell(row, column + 1)));
      });
      over([&](int row, int column) {
        planes.store(Space::profiles + 4, row, column,
                     profile(space.raster_cell(row - 1, column), space.raster_cell(row, column),
                             space.raster_cell(row + 1, column)));
      });
      over([&](int row, int column) {
        Prediction<Value> cell = space.prediction(row, column);
        advance_half_step(space.raster_cell(row, column), cell, laws, grid.per_size, work.step);
        planes.store(Space::depth, row, column, cell.depth);
        planes.store(Space::velocity, row, column, cell.velocity);
        planes.store(Space::profiles + 2, row, column, cell.profiles[0].velocity);
        planes.store(Space::profiles + 6, row, column, cell.profiles[1].velocity);
      });
      if (laws.friction != FrictionLaw::frictionless) {
        over([&](int row, int column) {
          const RasterCell<Value> own = space.raster_cell(row, column);
          planes.store(Space::resistance, row, column,
                       laws.resistance(space.old.load(Space::roughness, row, column), own.depth,
                                       own.velocity));
          find_speed(row, column, space);
        });
        over([&](int row, int column) {
          planes.store(Space::velocity, row, column,
                       friction_factor(planes.load(Space::resistance, row, column),
                                       planes.load(Space::speed, row, column), 0.5F * work.step) *
                           planes.load_vector(Space::velocity, row, column));
        });
      }
    } else {
      over([&](int row, int column) {
        find_celerity(row, column);
        const RasterCell<Value> flat{zero, zero, {zero, zero}};
        planes.store(Space::depth, row, column, space.raster_cell(row, column).depth);
        planes.store(Space::velocity, row, column, space.raster_cell(row, column).velocity);
        planes.store(Space::profiles, row, column, flat);
        planes.store(Space::profiles + 4, row, column, flat);
      });
    }
    over([&](int row, int column) {
      planes.store(Space::allowance, row, column,
                   allowance_of(space.raster_cell(row, column).depth, space.prediction(row, column),
                                grid.per_size, work.step));
    });
  }

  static THALWEG_INLINE void find_speed(int row, int column, Space& space) {
    const Vector<Value> velocity = space.predicted.load_vector(Space::velocity, row, column);
    space.predicted.store(Space::speed, row, column, sqrt(dot(velocity, velocity)));
  }

  /// The flux through a cell's west side (axis 0) or its south side (axis 1).
  template <int Axis>
  THALWEG_INLINE void exchange(int row, int column, Space& space) const {
    const Value zero = constant<Value>(0);
    const Prediction<Value> before = space.prediction(row - Axis, column - 1 + Axis);
    const Prediction<Value> after = space.prediction(row, column);
    FaceState<Value> left = before.at_side(Axis, 1);
    FaceState<Value> right = after.at_side(Axis, -1);
    if (all(left.h + right.h == zero)) {
      space.store(Axis, row, column, StepFlux<Value>{zero, {zero, zero}, {zero, zero}});
      return;
    }
    const Value gravity = laws.gravity;
    const Value rise = (space.raster_cell(row, column).bed -
                        space.raster_cell(row - Axis, column - 1 + Axis).bed) -
                       (before.profiles[Axis].bed + after.profiles[Axis].bed);
    const Value left_budget = before.allowance * before.outflow_weight(left, 1);
    const Value right_budget = after.allowance * after.outflow_weight(right, -1);
    const Step<Value> step(rise, left, right, gravity,
                           [&] { return space.contour(Axis, row, column); });
    const FaceFlux<Value> whole = step.with_bypass(
        Solver == Flux::roe ? roe(left, right, gravity) : hllc(left, right, gravity));

    FaceFlux<Value> flux = whole;
    const Value budget = select(whole.volume > zero, left_budget, right_budget);
    const auto dry = max(left.h, right.h) <= dry_depth<Value>();
    if (const auto overdrawn = abs(whole.volume) > budget; any(overdrawn || dry)) {
      const Value share = zero_unless(
          !dry, granted_share(abs(whole.volume), budget, whole.speed * (left.h + right.h)));
      flux = {zero_unless(!dry, clamp(whole.volume, -budget, budget)), share * whole.normal_left,
              share * whole.normal_right, share * whole.tangential, zero};
    }
    if (laws.viscosity > 0) {
      add_stress<Axis>(row, column, space, flux);
    }
    space.store(Axis, row, column, step.with_forces(flux));
  }

  /// The stress h nu (grad u + its transpose), through the joining depth. A wall takes no shear.
  template <int Axis>
  THALWEG_INLINE void add_stress(int row, int column, const Space& space,
                                 FaceFlux<Value>& flux) const {
    const auto normal = [](const RasterCell<Value>& cell) {
      return Axis == 0 ? cell.velocity.x : cell.velocity.y;
    };
    const auto tangential = [](const RasterCell<Value>& cell) {
      return Axis == 0 ? cell.velocity.y : cell.velocity.x;
    };
    const auto change_along_face = [&](int at_row, int at_column) {
      const Value own = normal(space.raster_cell(at_row, at_column));
      const auto jump = [&](int sign) {
        const RasterCell<Value> other =
            space.raster_cell(at_row + sign * (1 - Axis), at_column + sign * Axis);
        return zero_unless(other.depth > dry_depth<Value>(), normal(other) - own);
      };
      return jump(1) - jump(-1);
    };
    const RasterCell<Value> left = space.raster_cell(row - Axis, column - 1 + Axis);
    const RasterCell<Value> right = space.raster_cell(row, column);
    const Real per_across = Axis == 0 ? grid.per_size.x : grid.per_size.y;
    const Real per_along = Axis == 0 ? grid.per_size.y : grid.per_size.x;
    const Value joining =
        joining_depth(space.raster_cell(row - 2 * Axis, column - 2 + 2 * Axis), left, right,
                      space.raster_cell(row + Axis, column + 1 - Axis));
    const Value viscosity = laws.viscosity * zero_unless(joining > dry_depth<Value>(), joining);
    const Value wall_viscosity =
        2 * laws.viscosity *
        zero_unless(!(left.inside() && right.inside()), left.depth + right.depth);
    const Value stress =
        2 * per_across * (viscosity + wall_viscosity) * (normal(right) - normal(left));
    flux.normal_left = flux.normal_left - stress;
    flux.normal_right = flux.normal_right - stress;
    flux.tangential =
        flux.tangential - viscosity * (per_across * (tangential(right) - tangential(left)) +
                                       per_along / 4 *
                                           (change_along_face(row, column) +
                                            change_along_face(row - Axis, column - 1 + Axis)));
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
  THALWEG_INLINE void update(const Work& work, FastestCell<Value>& fastest,
                             const Over& over) const {
    Space& space = work.space;
    auto& planes = space.predicted;
    over([&](int row, int column) { apply_fluxes(work, row, column); });
    over([&](int row, int column) {
      planes.store(Space::resistance, row, column,
                   laws.resistance(space.old.load(Space::roughness, row, column),
                                   planes.load(Space::depth, row, column),
                                   planes.load_vector(Space::velocity, row, column)));
      find_speed(row, column, space);
    });
    over([&](int row, int column) {
      const Index cell = work.tile * tile_cells + row * tile_width + column;
      const Value depth = planes.load(Space::depth, row, column);
      const Vector<Value> velocity = planes.load_vector(Space::velocity, row, column);
      const Value speed = planes.load(Space::speed, row, column);
      const Value factor =
          laws.friction == FrictionLaw::frictionless
              ? constant<Value>(1)
              : friction_factor(planes.load(Space::resistance, row, column), speed, work.step);
      work.after.store(cell, depth, factor * velocity);
      peaks.record(cell, depth, factor * speed);
    });
    over([&](int row, int column) {
      const auto own =
          work.after.template load<Value>(work.tile * tile_cells + row * tile_width + column);
      fastest.consider(
          squared_rate(own, space.beside(row, column), planes.load(Space::resistance, row, column),
                       laws, grid.per_size),
          row * tile_width + column);
      if (row == 0 || row == tile_height - 1 || column == 0 || column + lanes == tile_width ||
          !tiles.is_needed(work.tile)) {
        claim_tiles(grid, tiles, work.tile, row, column, own.depth);
      }
    });
  }

  THALWEG_INLINE void apply_fluxes(const Work& work, int row, int column) const {
    Space& space = work.space;
    const Index cell = work.tile * tile_cells + row * tile_width + column;
    const RasterCell<Value> old = space.raster_cell(row, column);
    const StepFlux<Value> west = space.flux(0, row, column);
    const StepFlux<Value> east = space.flux(0, row, column + 1);
    const StepFlux<Value> south = space.flux(1, row, column);
    const StepFlux<Value> north = space.flux(1, row + 1, column);
    const Prediction<Value> middle = space.prediction(row, column);
    const Vector<Real> per_size = grid.per_size;
    const Value weight = 2 * laws.gravity * middle.depth;
    const auto push = [&](int axis) {
      return weight * (middle.profiles[axis].bed + middle.profiles[axis].depth);
    };
    Vector<Value> force{per_size.x * (east.left.x - west.right.x + push(0)) +
                            per_size.y * (north.left.y - south.right.y),
                        per_size.y * (north.left.x - south.right.x + push(1)) +
                            per_size.x * (east.left.y - west.right.y)};
    Value loss =
        zero_unless(old.inside(), work.step * (per_size.x * (east.volume - west.volume) +
                                               per_size.y * (north.volume - south.volume)));
    Value depth = old.depth - loss;
    if (laws.forces.present()) {
      force = force - middle.depth * laws.forces.acceleration(middle.depth, middle.velocity);
    }
    if (sources.present()) {
      loss = loss - zero_unless(old.inside(), sources.gain(cell));
      clamped.note(unclamped_depth(sources, cell, old.depth, loss), Value(grid.per_area));
      depth = sources.settle(cell, old.depth, loss, work.step);
    }

    space.predicted.store(Space::depth, row, column, depth);
    space.predicted.store(
        Space::velocity, row, column,
        zero_unless(depth > dry_depth<Value>(),
                    velocity_after(old.depth, old.velocity, loss, work.step * force)));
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
  }
};

}  // namespace thalweg::kernels::raster
