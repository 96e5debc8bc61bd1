// Stage 2, per face: the flux from the Riemann problem between its two face states, by HLLC or Roe.
// It replaces each state in its slot, so cells gather their outflows without atomics.
#pragma once

#include "physics/riemann.hpp"
#include "physics/shore.hpp"
#include "schemes/godunov/flow.hpp"

namespace thalweg::kernels::godunov {

template <class Real, Flux Solver>
struct FaceFluxes {
  static constexpr const char* label = "thalweg::godunov::face_fluxes";
  using Value = Pack<Real>;

  Faces<Real> faces;
  Flow<Real> flow;
  int point;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    const Index own_slots = part.block * block_size * flow.sides;
    part.for_items(faces.block_start[part.block], faces.block_start[part.block + 1],
                   [&](Index face) {
                     if (!flow.times.local() || any_left_cell_starts(own_slots, face)) {
                       exchange(own_slots, face);
                     }
                   });
  }

  /// The two cells go along their common side in opposite directions.
  THALWEG_INLINE std::size_t plane(bool on_right) const {
    return static_cast<std::size_t>(on_right ? flow.points - 1 - point : point) * flow.plane_size;
  }

  /// A quick test, since a block's faces are in the order of their left cells.
  THALWEG_INLINE bool any_left_cell_starts(Index own_slots, Index face) const {
    const auto pack_of = [&](int number) {
      const Index slot = own_slots + faces.left_slots.lanes(face)[number];
      constexpr Index tile = tile_size<Real>;
      const Index first = flow.sides == 3 ? slot / (3 * tile) * tile : slot / (4 * tile) * tile;
      return device_form ? first + slot % tile : first;
    };
    auto found = flow.times.starts(pack_of(0));
    for (Index cell = pack_of(lanes_of<Value> - 1); cell > pack_of(0); cell -= lanes_of<Value>) {
      found = found || flow.times.starts(cell);
    }
    return any(found);
  }

  THALWEG_INLINE void exchange(Index own_slots, Index face) const {
    const Value squared_length = faces.squared_lengths.load(face);
    const auto wall = squared_length < constant<Value>(0);
    const auto* left_slots = faces.left_slots.lanes(face);
    const Index* right_slots = faces.right_slots.lanes(face);
    const auto on_left = flow.slots.gather(left_slots, plane(false) + own_slots);
    const auto on_right = flow.slots.gather(right_slots, plane(true));
    // With fluxes at end points, what lies on a wall's right belongs to its other end.
    const bool mind_walls = flow.points == 2 && any(wall);
    const auto left = SideState<Value>::from(on_left);
    const auto right =
        SideState<Value>::from(mind_walls ? select_each(wall, on_left, on_right) : on_right);
    const auto pending = left.supply + right.supply > constant<Value>(0);
    if (!any(pending)) {
      return;
    }

    const Array<SideFlux<Value>, 2> fluxes =
        solve(face, left, right, abs(squared_length), wall, pending);
    auto to_left = fluxes[0].record();
    auto to_right = fluxes[1].record();
    if (flow.times.local()) {
      to_left = select_each(pending, to_left, on_left);
      to_right = select_each(pending, to_right, on_right);
    } else {
      flag_overdraft(own_slots, right_slots, fluxes[0].volume, left.supply, right.supply);
    }
    // Right first: at a wall the left overwrites it.
    flow.slots.scatter(right_slots, plane(true),
                       mind_walls ? select_each(wall, on_right, to_right) : to_right);
    flow.slots.scatter(left_slots, plane(false) + own_slots, to_left);
  }

