// Stage 5, per cell: U -= dt / area * (sum of outflows), plus sources and implicit friction. The
// level, the maxima and the next step's limit come in the same pass, to read the cell only once.
#pragma once

#include "core/peaks.hpp"
#include "forcing/sources.hpp"
#include "physics/friction.hpp"
#include "physics/momentum.hpp"
#include "portable/passes.hpp"
#include "schemes/godunov/flow.hpp"
#include "schemes/shared/clamped_water.hpp"

namespace thalweg::kernels::godunov {

template <class Real, class Value>
THALWEG_INLINE Value resistance_in(const Flow<Real>& flow, Index cell, const Value& depth) {
  return resistance_of(flow.law == FrictionLaw::manning, flow.roughness.template load<Value>(cell),
                       max(depth, dry_depth<Value>()));
}

/// Limits the step in which a film first runs down its cell. After that its speed does.
template <class Real, int Sides, class Value>
THALWEG_INLINE Value squared_fall_rate(const Cells<Real, Sides>& cells, const Flow<Real>& flow,
                                       Index cell, const Water<Value>& water,
                                       const Value& resistance) {
  const auto inverse_radius =
      cells.scales.template load<Value>(cell, Cells<Real, Sides>::inverse_radius);
  const Value drop = greatest(cells.template heights_of<Value>(cell));
  return zero_unless(
      water.partly_wet() && water.depth > dry_depth<Value>(),
      squared_fall_speed(drop, 1.0F / inverse_radius, resistance, Value(flow.gravity)) *
          square(0.5F * inverse_radius));
}

template <class Real, int Sides>
struct Update {
  static constexpr const char* label = "thalweg::godunov::update";
  using Value = Pack<Real>;
  using Scale = typename Cells<Real, Sides>::Scale;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  BodyForces<Real> forces;
  Sources<Real> sources;
  Peaks<Real> peaks;
  ActiveBlocks blocks;
  Columns<Real, 1> diffusion_rates;
  Columns<Real, 1> soil_capacities;
  ClampedWater clamped;

  /// A cell in the course of its update.
  struct Change {
    MaskOf<Value> done;  ///< The cell's step ends now. Other cells stay as they are.
    Value step;
    Value old_depth;
    Value latest_depth;  ///< After the last stage, if there are several.
    Water<Value> now;
    Value speed;
    Value resistance;
    Value speeds_per_area;  ///< The sum over the faces of wave speed times length, over the area.
  };

  THALWEG_INLINE void operator()(BlockPart<Real> part, std::uint64_t& limit) const {
    FastestCell<Value> fastest;
    in_passes<Change, block_size / lanes_of<Value>>(
        [&](const auto& visit) { part.for_cells(visit); },
        [&](Index cell, Change& change) { return apply_fluxes(cell, change); },
        [&](Index cell, Change& change) {
          change.speed = sqrt(dot(change.now.velocity, change.now.velocity));
          change.resistance = flow.law == FrictionLaw::frictionless
                                  ? constant<Value>(0)
                                  : resistance_in(flow, cell, change.now.depth);
        },
        [&](Index /*cell*/, Change& change) {
          if (flow.law != FrictionLaw::frictionless) {
            const Value factor = friction_factor(change.resistance, change.speed, change.step);
            change.now.velocity = factor * change.now.velocity;
            change.speed = factor * change.speed;
          }
        },
        [&](Index cell, Change& change) {
          fastest.consider(finish(cell, change), cell - part.block * block_size);
        });
    fastest.report(part.block * block_size, limit);
    if (part.first == 0 && flow.at_risk[part.block] != 0) {
      flow.at_risk[part.block] = 0;
    }
  }

