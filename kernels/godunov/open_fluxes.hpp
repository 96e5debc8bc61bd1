// Stage 3: what each open boundary asks for, the flux through its faces, and the tally.
#pragma once

#include "godunov/face_fluxes.hpp"
#include "godunov/open_faces.hpp"
#include "physics/boundary.hpp"

namespace thalweg::kernels::godunov {

template <class Real>
THALWEG_INLINE Offer<double> offer_at(const Flow<Real>& flow, const OpenFace& face) {
  const auto record = flow.slots.template load<Real>(face.slot);
  return Offer<double>::from({{record[0], record[1], record[2], record[3]}});
}

/// The depth under `level`, as the cell would find it.
THALWEG_INLINE double depth_under(double level, const OpenFace& face, int points) {
  return points == 1
             ? edge_depth(level, face.low_bed, face.high_bed)
             : 0.5 * (positive_part(level - face.low_bed) + positive_part(level - face.high_bed));
}

/// The critical discharge of a face under `level`, over the root of gravity.
THALWEG_INLINE double conveyance(double level, const OpenFace& face) {
  const double depth = edge_depth(level, face.low_bed, face.high_bed);
  return face.length * depth * sqrt(depth);
}

template <class Real>
struct SetDemands {
  static constexpr const char* label = "thalweg::godunov::set_demands";
  OpenFaces open;
  Flow<Real> flow;

  struct Section {
    double level;       ///< The mean over the wet area, m.
    double outflow;     ///< m3/s
    double admittance;  ///< The outflow that each metre of rise holds back, m2/s.
  };

  THALWEG_INLINE void operator()(Index number) const {
    const Clock clock = flow.clock[0];
    if (clock.step == 0) {
      return;
    }
    const OpenBoundary boundary = open.boundaries[number];
    // The last stage carries the whole step, so it takes the mean and gets the volume exactly.
    const auto given = [&](SeriesPlace place) {
      return flow.stage.last() ? open.series.mean(place, clock.start, clock.time)
                               : open.series.at(place, clock.start + flow.stage.time * clock.step);
    };
    if (boundary.type == BoundaryType::discharge || boundary.type == BoundaryType::rating) {
      const Section section = measure(boundary);
      const double inflow = boundary.type == BoundaryType::rating
                                ? -rated_outflow(boundary.value, section)
                                : given(boundary.value);
      open.demands[number] = share_out(boundary, inflow, section.level, given(boundary.depth));
    } else {
      open.demands[number] = {given(boundary.value), 0, 0};
    }
  }

  THALWEG_INLINE Section measure(const OpenBoundary& boundary) const {
    Section section{0, 0, 0};
    double area = tiny<double>();
    for (Index number = boundary.begin; number < boundary.end; ++number) {
      const OpenFace face = open.faces[number];
      const FaceState<double> inside = in_face_frame(offer_at(flow, face), face.normal);
      // Where the whole face is under water its own level is at hand, and of second order.
      const Water<Real> water = flow.template water_in<Real>(face.cell);
      const double level = water.partly_wet() ? face.cell_bed + water.surface
                                              : 0.5 * (face.low_bed + face.high_bed) + inside.h;
      area += face.length * inside.h;
      section.level += face.length * inside.h * (level - boundary.lowest_bed);
      section.outflow += face.length * inside.h * inside.u;
      section.admittance += face.length * positive_part(sqrt(flow.gravity * inside.h) - inside.u);
    }
    section.level = boundary.lowest_bed + section.level / area;
    return section;
  }

  /// Where the table meets the outgoing characteristic. Reading it at the present level instead
  /// would be unstable for a steep table. Its last piece goes on upwards.
  THALWEG_INLINE double rated_outflow(SeriesPlace table, const Section& section) const {
    const auto surplus = [&](const Series::Knot& knot) {
      return section.outflow - section.admittance * (knot.argument - section.level) - knot.value;
    };
    Index next = table.begin + 1;
    while (next < table.end - 1 && surplus(open.series.knots[next]) > 0) {
      ++next;
    }
    const Series::Knot low = open.series.knots[next - 1];
    const Series::Knot high = open.series.knots[next];
    const double share =
        positive_part(surplus(low)) / max(surplus(low) - surplus(high), tiny<double>());
    return low.value + share * (high.value - low.value);
  }

