// Stage 3, per open face: hands the cell's offer to the boundary, and the flux back to the cell.
#pragma once

#include "boundary/open_faces.hpp"
#include "godunov/flow.hpp"
#include "physics/shore.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct DescribeInsides {
  static constexpr const char* label = "thalweg::godunov::describe_insides";
  using Scale = typename Cells<Real, Sides>::Scale;

  OpenFaces open;
  Flow<Real> flow;
  Columns<Real, Scale::scale_count> scales;

  THALWEG_INLINE void operator()(Index number) const {
    const OpenFace face = open.faces[number];
    const SideShape& shape = face.shape;
    const auto record = flow.slots.template load<Real>(shape.slot);
    const auto offer = Offer<double>::from({{record[0], record[1], record[2], record[3]}});
    const Water<Real> water = flow.template water_in<Real>(face.cell);
    const double middle_bed = 0.5 * (shape.low_bed + shape.high_bed);
    const double cell_level = middle_bed + shape.bed_fall + water.surface;
    FaceState<double> state = in_face_frame(offer, shape.normal);
    const double sill =
        Stiffness<double>(state.h, state.u, offer.supply, shape.length, open.gravity).sill(state.h);
    state.h -= sill;
    open.insides[number] = {
        state,
        sill,
        shape.low_bed,
        shape.high_bed,
        water.partly_wet() ? cell_level : middle_bed + offer.depth,
        cell_level,
        water.depth / max(double{scales.at(face.cell, Scale::highest)}, tiny<double>()),
        flow.damping.at(face.cell),
        flow.roughness.at(face.cell),
        HUGE_VAL,
        shape.length};
  }
};

template <class Real>
struct DeliverOutflows {
  static constexpr const char* label = "thalweg::godunov::deliver_outflows";
  OpenFaces open;
  Flow<Real> flow;

  THALWEG_INLINE void operator()(Index number) const {
    if (flow.clock[0].step > 0) {
      const Index slot = open.faces[number].shape.slot;
      const Array<double, 4> whole = open.outflows[number].record();
      flow.slots.store(slot,
                       Array<Real, 4>{{static_cast<Real>(whole[0]), static_cast<Real>(whole[1]),
                                       static_cast<Real>(whole[2]), static_cast<Real>(whole[3])}});
      flow.flag_risk(slot);
    }
  }
};

template <class Real, int Sides>
void find_open_fluxes(const OpenFaces& open, const Cells<Real, Sides>& cells,
                      const Flow<Real>& flow) {
  for_each(open.count(), DescribeInsides<Real, Sides>{open, flow, cells.scales});
  open.find_outflows(flow.stage);
  for_each(open.count(), DeliverOutflows<Real>{open, flow});
}

}  // namespace thalweg::kernels::godunov
