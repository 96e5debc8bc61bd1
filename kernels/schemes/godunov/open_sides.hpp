// Stage 3, per open face: hands the cell's offer to the boundary, and the flux back to the cell.
#pragma once

#include "core/ports.hpp"
#include "physics/shore.hpp"
#include "schemes/godunov/update.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct DescribePorts {
  static constexpr const char* label = "thalweg::godunov::describe_ports";

  Ports open;
  Flow<Real> flow;
  Cells<Real, Sides> cells;

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace face = open.faces[number];
    const SideShape& shape = face.shape;
    const auto record = flow.slots.template load<Real>(shape.slot);
    const auto side_state = SideState<double>::from({{record[0], record[1], record[2], record[3]}});
    const Water<Real> water = flow.template water_in<Real>(face.cell);
    const double middle_bed = 0.5 * (shape.low_bed + shape.high_bed);
    const double cell_level = middle_bed + shape.bed_fall + water.surface;
    const FaceState<double>& state = side_state.state;
    const double withheld_depth =
        Stiffness<double>(state.h, state.u, side_state.supply, open.gravity * square(shape.length),
                          side_state.offshore)
            .withheld_depth(state.h);
    const double highest = greatest(cells.template heights_of<Real>(face.cell));
    const Real resistance =
        flow.law == FrictionLaw::frictionless ? 0 : resistance_in(flow, face.cell, water.depth);
    open.waters[number] = {
        {state.h - withheld_depth, state.u / shape.length, state.v / shape.length},
        withheld_depth,
        shape.low_bed,
        shape.high_bed,
        water.partly_wet() ? cell_level : middle_bed + state.h,
        cell_level,
        water.depth / max(highest, tiny<double>()),
        resistance * sqrt(dot(water.velocity, water.velocity)),
        flow.roughness.template load<Real>(face.cell),
        HUGE_VAL,
        shape.length};
  }
};

template <class Real>
struct DeliverOutflows {
  static constexpr const char* label = "thalweg::godunov::deliver_outflows";
  Ports open;
  Flow<Real> flow;

  THALWEG_INLINE void operator()(Index number) const {
    if (flow.clock[0].step > 0) {
      const SideShape& shape = open.faces[number].shape;
      const Outflow<double> whole = open.outflows[number];
      // The level at the face presses on the bed's rise to it; see Faces::rises.
      const PortWater& inside = open.waters[number];
      const bool offshore =
          SideState<Real>::from(flow.slots.template load<Real>(shape.slot)).offshore;
      const double stopped = inside.state.h * inside.state.u * shape.length - whole.volume;
      const double on_bed = offshore && !open.end_points && whole.speed_length > 0
                                ? -open.gravity * shape.bed_fall * stopped / whole.speed_length
                                : 0;
      const SideFlux<Real> side_flux{
          static_cast<Real>(whole.volume),
          {static_cast<Real>(dot(shape.normal, whole.momentum) / shape.length + on_bed),
           static_cast<Real>(cross(shape.normal, whole.momentum) / shape.length)},
          static_cast<Real>(whole.speed_length)};
      flow.slots.store(shape.slot, side_flux.record());
      flow.flag_risk(shape.slot);
    }
  }
};

template <class Real, int Sides>
void find_open_fluxes(const Ports& open, const Cells<Real, Sides>& cells, const Flow<Real>& flow) {
  for_each_cheap(open.count(), DescribePorts<Real, Sides>{open, flow, cells});
  open.find_outflows(flow.stage);
  for_each_cheap(open.count(), DeliverOutflows<Real>{open, flow});
}

}  // namespace thalweg::kernels::godunov