  /// Finds the depth, and the velocity before friction. Returns whether any water is concerned.
  THALWEG_INLINE bool apply_fluxes(Index cell, Change& change) const {
    const Value zero = constant<Value>(0);
    const Value share = flow.times.share_done(cell);
    change.done = share > zero;
    if (!any(change.done)) {
      return false;
    }
    flow.prefetch_after(cell, cells, peaks.values);
    const Water<Value> latest = flow.water_in(cell);
    const Water<Value> old = flow.staged ? flow.start_of(cell) : latest;
    const Outflow<Value> total = sum_sides(cell);
    const bool with_sources = sources.present() && flow.stage.last();
    if (!with_sources && all(old.depth + latest.depth + total.speed_length == zero)) {
      if (flow.times.local()) {
        wake_neighbours(cell, flow.times.complete(cell, change.done, zero));
      }
      return false;
    }

    const Value step = constant<Value>(flow.stage.share) * share * flow.whole_step();
    const Value inverse_area = cells.inverse_area.load(cell);
    Value loss = step * inverse_area * total.volume;
    Value unclamped = old.depth - loss;
    // What is left of a cell that was drained is round-off, but its cube root would be a level.
    Value depth = zero_unless(!(unclamped < 32.0F * epsilon<Value>() * old.depth), unclamped);
    if (with_sources) {
      const auto is_cell = cells.scales.load(cell, Scale::inverse_radius) > zero;
      loss = loss - zero_unless(is_cell, share * sources.gain(cell));
      unclamped = unclamped_depth(sources, cell, old.depth, loss);
      // Infiltration waits for the end of the global step, when no held flux counts on the water.
      const bool soaks = !soil_capacities.empty() && flow.times.closing();
      depth =
          sources.after_soaking(cell, old.depth, loss, soaks ? soil_capacities.load(cell) : zero);
    }
    // An earlier stage makes no water, since the last starts from the step's first depth again.
    if (any(unclamped < zero) && flow.stage.last()) {
      clamped.note(unclamped, inverse_area);
    }
    change.step = step;
    change.old_depth = old.depth;
    change.latest_depth = latest.depth;
    change.now = {depth, latest.surface,
                  zero_unless(depth > dry_depth<Value>(),
                              velocity_after(old.depth, old.velocity, loss,
                                             (step * inverse_area) * total.momentum))};
    change.speeds_per_area = inverse_area * total.speed_length;
    return true;
  }

  THALWEG_INLINE Outflow<Value> sum_sides(Index cell) const {
    const auto corners = cells.corners_of(cell);
    Outflow<Value> total{{}, flow.push(cell), {}};
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const SideFlux<Value> part = flow.template side_flux<Sides>(cell, side);
      const Vector<Value> normal = normal_of(corners, side);
      total = {
          side == 0 ? part.volume : total.volume + part.volume,
          mul_add(part.momentum.x, normal,
                  mul_add(part.momentum.y, Vector<Value>{-normal.y, normal.x}, total.momentum)),
          side == 0 ? part.speed_length : total.speed_length + part.speed_length};
    }
    return total;
  }

  /// Stores the cell, with its level and its maxima. Returns its rate^2, 0 if it is not due.
  THALWEG_INLINE Value finish(Index cell, const Change& change) const {
    const Value zero = constant<Value>(0);
    Water<Value> now = change.now;
    const auto was_pool = now.surface < change.latest_depth;
    now.surface = surface_of(cell, change);
    flow.water.store(cell, now.record());
    Value damping = change.resistance * change.speed;
    Value speed = change.speed;
    Value rate = squared_rate(cell, now, change);
    if (flow.times.local()) {
      damping = select(change.done, damping, flow.damping().load(cell));
      speed = zero_unless(change.done, speed);
      rate = zero_unless(change.done, rate);
    }
    flow.damping().store(cell, 0, damping);
    if (flow.stage.last()) {
      peaks.record(cell, now.depth, speed);
      auto reached = change.old_depth == zero && now.depth > zero;
      if (flow.times.local()) {
        const Value pool_rate = squared_pool_rate(cell, was_pool, change.old_depth);
        reached = flow.times.complete(cell, change.done, max(rate, pool_rate)) || reached;
      }
      wake_neighbours(cell, reached);
    }
    return rate;
  }

