// Which state a face takes, by the Froude numbers on its two sides: Catella, Paris and Solari
// (2008), after Eq. 16. It is written for flow towards +x, and mirrored for the other way.
#pragma once

#include "channel/sections.hpp"

namespace thalweg::kernels::catella {

/// The state of a cell.
struct Stream {
  Wetted water;
  double discharge;  ///< m3/s
  double slowness;   ///< The inverse of the conveyance, s/m3.

  THALWEG_INLINE Stream(const Wetted& wetted, double flow, double gravity)
      : water(wetted),
        discharge(wetted.depth > dry_depth<double>() ? flow : 0),
        slowness(sqrt(wetted.resistance / gravity) / max(wetted.area, tiny<double>())) {}
  Stream() = default;

  THALWEG_INLINE bool dry() const { return water.depth <= dry_depth<double>(); }
  THALWEG_INLINE double velocity() const { return discharge / max(water.area, tiny<double>()); }
  THALWEG_INLINE double celerity(double gravity) const {
    return sqrt(gravity * water.mean_depth());
  }

  /// Eq. 15, with the sign of `flow`.
  THALWEG_INLINE double squared_froude(double flow, double gravity) const {
    return water.alpha * water.width * flow * abs(flow) /
           max(gravity * water.area * square(water.area), 1e-100);
  }

  /// From 0 to 1 across a narrow band. With a sharp switch, flow near critical would never settle.
  THALWEG_INLINE double supercritical(double flow, double gravity) const {
    return dry() ? 1 : clamp(0.5 + 5 * (squared_froude(flow, gravity) - 1), 0.0, 1.0);
  }

  /// beta Q^2 / S, m4/s2.
  THALWEG_INLINE double momentum_flux(double flow) const {
    return water.beta * square(flow) / max(water.area, tiny<double>());
  }
};

/// A state where it stands.
struct Post {
  Stream stream;
  double bed;    ///< m
  double reach;  ///< To the face, m.

  THALWEG_INLINE Post mirrored() const {
    Post image = *this;
    image.stream.discharge = -stream.discharge;
    return image;
  }
};

/// What a face does to the momentum of one of its cells.
struct Load {
  double thrust =
      0;  ///< The flux of momentum, with the pressure between the face and the cell, m4/s2.
  double drag = 0;  ///< Times the cell's Q |Q| is the friction, 1/m2.
};

struct Loads {
  Load left;
  Load right;

  THALWEG_INLINE Loads mirrored() const { return {right, left}; }

  THALWEG_INLINE void add(double weight, const Loads& other) {
    left = {left.thrust + weight * other.left.thrust, left.drag + weight * other.left.drag};
    right = {right.thrust + weight * other.right.thrust, right.drag + weight * other.right.drag};
  }
};

/// The river between two states. Eq. 13b and 13c together come to g times the mean area times the
/// rise of the level, so no force is left in water at rest.
struct Span {
  double pressure;  ///< Against the flow, m4/s2.
  double bulk;      ///< g times the volume, m4/s2.
  double length;

  THALWEG_INLINE Span(const Post& up, const Post& down, double gravity, double area)
      : length(up.reach + down.reach) {
    const double rise = (down.bed - up.bed) + (down.stream.water.depth - up.stream.water.depth);
    // A fall that lies above the lower water pulls only the upper water.
    const double exposed = positive_part((up.bed - down.bed) - down.stream.water.depth);
    pressure = gravity * (area * (rise + exposed) - min(area, up.stream.water.area) * exposed);
    bulk = gravity * area * length;
  }

  THALWEG_INLINE Span(const Post& up, const Post& down, double gravity)
      : Span(up, down, gravity, (up.stream.water.area + down.stream.water.area) / 2) {}

  /// For the cell that has the state `own`, from the mean conveyance. Where friction brings the
  /// flow to its normal depth within the span, a mean would make the depths zigzag, and the cell's
  /// own conveyance counts for more.
  THALWEG_INLINE double drag(const Stream& own, const Stream& other, double flow,
                             double gravity) const {
    const auto mixed = [&](double weight) {
      return own.slowness * other.slowness /
             max((1 - weight) * other.slowness + weight * own.slowness, tiny<double>());
    };
    const double mean = mixed(0.5);
    const double relaxation = 4 * length * square(flow * mean);
    const double memory = abs(1 - own.squared_froude(flow, gravity)) * own.water.mean_depth();
    return bulk * square(own.dry() || 2 * memory >= relaxation ? mean : mixed(memory / relaxation));
  }
};

class Assignment {
public:
  /// `up` has water above the face's sill, and gives the face its discharge.
  THALWEG_INLINE Assignment(const Sections& sections, const Station& face, const Post& up,
                            const Post& down)
      : sections_(sections), face_(face), up_(up), down_(down), flow_(up.stream.discharge) {}

