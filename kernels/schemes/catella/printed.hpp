// The scheme of Catella, Paris and Solari (2008) as they give it, but for its misprints. Its cells
// have an area and a discharge, which each face takes from one side. Flow is towards the last cell.
#pragma once

#include "schemes/channel/flow.hpp"

namespace thalweg::kernels::catella {

/// Of a cell, Eq. 13a.
struct Unknowns {
  double area;       ///< m2
  double discharge;  ///< m3/s
};

/// The area and discharge that a face takes from one of its cells.
struct Assigned {
  Wetted water;
  double discharge;  ///< m3/s
  double friction;   ///< Over the density, along a metre, m3/s2.

  /// Eq. 3, over the density, m4/s2.
  THALWEG_INLINE double momentum(double gravity) const {
    return (water.dry() ? 0 : water.momentum_flux(discharge)) + gravity * water.moment;
  }
};

struct AssignFaces {
  static constexpr const char* label = "thalweg::catella::assign_faces";
  Sections sections;
  MomentumExchange exchange;
  Buffer<Unknowns> cells;
  Buffer<Assigned> faces;

  THALWEG_FLATTENED void operator()(Index face) const {
    const Tables tables = sections.tables();
    const Station& station = sections.faces[face];
    const bool inner = face > 0 && face < sections.count();
    Assigned given = inner ? between(face) : at_end(face);
    given.friction = given.water.dry()
                         ? 0
                         : tables.gravity * given.water.area * given.discharge *
                               abs(given.discharge) * tables.friction(station, given.water.depth);
    faces[face] = given;
  }

  /// Eq. 15. A dry cell lets any flow in.
  THALWEG_INLINE bool is_supercritical(Index cell) const {
    const Wetted water = sections.tables().at_area(sections.cells[cell], cells[cell].area);
    return water.dry() || water.alpha * square(cells[cell].discharge) >
                              sections.gravity * square(water.area) * water.mean_depth();
  }

  THALWEG_INLINE Assigned with_area(Index face, Index cell, double discharge) const {
    return {sections.tables().at_area(sections.faces[face], cells[cell].area), discharge, 0};
  }

  THALWEG_INLINE const Assigned& stronger(const Assigned& a, const Assigned& b) const {
    return a.momentum(sections.gravity) > b.momentum(sections.gravity) ? a : b;
  }

  /// The four cases after Eq. 16.
  THALWEG_INLINE Assigned between(Index face) const {
    const double discharge = cells[face - 1].discharge;
    const Assigned upstream = with_area(face, face - 1, discharge);
    const Assigned downstream = with_area(face, face, discharge);
    if (is_supercritical(face - 1)) {
      return is_supercritical(face) ? upstream : stronger(upstream, downstream);
    }
    return is_supercritical(face)
               ? Assigned{sections.tables().critical(sections.faces[face], abs(discharge)),
                          discharge, 0}
               : downstream;
  }

  THALWEG_INLINE Assigned at_end(Index face) const {
    const Tables tables = sections.tables();
    const Station& station = sections.faces[face];
    const End end = exchange.ends.at(face > 0 ? 1 : 0, station);
    const Index cell = face > 0 ? face - 1 : 0;
    const double discharge =
        end.gives_discharge() ? (face > 0 ? end.discharge : -end.discharge) : cells[cell].discharge;
    const Assigned own = with_area(face, cell, discharge);
    const Assigned critical{tables.critical(station, abs(discharge)), discharge, 0};
    if (face == 0) {
      const bool shoots =
          end.gives_discharge() && end.depth > 0 && end.depth < critical.water.depth;
      const Assigned jet =
          shoots ? Assigned{tables.at_depth(station, end.depth), discharge, 0} : critical;
      return is_supercritical(cell) ? jet : (shoots ? stronger(jet, own) : own);
    }
    if (end.gives_discharge()) {
      return own;
    }
    const Wetted beyond = end.tailwater(tables, station, discharge, own.water.depth);
    const Assigned tail =
        beyond.depth > critical.water.depth ? Assigned{beyond, discharge, 0} : critical;
    return is_supercritical(cell) ? stronger(own, tail) : tail;
  }
};

/// The level in a cell is the mean of those at its faces, Eq. 4. This is its height above the bed.
THALWEG_INLINE double mean_depth_of(const Buffer<Assigned>& faces, Index cell) {
  return (faces[cell].water.depth + faces[cell + 1].water.depth) / 2;
}

/// Eq. 11; or Eq. 12 and 14.
struct AdvanceCells {
  static constexpr const char* label = "thalweg::catella::advance_cells";
  Sections sections;
  MomentumExchange exchange;
  Buffer<Assigned> faces;
  Buffer<Unknowns> now;
  Buffer<Unknowns> predicted;
  Buffer<double> first_fluxes;
  CellStates cell_states;
  bool correcting;