  THALWEG_INLINE Value surface_of(Index cell, const Change& change) const {
    const Value depth = change.now.depth;
    const auto covered = depth >= greatest(cells.heights_of(cell));
    if (all(covered)) {
      return depth;
    }
    const auto changed = !covered && depth != change.latest_depth;
    const Value surface = select(covered, depth, change.now.surface);
    return any(changed) ? select(changed,
                                 cells.basin(cell).surface_at(zero_unless(changed, depth),
                                                              change.now.surface),
                                 surface)
                        : surface;
  }

  /// The stable step is twice the area over the sum of length times wave speed. The faces' speeds
  /// are a step old, so the cell's new state gives a floor. It comes last, to pass on a NaN.
  THALWEG_INLINE Value squared_rate(Index cell, const Water<Value>& now,
                                    const Change& change) const {
    Value from_faces = square(0.5F * change.speeds_per_area);
    if (const auto wetted =
            change.old_depth <= dry_depth<Value>() && now.depth > dry_depth<Value>();
        any(wetted)) {
      from_faces =
          max(from_faces,
              zero_unless(wetted, squared_fall_rate(cells, flow, cell, now, change.resistance)));
    }
    const Value from_state = square(cells.scales.load(cell, Scale::inverse_radius)) *
                             mul_add(flow.gravity, now.depth, 0.5F * square(change.speed));
    const Value waves = select(from_faces > from_state, from_faces, from_state);
    return diffusion_rates.empty()
               ? waves
               : square(sqrt(waves) +
                        zero_unless(now.depth > constant<Value>(0), diffusion_rates.load(cell)));
  }

  /// A pool in part of a cell responds faster than the whole cell; see Stiffness. Withholding depth
  /// does not calm it over a long step, so it gets a short one, down to that of the fastest cell.
  THALWEG_INLINE Value squared_pool_rate(Index cell, const MaskOf<Value>& partly_wet,
                                         const Value& old_depth) const {
    const auto is_pool = partly_wet && old_depth > dry_depth<Value>();
    if (!any(is_pool)) {
      return constant<Value>(0);
    }
    const auto corners = cells.corners_of(cell);
    Value sum = constant<Value>(0);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const auto depth =
          load_from<Value>(&flow.times.face_depths[flow.template first_slot<Sides>(cell, side)]);
      const Vector<Value> across = depth * normal_of(corners, side);
      sum = sum + depth * dot(across, across);
    }
    const Value rate = flow.gravity * sum * square(cells.inverse_area.load(cell) / old_depth);
    return zero_unless(is_pool,
                       min(rate, constant<Value>(square(flow.times.substep[0].usual_rate))));
  }

  THALWEG_INLINE void wake_neighbours(Index cell, const MaskOf<Value>& reached) const {
    if (!any(reached)) {
      return;
    }
    const Value marks = zero_unless(reached, constant<Value>(1));
    for (int number = 0; number < lanes_of<Value>; ++number) {
      for (int side = 0; side < Sides && lane(marks, number) > 0; ++side) {
        blocks.wake(block_of(cells.neighbours.at(cell + number, side)));
      }
    }
  }
};

/// Haaland's drag depends on the flow, and is taken from the state at the start of the step.
template <class Real>
struct HaalandDrag {
  static constexpr const char* label = "thalweg::godunov::haaland_drag";
  using Value = Pack<Real>;

  Flow<Real> flow;
  Parameter<Real> roughness_heights;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) {
      const Water<Value> water = flow.water_in(cell);
      flow.roughness.values.store(
          cell, 0,
          haaland_drag(roughness_heights.load(cell), max(water.depth, dry_depth<Value>()),
                       sqrt(dot(water.velocity, water.velocity))));
    });
  }
};

}  // namespace thalweg::kernels::godunov
