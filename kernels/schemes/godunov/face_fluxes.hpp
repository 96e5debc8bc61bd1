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

  /// What sets a face apart from an ordinary one.
  struct Shores {
    MaskOf<Value> open;  ///< Water can cross.
    Array<MaskOf<Value>, 2> offshore;
  };

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    const Index own_slots = part.block * block_size * flow.sides;
    // The two cells go along their common side in opposite directions.
    const auto plane = [&](int number) {
      return static_cast<std::size_t>(number) * flow.plane_size;
    };
    const Records<Real> on_left = flow.slots.from(plane(point) + own_slots);
    const Records<Real> on_right = flow.slots.from(plane(flow.points - 1 - point));
    part.for_items(
        faces.block_start[part.block], faces.block_start[part.block + 1], [&](Index face) {
          const Places<Real> left_slots = on_left.locate(faces.left_slots.lanes(face));
          if (!flow.times.local() || !holds_fluxes(left_slots)) {
            exchange(own_slots, face, left_slots, on_right.locate(faces.right_slots.lanes(face)));
          }
        });
  }

  /// From an earlier substep, in every lane.
  static THALWEG_INLINE bool holds_fluxes(const Places<Real>& slots) {
    return all(SideFlux<Value>::from(load_records<Value>(slots)).speed_length > constant<Value>(0));
  }

  THALWEG_INLINE void exchange(Index own_slots, Index face, const Places<Real>& left_slots,
                               const Places<Real>& right_slots) const {
    const Value zero = constant<Value>(0);
    const Value squared_length = faces.squared_lengths.load(face);
    const auto on_left = load_records<Value>(left_slots);
    const auto on_right = load_records<Value>(right_slots);
    const auto flag = [&](const Value& volume, const Value& left_supply,
                          const Value& right_supply) {
      if (!flow.times.local()) {
        flag_overdraft(own_slots, face, volume, left_supply, right_supply);
      }
    };
    if (is_ordinary(on_left, on_right, squared_length)) {
      const Array<SideFlux<Value>, 2> fluxes =
          solve<true>(face, {-on_left[0], on_left[1], on_left[2]},
                      {-on_right[0], -on_right[1], -on_right[2]}, squared_length);
      flag(fluxes[0].volume, on_left[3], on_right[3]);
      store_records(right_slots, fluxes[1].record());
      store_records(left_slots, fluxes[0].record());
      return;
    }

    // With fluxes at end points, what lies on a wall's right belongs to its other end.
    const auto wall = squared_length < zero;
    const bool mind_walls = flow.points == 2 && any(wall);
    const auto left = SideState<Value>::from(on_left);
    const auto right =
        SideState<Value>::from(mind_walls ? select_each(wall, on_left, on_right) : on_right);
    const auto pending = left.supply + right.supply > zero;
    if (!any(pending)) {
      return;
    }
    const Array<SideFlux<Value>, 2> fluxes =
        solve_anywhere(face, left, right, abs(squared_length), wall, pending);
    flag(fluxes[0].volume, left.supply, right.supply);
    auto to_left = fluxes[0].record();
    auto to_right = fluxes[1].record();
    if (flow.times.local() && !all(pending)) {
      to_left = select_each(pending, to_left, on_left);
      to_right = select_each(pending, to_right, on_right);
    }
    // Right first: at a wall the left overwrites it.
    store_records(right_slots, mind_walls ? select_each(wall, on_right, to_right) : to_right);
    store_records(left_slots, to_left);
  }

  /// Whether in every lane the face is no wall, and has new states of open water on both sides.
  THALWEG_INLINE bool is_ordinary(const Array<Value, 4>& on_left, const Array<Value, 4>& on_right,
                                  const Value& squared_length) const {
    const auto excessive = [&](const Array<Value, 4>& side) {
      return Stiffness<Value>(-side[0], side[1], side[3], flow.gravity * squared_length,
                              Stiffness<Value>::offshore_limit())
          .excessive();
    };
    return all(max(on_left[0], on_right[0]) < -dry_depth<Value>() &&
               min(min(on_left[3], on_right[3]), squared_length) > constant<Value>(0)) &&
           !any(excessive(on_left) || excessive(on_right));
  }

  /// The left side's flux and the right side's. `Ordinary` is the result of is_ordinary().
  template <bool Ordinary>
  THALWEG_INLINE Array<SideFlux<Value>, 2> solve(Index face, const FaceState<Value>& left,
                                                 const FaceState<Value>& right,
                                                 const Value& squared_length,
                                                 const Shores& shores = {}) const {
    const Value per_square = 1.0F / squared_length;
    FaceFlux<Value> flux =
        riemann_flux<Solver, Ordinary>(left, right, flow.gravity * squared_length);
    Value on_left = per_square * flux.normal_left;
    Value on_right = per_square * flux.normal_right;
    if constexpr (!Ordinary) {
      flux.volume = zero_unless(shores.open, flux.volume);
      flux.tangential = zero_unless(shores.open, flux.tangential);
    }
    if (!faces.rises.empty()) {
      // The waves raise the face's level above each side's own by what they stop, over their speed.
      const Value weight = flow.gravity / max(flux.speed, tiny<Value>());
      const auto rise = [&](int side) {
        const Value height = faces.rises.load(face, side) * weight;
        return Ordinary ? height : zero_unless(shores.offshore[side], height);
      };
      on_left = mul_add(rise(0), left.h * left.u - flux.volume, on_left);
      on_right = mul_add(rise(1), flux.volume - right.h * right.u, on_right);
    }
    const Value tangential = per_square * flux.tangential;
    return {{{flux.volume, {on_left, tangential}, flux.speed},
             {-flux.volume, {on_right, tangential}, flux.speed}}};
  }

  THALWEG_INLINE Array<SideFlux<Value>, 2> solve_anywhere(
      Index face, const SideState<Value>& left_side, const SideState<Value>& right_side,
      const Value& squared_length, const MaskOf<Value>& wall, const MaskOf<Value>& pending) const {
    FaceState<Value> left{zero_unless(pending, left_side.state.h), left_side.state.u,
                          left_side.state.v};
    FaceState<Value> right{zero_unless(pending, right_side.state.h), -right_side.state.u,
                           -right_side.state.v};
    const auto stiffness_of = [&](const Value& depth, const SideState<Value>& side) {
      return Stiffness<Value>(depth, side.state.u, side.supply, flow.gravity * squared_length,
                              Stiffness<Value>::limit_of(side.offshore));
    };
    const Stiffness<Value> left_stiffness = stiffness_of(left.h, left_side);
    const Stiffness<Value> right_stiffness = stiffness_of(right.h, right_side);
    Array<Value, 2> reflected = zeros<Value, 2>();
    if (any(left_stiffness.excessive() || right_stiffness.excessive())) {
      const auto force = [&](const Stiffness<Value>& stiffness, const SideState<Value>& side) {
        return zero_unless(!side.offshore,
                           1.0F / squared_length * stiffness.reflected(side.supply) * side.state.u);
      };
      reflected = {{force(left_stiffness, left_side), force(right_stiffness, right_side)}};
      const Value withheld =
          max(left_stiffness.withheld_depth(left.h), right_stiffness.withheld_depth(right.h));
      left.h = positive_part(left.h - withheld);
      right.h = positive_part(right.h - withheld);
    }

    const auto wet = max(left.h, right.h) > dry_depth<Value>();
    Array<SideFlux<Value>, 2> fluxes =
        solve<false>(face, left, right, squared_length,
                     {wet && !wall, {{left_side.offshore, right_side.offshore}}});
    THALWEG_UNROLL
    for (int side = 0; side < 2; ++side) {
      fluxes[side].momentum.x = zero_unless(wet, fluxes[side].momentum.x + reflected[side]);
      fluxes[side].speed_length = zero_unless(wet, fluxes[side].speed_length);
    }
    return fluxes;
  }

  /// A cell can be overdrawn only if one of its faces takes more than an equal share.
  THALWEG_INLINE void flag_overdraft(Index own_slots, Index face, const Value& volume,
                                     const Value& left_supply, const Value& right_supply) const {
    const Value drawn = constant<Value>(flow.sides == 3 ? 3.0 : 4.0) * volume;
    if (any(abs(drawn) > select(volume > constant<Value>(0), left_supply, right_supply))) {
      for (int number = 0; number < lanes_of<Value>; ++number) {
        flow.flag_risk(lane(drawn, number) > 0 ? own_slots : faces.right_slots.lanes(face)[number]);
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
