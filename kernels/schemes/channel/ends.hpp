// What lies beyond the two ends of a channel.
#pragma once

#include "physics/find_root.hpp"
#include "schemes/channel/sections.hpp"
#include "schemes/shared/flat_bed_domain.hpp"

namespace thalweg::kernels {

/// One end during a step. Depths are above the bed of its section, and discharges are outwards.
struct End {
  BoundaryType type = BoundaryType::wall;  ///< A free end that is a slope is `normal`.
  Index number = none;                     ///< Of its open face.
  double discharge = 0;                    ///< Where that is given, m3/s.
  double depth = 0;        ///< Of a level, a supercritical inflow, or an incident wave, m.
  double slope = 0;        ///< Of uniform flow.
  double still_depth = 0;  ///< Of the water that waves run into, m.
  double still_speed = 0;  ///< m/s
  const Series::Knot* rating = nullptr;
  Index knots = 0;

  End() = default;

  /// `value` and `given_depth` are those of the boundary's two series.
  THALWEG_INLINE End(Index face_number, const PortFace& face, const Port& boundary,
                     const Station& station, const Series::Knot* table, double value,
                     double given_depth)
      : type(boundary.type),
        number(face_number),
        slope(boundary.slope),
        still_depth(face.still_level - station.bed),
        still_speed(face.still_outflow),
        rating(table + boundary.value.begin),
        knots(boundary.value.end - boundary.value.begin) {
    if (type == BoundaryType::discharge) {
      discharge = -value;
      depth = given_depth;
    } else if (type == BoundaryType::level || type == BoundaryType::wave) {
      depth = positive_part(value - station.bed);
    } else if (type == BoundaryType::free) {
      const bool dry_land = face.still_level == -HUGE_VAL;
      const bool falls = face.shape.bed_fall > 0 && station.roughness > 0;
      slope = face.shape.bed_fall / face.shape.distance;
      type = falls && (dry_land || still_speed > 0) ? BoundaryType::normal
                                                    : (dry_land ? BoundaryType::level : type);
    }
  }

  THALWEG_INLINE bool gives_discharge() const {
    return type == BoundaryType::wall || type == BoundaryType::discharge;
  }

  /// What the river beyond takes from this water, for an end that gives neither level nor
  /// discharge. It rises with the depth.
  THALWEG_INLINE double release(const Tables& tables, const Station& station,
                                const Wetted& water) const {
    if (type == BoundaryType::rating) {
      return rated(station.bed + water.depth);
    }
    if (type == BoundaryType::normal) {
      return sqrt(slope /
                  max(tables.friction(station, water.depth), 1e-20 / square(water.area + 1e-20)));
    }
    // Waves leave, and none come in but the incident one. A simple wave adds 2 (c - c0).
    const auto invariant = [&](double other) {
      return 2 * sqrt(tables.gravity * positive_part(water.mean_depth() + (other - water.depth)));
    };
    const double incoming =
        type == BoundaryType::wave
            ? max(invariant(still_depth) - invariant(depth), -invariant(depth) / 2) -
                  invariant(depth)
            : still_speed - invariant(still_depth);
    return water.area * (incoming + invariant(water.depth));
  }

  /// Open water that runs in is critical at this depth, and is drawn down no further, m.
  THALWEG_INLINE double least_depth() const {
    if (type != BoundaryType::wave && type != BoundaryType::free) {
      return 0;
    }
    const double still = sqrt(positive_part(still_depth));
    const double incident = type == BoundaryType::wave ? sqrt(depth) : still;
    return square((min(2 * (incident - still), incident) + 2 * incident) / 3);
  }

  /// The table's last piece goes on upwards, and nothing leaves below its first level.
  THALWEG_INLINE double rated(double level) const {
    Index next = 1;
    while (next < knots - 1 && rating[next].argument < level) {
      ++next;
    }
    const Series::Knot low = rating[next - 1];
    const Series::Knot high = rating[next];
    return level < low.argument ? min(low.value, 0.0)
                                : low.value + (high.value - low.value) * (level - low.argument) /
                                                  (high.argument - low.argument);
  }
};

/// The two ends on the device.
struct Ends {
  Ports open;
  Array<Index, 2> numbers{{none, none}};  ///< Of the open faces: upstream, and downstream.

  static Ends of(const Ports& open, const PortPlan& plan) {
    Ends ends{open};
    for (Index number = 0; number < open.count(); ++number) {
      ends.numbers[plan.faces[number].shape.normal.x > 0 ? 1 : 0] = number;
    }
    return ends;
  }

  /// With the means of its series from `from` to `to`.
  THALWEG_INLINE End at(int side, const Station& station, double from, double to) const {
    if (numbers[side] == none) {
      return {};
    }
    const PortFace& face = open.faces[numbers[side]];
    const Port& boundary = open.boundaries[face.boundary];
    return {numbers[side],
            face,
            boundary,
            station,
            boundary.value.empty() ? nullptr : &open.series.knots[0],
            open.series.mean(boundary.value, from, to),
            open.series.mean(boundary.depth, from, to)};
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
    if (const Index number = face == 0 ? numbers[0] : (face == count ? numbers[1] : none);
        number != none) {
      open.tally.add(number, face == 0 ? -step * flux : step * flux, 1);
    }
  }
};

}  // namespace thalweg::kernels
