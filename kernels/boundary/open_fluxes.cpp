// What each open boundary asks for, and the flux through its faces.
#include "boundary/open_faces.hpp"
#include "physics/boundary.hpp"
#include "physics/vfr.hpp"

namespace thalweg::kernels {

struct SetDemands {
  static constexpr const char* label = "thalweg::boundary::set_demands";
  OpenFaces open;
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
    const OpenBoundary boundary = open.boundaries[number];
    // The last stage carries the whole step, so it takes the mean and gets the volume exactly.
    const auto given = [&](SeriesPlace place) {
      return stage.last() ? open.series.mean(place, clock.start, clock.time)
                          : open.series.at(place, clock.start + stage.time * clock.step);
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
      const double length = open.insides[number].width;
      const FaceState<double> state = open.insides[number].state;
      area += length * state.h;
      section.level += length * state.h * (open.insides[number].level - boundary.lowest_bed);
      section.outflow += length * state.h * state.u;
      section.admittance += length * positive_part(sqrt(open.gravity * state.h) - state.u);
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
        sum += conveyance(trial, open.faces[number].shape);
      }
      return sum;
    };
    const double needed = inflow / sqrt(open.gravity);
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

struct OpenFluxes {
  static constexpr const char* label = "thalweg::boundary::open_fluxes";
  OpenFaces open;

  THALWEG_INLINE void operator()(Index number) const {
    const OpenFace face = open.faces[number];
    const Inside inside = open.insides[number];
    const FaceFlux<double> flux =
        open.clock[0].step > 0 ? flux_through(face, inside) : FaceFlux<double>{};
    const double wanted = flux.volume * face.shape.length;
    const double share = wanted > inside.budget ? inside.budget / wanted : 1;
    open.outflows[number] =
        outflow_of(flux, flux.normal_left, face.shape.normal, share * face.shape.length);
  }

  /// The depth under `level`, as the cell would find it.
  THALWEG_INLINE double depth_under(double level, const Inside& inside) const {
    const double depth =
        open.end_points
            ? 0.5 * (positive_part(level - inside.low_bed) + positive_part(level - inside.high_bed))
            : edge_depth(level, inside.low_bed, inside.high_bed);
    return positive_part(depth - inside.sill);
  }

  THALWEG_INLINE FaceFlux<double> flux_through(const OpenFace& face, const Inside& inside) const {
    const OpenBoundary boundary = open.boundaries[face.boundary];
    const Demand demand = open.demands[face.boundary];
    const Characteristics<double> waves(inside.state, open.gravity);
    if (boundary.type == BoundaryType::discharge || boundary.type == BoundaryType::rating) {
      const double inflow = demand.inflow_through(face.shape) / face.shape.length;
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
      return waves.with_uniform_flow(uniform_factor(boundary.slope, inside), open.manning);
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
    const FaceFlux<double> down = waves.with_uniform_flow(
        uniform_factor(face.shape.bed_fall / face.shape.distance, inside), open.manning);
    const auto blend = [film](double a, double b) { return film * a + (1 - film) * b; };
    const double normal = blend(down.normal_left, onward.normal_left);
    return {blend(down.volume, onward.volume), normal, normal,
            blend(down.tangential, onward.tangential), max(down.speed, onward.speed)};
  }

  THALWEG_INLINE double uniform_factor(double slope, const Inside& inside) const {
    const double factor = sqrt(slope / max(inside.roughness, 1e-12));
    return open.manning ? factor * sqrt(inverse_cube_root(open.gravity)) : factor;
  }

  /// Beyond a free boundary the cell's own flow goes on, its surface sloping as friction asks. Up
  /// to the slope of the bed it is made steeper, which draws a backwater down to uniform flow.
  THALWEG_INLINE FaceState<double> continuation(const SideShape& shape,
                                                const Inside& inside) const {
    if (inside.cover < 1) {
      return inside.state;
    }
    const double u = inside.state.u;
    const double friction_drop = inside.damping * u / open.gravity * shape.distance;
    const double drop = u > 0 ? clamp(shape.bed_fall, friction_drop, 2 * friction_drop) : 0;
    return {depth_under(inside.cell_level - drop, inside), u, inside.state.v};
  }
};

void OpenFaces::find_demands(const Stage& stage) const {
  for_each_cheap(static_cast<Index>(boundaries.size()), SetDemands{*this, stage});
}

void OpenFaces::find_outflows(const Stage& stage) const {
  find_demands(stage);
  for_each_cheap(count(), OpenFluxes{*this});
}

}  // namespace thalweg::kernels