  THALWEG_INLINE Loads loads() const {
    const double gravity = sections_.gravity;
    const double fast_up = up_.stream.supercritical(flow_, gravity);
    // Water too shallow to take the face's discharge subcritically cannot back it up.
    const double fast_down =
        down_.stream.supercritical(max(flow_, down_.stream.discharge), gravity);
    Loads sum;
    if (fast_up > 0) {
      const Span span(up_, down_, gravity, mean_area());
      const Loads shooting = from_upstream(span);
      sum.add(fast_up * fast_down, shooting);
      if (fast_down < 1) {
        sum.add(fast_up * (1 - fast_down), jump(shooting, from_downstream(span)));
      }
    }
    if (fast_up < 1) {
      const double nearness = fast_down < 1 ? nearness_to_critical() : 0;
      const Loads control = fast_down > 0 || nearness > 0 ? critical() : Loads{};
      sum.add((1 - fast_up) * fast_down, control);
      if (fast_down < 1) {
        sum.add((1 - fast_up) * (1 - fast_down), subcritical(nearness, control));
      }
    }
    return sum;
  }

  /// The area through which two subcritical cells push one another. A narrow surface cannot follow
  /// a wide one within the step, so beside one it is less than the mean.
  static THALWEG_INLINE double coupling_area(const Wetted& a, const Wetted& b, double mean) {
    return min(mean, 3 * min(a.width, b.width) * max(a.mean_depth(), b.mean_depth()));
  }

private:
  /// In a prismatic channel the first moments give it exactly, and momentum is conserved.
  THALWEG_INLINE double mean_area() const {
    const Wetted& a = up_.stream.water;
    const Wetted& b = down_.stream.water;
    return face_.prismatic && abs(b.depth - a.depth) > 1e-4 * a.depth
               ? (b.moment - a.moment) / (b.depth - a.depth)
               : (a.area + b.area) / 2;
  }

  THALWEG_INLINE double friction(double drag) const { return drag * flow_ * abs(flow_); }

  THALWEG_INLINE double on_left(const Loads& loads) const {
    return loads.left.thrust + friction(loads.left.drag);
  }
  THALWEG_INLINE double on_right(const Loads& loads) const {
    return loads.right.thrust - friction(loads.right.drag);
  }

  THALWEG_INLINE Loads from_upstream(const Span& span) const {
    const double flux = up_.stream.momentum_flux(flow_);
    return {{flux, 0},
            {flux - span.pressure, span.drag(down_.stream, up_.stream, flow_, sections_.gravity)}};
  }

  THALWEG_INLINE Loads from_downstream(const Span& span) const {
    const double flux = down_.stream.momentum_flux(flow_);
    return {{flux + span.pressure, span.drag(up_.stream, down_.stream, flow_, sections_.gravity)},
            {flux, 0}};
  }

  /// The side with the greater momentum function takes the face.
  THALWEG_INLINE Loads jump(const Loads& shooting, const Loads& drowned) const {
    return {on_left(drowned) > on_left(shooting) ? drowned.left : shooting.left,
            on_right(shooting) > on_right(drowned) ? shooting.right : drowned.right};
  }

  THALWEG_INLINE double sill() const { return max(face_.bed, down_.bed); }

  /// From 0, where the face's own section is deeply drowned, to 1.
  THALWEG_INLINE double nearness_to_critical() const {
    const double tail = min((up_.bed - sill()) + up_.stream.water.depth,
                            (down_.bed - sill()) + down_.stream.water.depth);
    if (tail <= 0) {
      return 1;
    }
    const Stream stream(sections_.at_depth(face_, tail), flow_, sections_.gravity);
    return clamp(5 * stream.squared_froude(flow_, sections_.gravity) - 1, 0.0, 1.0);
  }

  THALWEG_APART Loads critical() const {
    const double gravity = sections_.gravity;
    const double flow = positive_part(flow_);
    const Post control{{sections_.critical(face_, flow), flow, gravity}, sill(), 0};
    const double flux = control.stream.momentum_flux(flow);
    const Span before(up_, control, gravity);
    const Span after(control, down_, gravity);
    // Friction is that of the cells: the draw-down to the control is shorter than a surveyed cell.
    return {{flux + before.pressure, before.bulk * square(up_.stream.slowness)},
            {flux - after.pressure, after.drag(down_.stream, up_.stream, flow, gravity)}};
  }

  /// The face takes the downstream state, unless its own section holds the water back more than
  /// that does, as a weir between two pools.
  THALWEG_INLINE Loads subcritical(double nearness, const Loads& control) const {
    const Loads drowned =
        from_downstream(Span(up_, down_, sections_.gravity,
                             coupling_area(up_.stream.water, down_.stream.water, mean_area())));
    const double excess = on_left(control) - on_left(drowned);
    if (nearness == 0 || excess <= 0) {
      return drowned;
    }
    const double jet = on_right(control) - on_right(drowned);
    Loads blend;
    blend.add(1 - nearness, drowned);
    blend.add(nearness, {control.left, {drowned.right.thrust + clamp(jet, 0.0, excess), 0}});
    return blend;
  }

  const Sections& sections_;
  const Station& face_;
  const Post& up_;
  const Post& down_;
  double flow_;
};

}  // namespace thalweg::kernels::catella
