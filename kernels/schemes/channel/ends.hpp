// What lies beyond the two ends of a channel.
#pragma once

#include "links/boundaries.hpp"
#include "physics/find_root.hpp"
#include "schemes/channel/sections.hpp"
#include "schemes/shared/flat_bed_domain.hpp"

namespace thalweg::kernels {

/// One end during a step: what its boundary's law gives, in the terms of its section.
struct End {
  Index number = none;  ///< Of its port's face; `none` at a wall.
  BoundaryLaw law{};
  Prescription::Kind kind = Prescription::discharge;
  double discharge = 0;  ///< Outwards, where that is given, m3/s.
  /// Above the bed of the section, m: that of a given level, or of an inflow that may be
  /// supercritical; or the least that a relation holds for.
  double depth = 0;

  End() = default;

  /// With the means of the boundary's series from `from` to `to`.
  THALWEG_INLINE End(Index face_number, const BoundaryLaw& of_face, const Station& station,
                     double from, double to)
      : number(face_number), law(of_face) {
    law.condition = {law.series.mean(law.port->value, from, to),
                     law.series.mean(law.port->depth, from, to)};
    const Prescription given = law.prescribe();
    kind = given.kind;
    discharge = gives_discharge() ? given.value : 0;
    depth = gives_discharge() ? given.jet_depth
                              : (gives_level() ? positive_part(given.value - station.bed)
                                               : law.least_depth(station.bed));
  }

  THALWEG_INLINE bool gives_discharge() const { return kind == Prescription::discharge; }
  THALWEG_INLINE bool gives_level() const { return kind == Prescription::level; }

  /// The water just beyond the end, if it gives no discharge and the relation asks for `trial`, m.
  THALWEG_INLINE Wetted beyond(const Tables& tables, const Station& station, double trial) const {
    return tables.at_depth(station, gives_level() ? depth : max(trial, depth));
  }

  /// What the relation takes from this water, m3/s.
  THALWEG_APART double release(const Tables& tables, const Station& station,
                               const Wetted& water) const {
    const double resistance =
        tables.gravity * square(water.area) * tables.friction(station, water.depth);
    return law
        .release(
            {water.area, water.width, station.bed + water.depth, 0, resistance, tables.gravity})
        .discharge;
  }

  /// The water beyond the end in a steady `outflow`, m3/s. `guess` is a depth.
  THALWEG_INLINE Wetted tailwater(const Tables& tables, const Station& station, double outflow,
                                  double guess) const {
    const auto unreleased = [&](double trial) {
      return outflow - release(tables, station, beyond(tables, station, trial));
    };
    return beyond(tables, station, gives_level() ? 0 : find_root(unreleased, guess));
  }
};

/// The two ends on the device.
struct Ends {
  Ports ports;
  Array<Index, 2> numbers{{none, none}};  ///< Of the ports' faces: upstream, and downstream.

  static Ends of(const Ports& ports, const PortPlan& plan) {
    Ends ends{ports};
    for (Index number = 0; number < ports.count(); ++number) {
      ends.numbers[plan.faces[number].shape.normal.x > 0 ? 1 : 0] = number;
    }
    return ends;
  }

  /// `side` is 0 upstream, and 1 downstream.
  THALWEG_APART End at(int side, const Station& station) const {
    const Index number = numbers[side];
    return number == none ? End()
                          : End(number, BoundaryLaw::at(ports, number), station,
                                ports.clock[0].start, ports.clock[0].time);
  }

  /// Whether this face of a channel of `count` cells leads to another domain.
  THALWEG_INLINE bool is_linked(Index face, Index count) const {
    const Index number = ports.linked() ? number_of(face, count) : none;
    return number != none && ports.faces[number].link_share > 0;
  }

  THALWEG_INLINE Index number_of(Index face, Index count) const {
    return face == 0 ? numbers[0] : (face == count ? numbers[1] : none);
  }

  /// Counts a face's mean `flux` over a step, m3/s, for the balance and the transects.
  THALWEG_INLINE void record(const CellStates& cell_states, Index face, double flux,
                             double step) const {
    const auto count = static_cast<Index>(cell_states.lengths.size());
    if (face > 0) {
      cell_states.note_outflow(face - 1, Channel::downstream_side, flux);
    }
    if (face < count) {
      cell_states.note_outflow(face, Channel::upstream_side, -flux);
    }
    if (const Index number = number_of(face, count); number != none) {
      ports.tally.add(number, face == 0 ? -step * flux : step * flux, 1);
    }
  }
};

}  // namespace thalweg::kernels
