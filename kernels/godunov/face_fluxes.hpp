// Stage 2, per face: the Riemann problem between the two offers. Each slot gets its cell's outflow.
#pragma once

#include "godunov/flow.hpp"
#include "physics/riemann.hpp"
#include "physics/shore.hpp"

namespace thalweg::kernels::godunov {

template <class Real, Flux Solver>
struct FaceFluxes {
  static constexpr const char* label = "thalweg::godunov::face_fluxes";
  using Value = Pack<Real>;

  Faces<Real> faces;
  IndexColumns<Real, 2> slots;
  Flow<Real> flow;

  THALWEG_INLINE void operator()(Share<Real> share) const {
    share.for_items(faces.block_start[share.block], faces.block_start[share.block + 1],
                    [&](Index face) { exchange(face); });
  }

  THALWEG_INLINE void exchange(Index face) const {
    const Value zero = constant<Value>(0);
    const Index* left_slots = slots.lanes(face, 0);
    const Index* right_slots = slots.lanes(face, 1);
    const auto left_offer = Offer<Value>::from(flow.slots.gather(left_slots));
    const auto right_offer = Offer<Value>::from(flow.slots.gather(right_slots));
    if (all(left_offer.supply + right_offer.supply == zero)) {
      return;
    }

    const Vector<Value> normal = faces.shape.load_vector(face, Faces<Real>::normal_x);
    const Value signed_length = faces.shape.load(face, Faces<Real>::length);
    const auto wall = signed_length < zero;
    const Value length = abs(signed_length);
    const Value gravity = flow.gravity;
    FaceState<Value> left = in_face_frame(left_offer, normal);
    FaceState<Value> right = in_face_frame(right_offer, normal);
    right.u = select(wall, -right.u, right.u);

    const Stiffness<Value> left_stiffness(left.h, left.u, left_offer.supply, length, gravity);
    const Stiffness<Value> right_stiffness(right.h, -right.u, right_offer.supply, length, gravity);
    if (any(left_stiffness.excessive() || right_stiffness.excessive())) {
      const Value sill = max(left_stiffness.sill(left.h), right_stiffness.sill(right.h));
      left.h = positive_part(left.h - sill);
      right.h = positive_part(right.h - sill);
    }

    FaceFlux<Value> flux =
        Solver == Flux::roe ? roe(left, right, gravity) : hllc(left, right, gravity);
    flux.volume = zero_unless(!wall, flux.volume);
    flux.tangential = zero_unless(!wall, flux.tangential);
    const Value wet_length = zero_unless(max(left.h, right.h) > dry_depth<Value>(), length);
    const Outflow<Value> left_outflow = outflow_of(flux, flux.normal_left, normal, wet_length);
    const Outflow<Value> right_outflow = outflow_of(flux, flux.normal_right, normal, -wet_length);
    // Right first: at a wall the left overwrites it.
    flow.slots.scatter(right_slots, right_outflow.record());
    flow.slots.scatter(left_slots, left_outflow.record());

    // A cell can be overdrawn only if one of its faces takes more than an equal share.
    const Value drawn = constant<Value>(flow.sides) * left_outflow.volume;
    if (any(drawn > left_offer.supply || -drawn > right_offer.supply)) {
      for (int number = 0; number < lanes_of<Value>; ++number) {
        flow.flag_risk(lane(drawn, number) > 0 ? left_slots[number] : right_slots[number]);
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

  THALWEG_INLINE void operator()(Share<Real> share) const {
    const Index count = block_size * flow.sides;
    share.for_items(share.block * count, (share.block + 1) * count, [&](Index slot) {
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
                      const ActiveBlocks& blocks) {
  for (int point = 0; point < flow.points; ++point) {
    if (solver == Flux::roe) {
      for_active_blocks<Real>(blocks, FaceFluxes<Real, Flux::roe>{faces, faces.slots[point], flow});
    } else {
      for_active_blocks<Real>(blocks,
                              FaceFluxes<Real, Flux::hllc>{faces, faces.slots[point], flow});
    }
  }
  if (flow.points == 2) {
    // An open face's slots hold offers yet, and so come out of this as the mean offer.
    for_active_blocks<Real>(blocks, AverageEnds<Real>{flow});
  }
}

}  // namespace thalweg::kernels::godunov
