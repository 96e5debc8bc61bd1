// What each open boundary asks for, and the flux through its faces.
#include "core/ports.hpp"
#include "physics/boundary.hpp"
#include "physics/friction.hpp"
#include "physics/vfr.hpp"

namespace thalweg::kernels {

/// From the frame of the face to that of the line which it stands for.
THALWEG_INLINE FaceState<double> facing_line(const PortFace& face, const FaceState<double>& state) {
  const double cosine = face.width / face.shape.length;
  const double sine = cross(face.shape.normal, face.normal);
  return {state.h, cosine * state.u + sine * state.v, cosine * state.v - sine * state.u};
}

struct SetConditions {
  static constexpr const char* label = "thalweg::boundary::set_conditions";
  Ports open;
  Stage stage;

  struct Section {
    double level;       ///< The mean over the wet area, m.
    double outflow;     ///< m3/s
    double admittance;  ///< The outflow that each metre of rise holds back, m2/s.
  };

  THALWEG_INLINE void operator()(Index number) const {
    const Clock clock = open.clock[0];
    if (clock.step == 0) {
      return;
    }
    const Port boundary = open.boundaries[number];
    // The last stage carries the whole step, so it takes the mean and gets the volume exactly.
    const auto given = [&](SeriesPlace place) {
      return stage.last() ? open.series.mean(place, clock.start, clock.time)
                          : open.series.at(place, clock.start + stage.time * clock.step);
    };
    if (boundary.type == BoundaryType::discharge || boundary.type == BoundaryType::rating) {
      Section section = measure(boundary, 0);
      if (boundary.type == BoundaryType::rating) {
        section = measure(
            boundary, positive_part(rated_level(boundary.value, section.outflow) - section.level));
      }
      const double inflow = boundary.type == BoundaryType::rating
                                ? -rated_outflow(boundary.value, section)
                                : given(boundary.value);
      open.conditions[number] = share_out(boundary, inflow, section.level, given(boundary.depth));
    } else {
      open.conditions[number] = {given(boundary.value), 0, 0, false};
    }
  }

  /// The admittance is the speed of a bore of height `rise`, m. So a tailwater that stands above
  /// the sequent depth holds fast water back.
  THALWEG_INLINE Section measure(const Port& boundary, double rise) const {
    Section section{0, 0, 0};
    double area = tiny<double>();
    for (Index number = boundary.begin; number < boundary.end; ++number) {
      const PortFace& face = open.faces[number];
      const double length = open.waters[number].width * (face.width / face.shape.length);
      const FaceState<double> state = facing_line(face, open.waters[number].state);
      area += length * state.h;
      section.level += length * state.h * (open.waters[number].level - boundary.lowest_bed);
      section.outflow += length * state.h * state.u;
      const double swelling = state.h > dry_depth<double>() ? 1 + rise / (2 * state.h) : 1;
      section.admittance +=
          length * positive_part(sqrt(open.gravity * (state.h + rise) * swelling) - state.u);
    }
    section.level = boundary.lowest_bed + section.level / area;
    return section;
  }

  /// The level at which the table lets out `outflow`, within its range.
  THALWEG_INLINE double rated_level(SeriesPlace table, double outflow) const {
    Index next = table.begin + 1;
    while (next < table.end - 1 && open.series.knots[next].value < outflow) {
      ++next;
    }
    const Series::Knot low = open.series.knots[next - 1];
    const Series::Knot high = open.series.knots[next];
    const double share = (outflow - low.value) / max(high.value - low.value, tiny<double>());
    return low.argument + clamp(share, 0.0, 1.0) * (high.argument - low.argument);
  }

  /// Where the table meets the outgoing characteristic. Reading it at the present level instead
  /// would be unstable for a steep table. Its last piece goes on upwards, and nothing leaves below
  /// its first level.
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
    if (surplus(low) < 0) {
      return max(low.value + surplus(low), min(low.value, 0.0));
    }
    const double share = surplus(low) / max(surplus(low) - surplus(high), tiny<double>());
    return low.value + share * (high.value - low.value);
  }

  /// Faces share the discharge by their conveyance under one level: that of the water inside or,
  /// if that is too low to let it in, the level of critical flow.
  THALWEG_INLINE Condition share_out(const Port& boundary, double inflow, double level,
                                     double depth) const {
    const auto critical_flow = [&](double trial) {
      double sum = 0;
      for (Index number = boundary.begin; number < boundary.end; ++number) {
        const PortFace& face = open.faces[number];
        const double mean_depth = edge_depth(trial, face.shape.low_bed, face.shape.high_bed);
        sum += face.width * mean_depth * sqrt(open.gravity * mean_depth);
      }
      return sum;
    };
    if (critical_flow(level) < inflow) {
      // That flow grows with a power of the height from 1.5 to 3, or faster over a flood plain.
      // Any level gives the exact total, so a rough one will do.
      double height = max(level - boundary.lowest_bed, 0.01);
      for (int step = 0; step < 8; ++step) {
        height *= inverse_cube_root(
            clamp(critical_flow(boundary.lowest_bed + height) / inflow, 1e-3, 1e3));
      }
      level = boundary.lowest_bed + height;
    }
    double sum = 0;
    for (Index number = boundary.begin; number < boundary.end; ++number) {
      sum += conveyance(level, open.faces[number], open.manning_like);
    }
    return {sum > 0 ? inflow / sum : 0, level, depth, open.manning_like};
  }
};

