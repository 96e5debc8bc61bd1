// The diffusive correction, section 5.8: what the change of the level's gradient in the step adds
// to the flow. The solved levels only give fluxes, so volume is conserved however rough they are.
#pragma once

#include "mast/boundaries.hpp"
#include "mast/conjugate_gradients.hpp"

namespace thalweg::kernels::mast {

/// A cell after the march, and then after the correction.
struct Settling {
  double depth;
  double surface;  ///< m2
  double yield;    ///< The share of an acceleration that friction leaves, Eq. 108.
  double volume;   ///< After the correction, m3.
  Flat velocity;   ///< After the march.
};

template <int Sides>
struct Correction {
  Grid<Sides> grid;
  Flow<Sides> flow;
  Buffer<Settling> settlings;
  Buffer<Discharger> dischargers;
  Rows rows;
  Buffer<double> changes;  ///< Of the level in the whole step, m.

  /// The volume that would leave by a side, m3: Eq. 110 and 111.
  THALWEG_INLINE double wanted(Index cell, const Links<Sides>& links, int side) const {
    if (links.open(side)) {
      const Discharger discharger = dischargers[links.open_face(side)];
      return discharger.fixed + discharger.coupling * changes[cell];
    }
    const double coupling = rows.coupling<Sides>(cell, side);
    return coupling == 0 ? 0 : coupling * (changes[cell] - changes[links.beyond[side]]);
  }

  /// The same, cut to the share that its donor can give.
  THALWEG_INLINE double granted(Index cell, const Links<Sides>& links, int side,
                                const Buffer<double>& shares) const {
    const double volume = wanted(cell, links, side);
    return volume *
           (volume > 0 ? shares[cell] : (links.inner(side) ? shares[links.beyond[side]] : 1));
  }
};

template <int Sides>
struct EndMarch : Correction<Sides> {
  static constexpr const char* label = "thalweg::mast::end_march";

  THALWEG_INLINE void operator()(Index cell) const {
    const Parcel water = this->flow.marchers[cell].water;
    const Filling filling = this->grid.filling(cell, water.volume);
    this->settlings[cell] = {
        filling.depth, max(filling.surface, 1e-6 * this->grid.shapes[cell].area),
        1 / (1 + this->flow.step * filling.resistance * size_of(water.velocity())), water.volume,
        water.velocity()};
  }
};

/// Eq. 109, for the change of level since the start of the step.
template <int Sides>
struct PoseCorrection : Correction<Sides> {
  static constexpr const char* label = "thalweg::mast::pose_correction";

  THALWEG_INLINE double mobility(Index cell, int side) const {
    const Settling& own = this->settlings[cell];
    const Shape<Sides>& shape = this->grid.shapes[cell];
    // The correction leaves inertia out, so where waves ride on a fast flow it must reach further.
    const double reach =
        1 + 2 * swiftness(own.velocity, this->grid.gravity() * own.volume / own.surface);
    return reach * own.volume * own.yield * dot(shape.gates[side], shape.gates[side]) *
           aperture(own.depth, this->grid.sill(cell, side));
  }

  THALWEG_INLINE void operator()(Index cell) const {
    const Links<Sides> links = this->grid.links[cell];
    const Settling& own = this->settlings[cell];
    const CellWater& start = this->flow.seen.water[cell];
    double right = own.volume - start.volume;
    // The mean surface over the march's rise, which may have crossed a flood plain.
    const double rise = own.depth - start.depth;
    double storage =
        abs(rise) > 1e-6 * own.depth + dry_depth<double>() ? right / rise : own.surface;
    Array<double, Sides> couplings{};
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      if (links.inner(side)) {
        // Either cell may be the upwind one by the end of the step.
        couplings[side] =
            this->grid.gravity() * square(this->flow.step) *
            max(mobility(cell, side), mobility(links.beyond[side], links.facing[side]));
      } else if (links.open(side)) {
        storage += this->dischargers[links.open_face(side)].coupling;
        right -= this->dischargers[links.open_face(side)].fixed;
      }
    }
    this->rows.set(cell, storage, couplings, right);
  }
};

/// The share of its outflows that a cell can afford from what it holds and what it is sure to get.
/// Every round is safe, and lets more pass through than the one before.
template <int Sides>
struct RationOutflows : Correction<Sides> {
  static constexpr const char* label = "thalweg::mast::ration_outflows";
  Buffer<double> earlier_shares;  ///< Empty in the first round.
  Buffer<double> shares;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& short_of_water) const {
    if (!earlier_shares.empty() && earlier_shares[cell] == 1) {
      shares[cell] = 1;
      return;
    }
    const Links<Sides> links = this->grid.links[cell];
    // A tenth stays. An emptied cell would lose its velocity, and stand in the flow as a hole.
    double supply = 0.9 * this->settlings[cell].volume;
    double demand = 0;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const double volume = this->wanted(cell, links, side);
      demand += positive_part(volume);
      supply -= volume < 0 && !earlier_shares.empty()
                    ? this->granted(cell, links, side, earlier_shares)
                    : 0;
    }
    shares[cell] = demand > supply ? supply / demand : 1;
    const double before = earlier_shares.empty() ? -1 : earlier_shares[cell];
    short_of_water = demand > supply && shares[cell] > before + 0.01 ? 1 : short_of_water;
  }
};

template <int Sides>
struct MoveWater : Correction<Sides> {
  static constexpr const char* label = "thalweg::mast::move_water";
  Buffer<double> shares;
  Tally tally;
  Buffer<double> boundary_outflows;  ///< The mean over the step, m3/s.

