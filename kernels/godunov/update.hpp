// Stage 5, per cell: the conservative update, friction, the level, the maxima and the step limit.
#pragma once

#include "godunov/flow.hpp"
#include "physics/friction.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct Update {
  static constexpr const char* label = "thalweg::godunov::update";
  using Value = Pack<Real>;
  using Scale = typename Cells<Real, Sides>::Scale;
  using Peak = typename Flow<Real>::Peak;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  ActiveBlocks blocks;
  Columns<Real, 1> diffusion_rates;
  bool can_rest;  ///< No wind, which may be weak and must still act.

  THALWEG_INLINE void operator()(Share<Real> share, std::uint64_t& limit) const {
    FastestCell<Value> fastest;
    share.for_cells([&](Index cell) { fastest.consider(update(cell), cell); });
    fastest.report(share.block, limit);
    if (share.first == 0 && flow.at_risk[share.block] != 0) {
      flow.at_risk[share.block] = 0;
    }
  }

  /// Returns the square of the inverse of the cell's stable step.
  THALWEG_INLINE Value update(Index cell) const {
    const Value zero = constant<Value>(0);
    const Water<Value> old = flow.start_of(cell);
    const Water<Value> latest = flow.water_in(cell);
    Outflow<Value> total{zero, flow.push.load_vector(cell), zero};
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const Outflow<Value> part = flow.template outflow<Sides>(cell, side);
      total = {total.volume + part.volume, total.momentum + part.momentum,
               total.sweep + part.sweep};
    }
    if (all(old.depth + latest.depth + total.sweep == zero)) {
      return zero;
    }

    const Value step = flow.step();
    const Value inverse_area = cells.inverse_area.load(cell);
    const Value inverse_radius = cells.scales.load(cell, Scale::inverse_radius);
    const Value loss = step * inverse_area * total.volume;
    Water<Value> now{old.depth - loss, old.surface, old.velocity};

    // Momentum is conserved, except that a cell which loses over half of its water keeps the
    // inertia of half: the small rest would otherwise take up the truncation error of the whole.
    const Value inertia = max(max(now.depth, 0.5F * old.depth), dry_depth<Value>());
    const Vector<Value> impulse = loss * old.velocity - (step * inverse_area) * total.momentum;
    const auto moving = now.depth > dry_depth<Value>() && !stays_at_rest(cell, old, total);
    now.velocity = zero_unless(moving, old.velocity + (1.0F / inertia) * impulse);

    Value speed = sqrt(dot(now.velocity, now.velocity));
    if (flow.law != FrictionLaw::frictionless) {
      const Value resistance =
          resistance_of(flow.law == FrictionLaw::manning, flow.roughness.load(cell),
                        max(now.depth, dry_depth<Value>()));
      const Value factor = friction_factor(resistance, speed, step);
      now.velocity = factor * now.velocity;
      speed = factor * speed;
      flow.damping.store(cell, 0, resistance * speed);
    }

    now.surface = surface_of(cell, latest, now.depth);
    flow.water.store(cell, now.record());
    if (flow.stage.last()) {
      record_peaks(cell, now.depth, speed);
      wake_neighbours(cell, old.depth, now.depth);
    }

    // The stable step is twice the area over the sum of length times wave speed. The faces' speeds
    // are a step old, so the cell's new state gives a floor. It comes last, to pass on a NaN.
    const Value from_faces = square(0.5F * inverse_area * total.sweep);
    const Value from_state =
        square(inverse_radius) * (Value(flow.gravity) * now.depth + 0.5F * square(speed));
    const Value waves = select(from_faces > from_state, from_faces, from_state);
    return diffusion_rates.empty()
               ? waves
               : square(sqrt(waves) + zero_unless(now.depth > zero, diffusion_rates.load(cell)));
  }

  /// Water at rest does not start to move for a force that is within the round-off of the levels.
  /// Otherwise that force would build up currents without end.
  THALWEG_INLINE MaskOf<Value> stays_at_rest(Index cell, const Water<Value>& old,
                                             const Outflow<Value>& total) const {
    const Value extent = old.depth + cells.scales.load(cell, Scale::relief);
    const float units = is_single<Value> ? 16 : 64;
    const Value noise = (can_rest ? units : 0.0F) * epsilon<Value>() * flow.gravity * extent *
                        cells.scales.load(cell, Scale::inverse_radius);
    const Vector<Value> force = cells.inverse_area.load(cell) * total.momentum;
    return dot(old.velocity, old.velocity) == constant<Value>(0) &&
           dot(force, force) <= square(noise) * old.depth * extent;
  }

  THALWEG_INLINE Value surface_of(Index cell, const Water<Value>& old, const Value& depth) const {
    const auto covered = depth >= cells.scales.load(cell, Scale::highest);
    const auto changed = !covered && depth != old.depth;
    const Value surface = select(covered, depth, old.surface);
    return any(changed)
               ? select(changed,
                        cells.basin(cell).surface_at(zero_unless(changed, depth), old.surface),
                        surface)
               : surface;
  }

  THALWEG_INLINE void record_peaks(Index cell, const Value& depth, const Value& speed) const {
    const Value deepest = flow.peaks.load(cell, Peak::depth);
    const Value fastest = flow.peaks.load(cell, Peak::speed);
    if (!any(depth > deepest || speed > fastest)) {
      return;
    }
    flow.peaks.store(cell, Peak::depth, select(depth > deepest, depth, deepest));
    flow.peaks.store(cell, Peak::speed, select(speed > fastest, speed, fastest));
    const auto arrived = depth > Value(flow.arrival_depth) && deepest <= Value(flow.arrival_depth);
    if (any(arrived)) {
      flow.arrival_time.store(
          cell, 0,
          select(arrived, constant<Value>(flow.clock[0].time), flow.arrival_time.load(cell)));
    }
  }

  THALWEG_INLINE void wake_neighbours(Index cell, const Value& before, const Value& after) const {
    if (!any(before == constant<Value>(0) && after > before)) {
      return;
    }
    for (int number = 0; number < lanes_of<Value>; ++number) {
      for (int side = 0; side < Sides && lane(after, number) > 0; ++side) {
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
  Columns<Real, 1> roughness_heights;

  THALWEG_INLINE void operator()(Share<Real> share) const {
    share.for_cells([&](Index cell) {
      const Water<Value> water = flow.water_in(cell);
      flow.roughness.store(
          cell, 0,
          haaland_drag(roughness_heights.load(cell), max(water.depth, dry_depth<Value>()),
                       sqrt(dot(water.velocity, water.velocity))));
    });
  }
};

}  // namespace thalweg::kernels::godunov
