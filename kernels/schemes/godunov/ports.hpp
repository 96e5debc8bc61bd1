// Stage 3, per face of a port: hands the face state to the port's link, and the flux back to the
// cell.
#pragma once

#include "links/port_fluxes.hpp"
#include "physics/shore.hpp"
#include "schemes/godunov/update.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct DescribePorts {
  static constexpr const char* label = "thalweg::godunov::describe_ports";

  Ports ports;
  Flow<Real> flow;
  Cells<Real, Sides> cells;

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace face = ports.faces[number];
    const SideShape& shape = face.shape;
    const auto record = flow.slots.template load<Real>(shape.slot);
    const auto side_state = SideState<double>::from({{record[0], record[1], record[2], record[3]}});
    const Water<Real> water = flow.template water_in<Real>(face.cell);
    const double middle_bed = 0.5 * (shape.low_bed + shape.high_bed);
    const double cell_level = middle_bed + shape.bed_fall + water.surface;
    const FaceState<double>& state = side_state.state;
    const double withheld_depth =
        Stiffness<double>(state.h, state.u, side_state.supply, ports.gravity * square(shape.length),
                          Stiffness<double>::limit_of(side_state.offshore))
            .withheld_depth(state.h);
    const double highest = greatest(cells.template heights_of<Real>(face.cell));
    const Real resistance =
        flow.law == FrictionLaw::frictionless ? 0 : resistance_in(flow, face.cell, water.depth);
    ports.waters[number] = {
        {state.h - withheld_depth, state.u / shape.length, state.v / shape.length},
        withheld_depth,
        shape.low_bed,
        shape.high_bed,
        water.partly_wet() ? cell_level : middle_bed + state.h,
        cell_level,
        water.depth / max(highest, tiny<double>()),
        resistance * sqrt(dot(water.velocity, water.velocity)),
        flow.roughness.template load<Real>(face.cell),
        budget(face),
        shape.length};
  }

  /// CorrectOverdrafts sees to all but the links.
  THALWEG_INLINE double budget(const PortFace& face) const {
    const Real depth = Water<Real>::from(flow.at_start.template load<Real>(face.cell)).depth;
    return face.link_budget(
        zero_unless(depth > trace_depth<Real>(), depth / cells.inverse_area.at(face.cell)),
        flow.clock[0].step);
  }
};

template <class Real>
struct DeliverOutflows {
  static constexpr const char* label = "thalweg::godunov::deliver_outflows";
  Ports ports;
  Flow<Real> flow;

  THALWEG_INLINE void operator()(Index number) const {
    if (flow.clock[0].step > 0) {
      const SideShape& shape = ports.faces[number].shape;
      const Outflow<double> whole = ports.outflows[number];
      // The level at the face presses on the bed's rise to it; see Faces::rises.
      const PortWater& inside = ports.waters[number];
      const bool offshore =
          SideState<Real>::from(flow.slots.template load<Real>(shape.slot)).offshore;
      const double stopped = inside.state.h * inside.state.u * shape.length - whole.volume;
      const double on_bed = offshore && !ports.end_points && whole.speed_length > 0
                                ? -ports.gravity * shape.bed_fall * stopped / whole.speed_length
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

/// Counts what really crossed, after the overdraft correction.
template <class Real>
struct TallyPorts {
  static constexpr const char* label = "thalweg::godunov::tally_ports";
  Ports ports;
  Records<Real> slots;

  THALWEG_INLINE void operator()(Index number) const {
    const Real outflow =
        SideFlux<Real>::from(slots.template load<Real>(ports.faces[number].shape.slot)).volume;
    ports.tally.add(number, double{static_cast<Real>(ports.clock[0].step)} * double{outflow}, 1);
  }
};

}  // namespace thalweg::kernels::godunov