struct OpenFluxes {
  static constexpr const char* label = "thalweg::boundary::open_fluxes";
  Ports open;

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace face = open.faces[number];
    PortWater inside = open.waters[number];
    inside.state = facing_line(face, inside.state);
    const FaceFlux<double> flux =
        open.clock[0].step > 0 ? flux_through(face, inside) : FaceFlux<double>{};
    const double wanted = flux.volume * face.width;
    const double share =
        granted_share(wanted, inside.budget, flux.speed * inside.state.h * face.width);
    Outflow<double> outflow = outflow_of(flux, flux.normal_left, face.normal, share * face.width);
    outflow.volume = min(wanted, inside.budget);
    open.outflows[number] = outflow;
  }

  /// The depth under `level`, as the cell would find it.
  THALWEG_INLINE double depth_under(double level, const PortWater& inside) const {
    const double depth =
        open.end_points
            ? 0.5 * (positive_part(level - inside.low_bed) + positive_part(level - inside.high_bed))
            : edge_depth(level, inside.low_bed, inside.high_bed);
    return positive_part(depth - inside.withheld_depth);
  }

  THALWEG_INLINE FaceFlux<double> flux_through(const PortFace& face,
                                               const PortWater& inside) const {
    const Port boundary = open.boundaries[face.boundary];
    const Condition demand = open.conditions[face.boundary];
    const Characteristics<double> waves(inside.state, open.gravity);
    if (boundary.type == BoundaryType::discharge || boundary.type == BoundaryType::rating) {
      const double inflow = demand.inflow_through(face) / face.width;
      return inflow > tiny<double>() || inside.state.h > dry_depth<double>()
                 ? waves.with_inflow(inflow, demand.depth)
                 : FaceFlux<double>{};
    }
    const double given = is_forced(boundary.type) ? depth_under(demand.value, inside) : 0;
    if (max(inside.state.h, given) <= dry_depth<double>()) {
      return {};
    }
    const double still = depth_under(face.still_level, inside);
    if (is_forced(boundary.type)) {
      return boundary.type == BoundaryType::level ? waves.with_depth(given)
                                                  : waves.with_wave(given, still);
    }
    if (boundary.type == BoundaryType::normal) {
      // The slope is along the flow, which may cross the boundary askew.
      const double along = square(inside.state.v) / squared_uniform_speed(boundary.slope, inside);
      return waves.with_uniform_flow(
          uniform_factor(boundary.slope * positive_part(1 - along), inside), open.manning);
    }
    if (face.sea && still > 0) {
      return waves.with_sea(
          continuation(face.shape, inside), still, face.least_outflow, face.most_outflow,
          face.shape.bed_fall > 0 ? sqrt(squared_uniform_speed(outward_slope(face, inside), inside))
                                  : HUGE_VAL);
    }
    // A film has no surface to carry on, so over dry land a free boundary lets it run down the bed.
    // The one rule fades into the other, or a flow between them would flicker.
    const double film =
        still == 0 && face.shape.bed_fall > 0 ? clamp(2 - inside.cover, 0.0, 1.0) : 0;
    const FaceFlux<double> onward =
        waves.with_continuation(continuation(face.shape, inside), still, face.still_speed);
    if (film == 0) {
      return onward;
    }
    const FaceFlux<double> down =
        waves.with_uniform_flow(uniform_factor(outward_slope(face, inside), inside), open.manning);
    const auto blend = [film](double a, double b) { return film * a + (1 - film) * b; };
    const double normal = blend(down.normal_left, onward.normal_left);
    return {blend(down.volume, onward.volume), normal, normal,
            blend(down.tangential, onward.tangential), max(down.speed, onward.speed)};
  }

  THALWEG_INLINE double uniform_factor(double slope, const PortWater& inside) const {
    const double factor = sqrt(slope / max(inside.roughness, 1e-12));
    return open.manning ? factor * sqrt(inverse_cube_root(open.gravity)) : factor;
  }

  /// At the depth inside, m2/s2.
  THALWEG_INLINE double squared_uniform_speed(double slope, const PortWater& inside) const {
    const double depth = max(inside.state.h, dry_depth<double>());
    return open.gravity * slope / resistance_of(open.manning, max(inside.roughness, 1e-12), depth);
  }

  /// The part of the bed's slope across a face that friction leaves to the flow across it. The
  /// rest is spent because the water also runs along the face.
  THALWEG_INLINE double outward_slope(const PortFace& face, const PortWater& inside) const {
    const double slope = face.shape.bed_fall / face.shape.distance;
    const double along =
        square(inside.state.v) / (2 * squared_uniform_speed(slope, inside) + tiny<double>());
    return slope / (sqrt(1 + square(along)) + along);
  }

  /// Beyond a free boundary the cell's own flow goes on, its surface sloping as friction asks. Up
  /// to the slope of the bed it is made steeper, which draws a backwater down to uniform flow.
  THALWEG_INLINE FaceState<double> continuation(const SideShape& shape,
                                                const PortWater& inside) const {
    if (inside.cover < 1) {
      return inside.state;
    }
    const double u = inside.state.u;
    const double friction_drop = inside.damping * u / open.gravity * shape.distance;
    const double drop = u > 0 ? clamp(shape.bed_fall, friction_drop, 2 * friction_drop) : 0;
    return {depth_under(inside.cell_level - drop, inside), u, inside.state.v};
  }
};

void Ports::find_conditions(const Stage& stage) const {
  for_each_cheap(static_cast<Index>(boundaries.size()), SetConditions{*this, stage});
}

void Ports::find_outflows(const Stage& stage) const {
  find_conditions(stage);
  for_each_cheap(count(), OpenFluxes{*this});
}

}  // namespace thalweg::kernels