  THALWEG_INLINE Array<SideFlux<Value>, 2> solve(Index face, const SideState<Value>& left_side,
                                                 const SideState<Value>& right_side,
                                                 const Value& squared_length,
                                                 const MaskOf<Value>& wall,
                                                 const MaskOf<Value>& pending) const {
    const Value per_square = 1.0F / squared_length;
    const Value gravity = flow.gravity * squared_length;
    FaceState<Value> left{zero_unless(pending, left_side.state.h), left_side.state.u,
                          left_side.state.v};
    FaceState<Value> right{zero_unless(pending, right_side.state.h), -right_side.state.u,
                           -right_side.state.v};
    const Stiffness<Value> left_stiffness(left.h, left.u, left_side.supply, gravity,
                                          left_side.offshore);
    const Stiffness<Value> right_stiffness(right.h, right_side.state.u, right_side.supply, gravity,
                                           right_side.offshore);
    Value on_left = constant<Value>(0);
    Value on_right = constant<Value>(0);
    if (any(left_stiffness.excessive() || right_stiffness.excessive())) {
      const Value withheld =
          max(left_stiffness.withheld_depth(left.h), right_stiffness.withheld_depth(right.h));
      on_left = zero_unless(!left_side.offshore,
                            per_square * left_stiffness.reflected(left_side.supply) * left.u);
      on_right = zero_unless(!right_side.offshore,
                             -per_square * right_stiffness.reflected(right_side.supply) * right.u);
      left.h = positive_part(left.h - withheld);
      right.h = positive_part(right.h - withheld);
    }

    const FaceFlux<Value> flux =
        Solver == Flux::roe ? roe(left, right, gravity) : hllc(left, right, gravity);
    const auto wet = max(left.h, right.h) > dry_depth<Value>();
    const Value volume = zero_unless(wet && !wall, flux.volume);
    const Value tangential = zero_unless(wet && !wall, per_square * flux.tangential);
    const Value speed_length = zero_unless(wet, flux.speed);
    on_left = on_left + per_square * flux.normal_left;
    on_right = on_right + per_square * flux.normal_right;
    if (!faces.rises.empty()) {
      // The waves raise the face's level above each side's own by what they stop, over their speed.
      const Value weight = flow.gravity / max(flux.speed, tiny<Value>());
      on_left = on_left + zero_unless(left_side.offshore, faces.rises.load(face, 0) * weight *
                                                              (left.h * left.u - volume));
      on_right = on_right + zero_unless(right_side.offshore, faces.rises.load(face, 1) * weight *
                                                                 (volume - right.h * right.u));
    }
    return {{{volume, {zero_unless(wet, on_left), tangential}, speed_length},
             {-volume, {zero_unless(wet, on_right), tangential}, speed_length}}};
  }

  /// A cell can be overdrawn only if one of its faces takes more than an equal share.
  THALWEG_INLINE void flag_overdraft(Index own_slots, const Index* right_slots, const Value& volume,
                                     const Value& left_supply, const Value& right_supply) const {
    const Value drawn = constant<Value>(flow.sides) * volume;
    if (any(drawn > left_supply || -drawn > right_supply)) {
      for (int number = 0; number < lanes_of<Value>; ++number) {
        flow.flag_risk(lane(drawn, number) > 0 ? own_slots : right_slots[number]);
      }
    }
  }
};

/// The trapezoidal rule over a side's two ends: Begnudelli and Sanders (2006), Eq. 32. Their
/// correction is not needed, since the fluxes leave the hydrostatic pressure out.
template <class Real>
struct AverageEnds {
  static constexpr const char* label = "thalweg::godunov::average_ends";
  Flow<Real> flow;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    const Index count = block_size * flow.sides;
    part.for_items(part.block * count, (part.block + 1) * count, [&](Index slot) {
      auto mean = flow.slots.load(slot);
      const auto other = flow.slots.load(slot + flow.plane_size);
      THALWEG_UNROLL
      for (int number = 0; number < 4; ++number) {
        mean[number] = 0.5F * (mean[number] + other[number]);
      }
      flow.slots.store(slot, mean);
    });
  }
};

template <class Real>
void find_face_fluxes(Flux solver, const Faces<Real>& faces, const Flow<Real>& flow,
                      const BlockList& blocks) {
  for (int point = 0; point < flow.points; ++point) {
    if (solver == Flux::roe) {
      for_active_blocks<Real>(blocks, FaceFluxes<Real, Flux::roe>{faces, flow, point});
    } else {
      for_active_blocks<Real>(blocks, FaceFluxes<Real, Flux::hllc>{faces, flow, point});
    }
  }
  if (flow.points == 2) {
    // A port's slots still hold face states, and so come out of this as their mean.
    for_active_blocks<Real>(blocks, AverageEnds<Real>{flow});
  }
}

}  // namespace thalweg::kernels::godunov