  THALWEG_FLATTENED void operator()(Index cell) const {
    const double step = exchange.clock[0].step;
    if (step == 0) {
      return;
    }
    const double length = sections.cells[cell].length;
    const double gravity = sections.gravity;
    const Assigned& first = faces[cell];
    const Assigned& second = faces[cell + 1];
    // Eq. 5: the moments of the two sections about the cell's own level.
    const double rise = (sections.faces[cell + 1].bed - sections.faces[cell].bed) +
                        (second.water.depth - first.water.depth);
    const double walls = gravity * (second.water.moment - first.water.moment -
                                    (first.water.area + second.water.area) * rise / 2);
    const double force = first.momentum(gravity) - second.momentum(gravity) + walls -
                         length * (first.friction + second.friction) / 2;
    const Unknowns next{
        now[cell].area +
            (step * (first.discharge - second.discharge) + exchange.gain(cell)) / length,
        now[cell].discharge + step * force / length};
    if (!correcting) {
      predicted[cell] = settled(cell, next, 0.5);
    } else {
      now[cell] = settled(cell,
                          {(predicted[cell].area + next.area) / 2,
                           (predicted[cell].discharge + next.discharge) / 2},
                          1);
    }
    record(cell, step);
    if (cell + 1 == sections.count()) {
      record(cell + 1, step);
    }
  }

  /// The scheme may make an area negative. A `share` of the water made in clamping it is counted.
  THALWEG_INLINE Unknowns settled(Index cell, const Unknowns& state, double share) const {
    const Station& station = sections.cells[cell];
    const double area =
        cell_states.not_overdrawn(cell, share * station.length * state.area) == 0 ? 0 : state.area;
    return {area, sections.tables().at_area(station, area).dry() ? 0 : state.discharge};
  }

  THALWEG_INLINE void record(Index face, double step) const {
    if (correcting) {
      exchange.ends.record(cell_states, face, (first_fluxes[face] + faces[face].discharge) / 2,
                           step);
    } else {
      first_fluxes[face] = faces[face].discharge;
    }
  }
};

struct PublishUnknowns {
  static constexpr const char* label = "thalweg::catella::publish_unknowns";
  Sections sections;
  Buffer<Unknowns> cells;
  Buffer<Assigned> faces;
  CellStates cell_states;

  THALWEG_FLATTENED void operator()(Index cell, std::uint64_t& limit) const {
    const Station& station = sections.cells[cell];
    const Wetted water = sections.tables().at_area(station, cells[cell].area);
    const double speed =
        cell_states.publish(cell, {water.area * station.length,
                                   water.dry() ? water.depth : mean_depth_of(faces, cell),
                                   water.width * station.length,
                                   {water.dry() ? 0 : cells[cell].discharge / water.area, 0}});
    limit_step((speed + sqrt(cell_states.gravity * water.mean_depth())) / station.length, cell,
               limit);
  }
};

}  // namespace thalweg::kernels::catella