  THALWEG_INLINE void operator()(Index cell) const {
    const Flow<Sides>& water = this->flow;
    const Links<Sides> links = this->grid.links[cell];
    double loss = 0;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const double volume = this->granted(cell, links, side, shares);
      loss += volume;
      if (links.open(side)) {
        const Index face = links.open_face(side);
        boundary_outflows[face] = volume / water.step + water.emissions[cell].mean[side] -
                                  positive_part(water.admitted[face].volume);
        tally.add(face, water.step * boundary_outflows[face], 1);
        water.seen.note_outflow(cell, this->grid.model_side(side), boundary_outflows[face]);
      } else if (links.inner(side) && !water.seen.outflows.empty()) {
        water.seen.note_outflow(cell, this->grid.model_side(side),
                                volume / water.step + water.emissions[cell].mean[side] -
                                    water.emissions[links.beyond[side]].mean[links.facing[side]]);
      }
    }
    if (loss != 0) {
      Settling& own = this->settlings[cell];
      own.volume = positive_part(own.volume - loss);
      const Filling filling = this->grid.filling(cell, own.volume);
      own.depth = filling.depth;
      own.surface = filling.surface;
    }
  }
};

template <int Sides>
THALWEG_INLINE void publish(const Grid<Sides>& grid, const FlatFlow& seen, Index cell,
                            const CellWater& water, std::uint64_t& limit) {
  const double speed = seen.publish(cell, water);
  limit_step((speed + water.celerity(grid.gravity())) / grid.size(cell), cell, limit);
}

/// Eq. 106 and 107: the gradient at the end of the step joins that at its start.
template <int Sides>
struct CorrectVelocity : Correction<Sides> {
  static constexpr const char* label = "thalweg::mast::correct_velocity";
  /// The weight of the later gradient. The paper's 1 damps waves more than stability needs.
  static constexpr double implicitness = 0.55;
  Buffer<double> boundary_outflows;

  THALWEG_FLATTENED void operator()(Index cell, std::uint64_t& limit) const {
    const Settling own = this->settlings[cell];
    CellWater water{own.volume, own.depth, own.surface, {}};
    if (own.depth > dry_depth<double>()) {
      water.velocity = corrected(cell, own);
      meet_sides(cell, water);
    }
    publish(this->grid, this->flow.seen, cell, water, limit);
  }

  THALWEG_INLINE Flat corrected(Index cell, const Settling& own) const {
    const Marcher& marcher = this->flow.marchers[cell];
    const bool marched = this->flow.rings[cell] != unreached;
    if (!marched && own.depth == this->flow.seen.water[cell].depth) {
      return marcher.water.velocity();
    }
    const Surface<Sides> surface(this->grid, cell, [&](Index other) {
      return Column{this->settlings[other].depth, this->settlings[other].velocity};
    });
    const Flat heading =
        dot(marcher.heading, marcher.heading) == 0 ? marcher.water.velocity() : marcher.heading;
    const Flat change = surface.acceleration(heading) - (marched ? marcher.acceleration : Flat{});
    // Momentum is kept, unless so much water is taken that the rest would race.
    const double inertia = max(own.volume, 0.7 * marcher.water.volume);
    return (1 / inertia) *
           (marcher.water.momentum +
            (implicitness * this->flow.step * own.yield * marcher.water.volume) * change);
  }

  /// A wave brings the velocity into a wall to nought. A boundary that governs sets its own.
  THALWEG_INLINE void meet_sides(Index cell, CellWater& water) const {
    const Links<Sides> links = this->grid.links[cell];
    const Shape<Sides>& shape = this->grid.shapes[cell];
    for (int side = 0; side < Sides; ++side) {
      const bool governed = links.open(side) && this->dischargers[links.open_face(side)].governs;
      const bool shut = links.open(side) ? this->flow.admitted[links.open_face(side)].volume == 0
                                         : !links.inner(side);
      const double closed = shut ? 1 : 1 - aperture(water.depth, this->grid.sill(cell, side));
      if (!governed && closed == 0) {
        continue;
      }
      const double gate = size_of(shape.gates[side]);
      const Flat normal = (1 / gate) * shape.gates[side];
      const double speed = dot(water.velocity, normal);
      const double celerity = water.celerity(this->grid.gravity());
      const double grip = closed * this->flow.step * gate * (celerity + abs(speed));
      const double kept =
          governed ? clamp(boundary_outflows[links.open_face(side)] / (gate * water.volume),
                           -celerity, max(celerity, speed))
                   : (speed > 0 ? speed / (1 + grip) : speed);
      water.velocity = water.velocity + (kept - speed) * normal;
    }
  }
};

/// A state's depth and velocity are uploaded; this works out the rest.
template <int Sides>
struct SettleCells {
  static constexpr const char* label = "thalweg::mast::settle_cells";
  Grid<Sides> grid;
  FlatFlow seen;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& limit) const {
    const CellWater given = seen.water[cell];
    const double volume = grid.volume_at(cell, given.depth);
    const Filling filling = grid.filling(cell, volume);
    const double per_discharge = Sides == 2 ? grid.size(cell) / max(volume, tiny<double>()) : 1;
    const CellWater water{
        volume, filling.depth, filling.surface,
        filling.depth > dry_depth<double>() ? per_discharge * given.velocity : Flat{}};
    publish(grid, seen, cell, water, limit);
    // A front runs onto dry ground at twice the wave speed.
    limit_step(2 * water.celerity(grid.gravity()) / grid.size(cell), cell, limit);
  }
};

}  // namespace thalweg::kernels::mast