  /// Faces share the discharge by their conveyance under one level: that of the water inside or,
  /// if that is too low to let it in, the level of critical flow.
  THALWEG_INLINE Demand share_out(const OpenBoundary& boundary, double inflow, double level,
                                  double depth) const {
    const auto total = [&](double trial) {
      double sum = 0;
      for (Index number = boundary.begin; number < boundary.end; ++number) {
        sum += conveyance(trial, open.faces[number]);
      }
      return sum;
    };
    const double needed = inflow / sqrt(double{flow.gravity});
    double sum = total(level);
    if (sum < needed) {
      // Conveyance grows with a power of the height from 1.5 to 3, or faster over a flood plain.
      // Any level gives the exact total, so a rough one will do.
      double height = max(level - boundary.lowest_bed, 0.01);
      sum = total(boundary.lowest_bed + height);
      for (int step = 0; step < 8; ++step) {
        height *= inverse_cube_root(clamp(sum / needed, 1e-3, 1e3));
        sum = total(boundary.lowest_bed + height);
      }
      level = boundary.lowest_bed + height;
    }
    return {sum > 0 ? inflow / sum : 0, level, depth};
  }
};

template <class Real>
struct OpenFluxes {
  static constexpr const char* label = "thalweg::godunov::open_fluxes";
  OpenFaces open;
  Flow<Real> flow;

  THALWEG_INLINE void operator()(Index number) const {
    if (flow.clock[0].step == 0) {
      return;
    }
    const OpenFace face = open.faces[number];
    const FaceFlux<double> flux = flux_through(face, offer_at(flow, face));
    const Outflow<double> whole = outflow_of(flux, flux.normal_left, face.normal, face.length);
    const Outflow<Real> outflow{
        static_cast<Real>(whole.volume),
        {static_cast<Real>(whole.momentum.x), static_cast<Real>(whole.momentum.y)},
        static_cast<Real>(whole.sweep)};
    flow.slots.store(face.slot, outflow.record());
    flow.flag_risk(face.slot);
  }

  THALWEG_INLINE FaceFlux<double> flux_through(const OpenFace& face,
                                               const Offer<double>& offer) const {
    const OpenBoundary boundary = open.boundaries[face.boundary];
    const Demand demand = open.demands[face.boundary];
    const double gravity = flow.gravity;
    FaceState<double> inside = in_face_frame(offer, face.normal);
    const double sill =
        Stiffness<double>(inside.h, inside.u, offer.supply, face.length, gravity).sill(inside.h);
    inside.h -= sill;
    const auto depth = [&](double level) {
      return positive_part(depth_under(level, face, flow.points) - sill);
    };
    const Characteristics<double> waves(inside, gravity);

    if (boundary.type == BoundaryType::discharge || boundary.type == BoundaryType::rating) {
      const double inflow = demand.value * conveyance(demand.level, face) / face.length;
      return inflow > tiny<double>() || inside.h > dry_depth<double>()
                 ? waves.with_inflow(inflow, demand.depth)
                 : FaceFlux<double>{};
    }
    const bool given_level =
        boundary.type == BoundaryType::level || boundary.type == BoundaryType::wave;
    if (max(inside.h, given_level ? depth(demand.value) : 0) <= dry_depth<double>()) {
      return {};
    }
    switch (boundary.type) {
      case BoundaryType::level:
        return waves.with_depth(depth(demand.value));
      case BoundaryType::wave:
        return waves.with_wave(depth(demand.value), depth(face.still_level));
      case BoundaryType::normal:
        return waves.with_uniform_flow(uniform_flow_factor(face, boundary.slope),
                                       flow.law == FrictionLaw::manning);
      default:
        return waves.with_continuation(continuation(face, inside, sill), depth(face.still_level),
                                       face.still_speed);
    }
  }

  THALWEG_INLINE double uniform_flow_factor(const OpenFace& face, double slope) const {
    const double factor = sqrt(slope / max(double{flow.roughness.at(face.cell)}, 1e-12));
    return flow.law == FrictionLaw::manning ? factor * sqrt(inverse_cube_root(double{flow.gravity}))
                                            : factor;
  }

  /// Beyond a free boundary the cell's own flow goes on, its surface sloping as friction asks. Up
  /// to the slope of the bed it is made steeper, which draws a backwater down to uniform flow.
  THALWEG_INLINE FaceState<double> continuation(const OpenFace& face,
                                                const FaceState<double>& inside,
                                                double sill) const {
    const Water<Real> water = flow.template water_in<Real>(face.cell);
    if (water.partly_wet()) {
      return inside;
    }
    const double u = inside.u;
    const double friction_drop = flow.damping.at(face.cell) * u / flow.gravity * face.distance;
    const double bed_drop = face.cell_bed - 0.5 * (face.low_bed + face.high_bed);
    const double drop = u > 0 ? clamp(bed_drop, friction_drop, 2 * friction_drop) : 0;
    return {positive_part(water.depth + bed_drop - drop - sill), u, inside.v};
  }
};

/// Runs after the overdraft correction, so that it counts what really crossed.
template <class Real>
struct TallyOpenFaces {
  static constexpr const char* label = "thalweg::godunov::tally_open_faces";
  Buffer<OpenFace> faces;
  Flow<Real> flow;
  Tally tally;

  THALWEG_INLINE void operator()(Index number) const {
    const auto outflow = Outflow<Real>::from(flow.slots.template load<Real>(faces[number].slot));
    tally.add(number, double{flow.template step<Real>()} * double{outflow.volume}, 1);
  }
};

}  // namespace thalweg::kernels::godunov
