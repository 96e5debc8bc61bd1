// States on an open boundary, by characteristics. The inside is on the left, so a positive normal
// velocity leaves the domain, and u + 2c is the invariant that reaches the boundary from within.
#pragma once

#include "physics/riemann.hpp"

namespace thalweg::kernels {

/// The depth behind a jump that stands in water of this depth and speed: Belanger's equation, m.
template <class Real>
THALWEG_INLINE Real sequent_depth(Real depth, Real speed, Real gravity) {
  return sqrt(depth * (depth / 4 + 2 * square(speed) / gravity)) - depth / 2;
}

template <class Real>
class Characteristics {
public:
  using State = FaceState<Real>;

  THALWEG_INLINE Characteristics(const State& inside, Real gravity)
      : inside_(inside),
        gravity_(gravity),
        celerity_(sqrt(gravity * inside.h)),
        invariant_(inside.u + 2 * celerity_) {}

  /// The flux of the state on the boundary itself.
  THALWEG_INLINE FaceFlux<Real> flux_of(const State& state) const {
    const Real volume = state.h * state.u;
    const Real normal =
        volume * state.u + gravity_ / 2 * (state.h + inside_.h) * (state.h - inside_.h);
    return {volume, normal, normal, volume * state.v,
            max(abs(state.u) + sqrt(gravity_ * state.h), abs(inside_.u) + celerity_)};
  }

  /// The depth outside is given. Below the critical depth the water falls freely, and it cannot
  /// enter faster than critical.
  THALWEG_INLINE FaceFlux<Real> with_depth(Real depth) const {
    const Real c = sqrt(gravity_ * depth);
    const Real u = max(invariant_ - 2 * c, -c);
    if (leaves_supercritically() && depth > inside_.h) {
      return hllc(inside_, State{depth, u, inside_.v}, gravity_);  // A jump may move in.
    }
    return flux_of(u > c ? overfall() : State{depth, u, u > 0 ? inside_.v : 0});
  }

  /// `inflow` in m2/s. A `supercritical_depth` above zero holds unless the water inside drowns it.
  THALWEG_INLINE FaceFlux<Real> with_inflow(Real inflow, Real supercritical_depth) const {
    if (inflow <= 0) {
      return with_outflow(-inflow);
    }
    const Real critical = 1 / inverse_cube_root(gravity_ * inflow);
    Real depth =
        square(invariant_ > critical ? subcritical_celerity(inflow, invariant_) : critical) /
        gravity_;
    depth = max(min(depth, behind_shock(inside_.u + critical)), square(critical) / gravity_);
    const auto thrust = [&](Real h) { return square(inflow) / h + gravity_ / 2 * square(h); };
    if (supercritical_depth > 0 && supercritical_depth < depth &&
        thrust(supercritical_depth) >= thrust(depth)) {
      depth = supercritical_depth;
    }
    return flux_of({depth, -inflow / depth, 0});
  }

  /// Less leaves than `outflow`, m2/s, if less arrives.
  THALWEG_INLINE FaceFlux<Real> with_outflow(Real outflow) const {
    const State most = overfall();
    if (outflow >= most.h * most.u) {
      return flux_of(most);
    }
    const Real depth = min(square(subcritical_celerity(-outflow, invariant_ / 2)) / gravity_,
                           behind_shock(inside_.u));
    return flux_of({depth, outflow / depth, inside_.v});
  }

  /// A wave of depth `incident` comes in over still water; what goes out is not reflected.
  THALWEG_INLINE FaceFlux<Real> with_wave(Real incident, Real still) const {
    const Real c = sqrt(gravity_ * incident);
    return hllc(inside_, State{incident, max(2 * (sqrt(gravity_ * still) - c), -c), 0}, gravity_);
  }

  /// The flow goes on as `beyond`. A copy of the inside could feed an inflow without end, so no
  /// more enters than the water that stood outside at the start can send, and none from dry land.
  THALWEG_INLINE FaceFlux<Real> with_continuation(const State& beyond, Real still_depth,
                                                  Real still_speed) const {
    const FaceFlux<Real> flux = hllc(inside_, beyond, gravity_);
    const Real still_celerity = sqrt(gravity_ * still_depth);
    const Real fastest = positive_part(still_speed + 2 * (still_celerity - celerity_));
    const Real most = min(inside_.h * fastest, still_depth * (still_speed + still_celerity));
    if (-flux.volume <= most + 1000 * epsilon<Real>() * inside_.h * celerity_) {
      return flux;
    }
    FaceFlux<Real> limited = with_inflow(most, inside_.h);
    limited.tangential = limited.volume * inside_.v;
    return limited;
  }

  /// The same where a sea lies outside, which keeps its level whatever comes or goes. The
  /// invariant that enters, u - 2c, is that of `beyond` within two bounds. It draws no water below
  /// the sea. And it lets out what stands above the sea as a wave would, or as uniform flow at
  /// `uniform_speed` if that is less, so that a river in flood keeps its normal depth.
  /// The sea's own current out through the face lies between `least_outflow` and `most_outflow`.
  THALWEG_INLINE FaceFlux<Real> with_sea(const State& beyond, Real still_depth, Real least_outflow,
                                         Real most_outflow, Real uniform_speed) const {
    const Real of_sea = 2 * sqrt(gravity_ * still_depth);
    const Real incoming = clamp(beyond.u - 2 * sqrt(gravity_ * beyond.h),
                                min(least_outflow - of_sea, uniform_speed - 2 * celerity_),
                                max(most_outflow - of_sea, invariant_ - 2 * of_sea));
    const Real c = positive_part(invariant_ - incoming) / 4;
    return hllc(inside_, State{square(c) / gravity_, incoming + 2 * c, inside_.v}, gravity_);
  }

  /// Uniform flow, in which u = factor c^(4/3) by Manning's law and u = factor c by the others.
  THALWEG_INLINE FaceFlux<Real> with_uniform_flow(Real factor, bool manning) const {
    Real c = max(invariant_ / 2, tiny<Real>());
    for (int step = 0; step < 8; ++step) {
      const Real ratio = manning ? factor / inverse_cube_root(c) : factor;
      c -= ((ratio + 2) * c - max(invariant_, 2 * tiny<Real>())) /
           ((manning ? 4 * ratio / 3 : ratio) + 2);
    }
    return with_depth(min(square(c) / gravity_, behind_shock(inside_.u)));
  }

private:
  THALWEG_INLINE bool leaves_supercritically() const { return inside_.u >= celerity_; }

  /// The most depth that slowing the water by `change`, m/s, can raise. The invariant does not hold
  /// across a strong shock, and would stop a fast film with a wall of water.
  THALWEG_INLINE Real behind_shock(Real change) const {
    return inside_.h + positive_part(change) * sqrt(2 * inside_.h / gravity_);
  }

  THALWEG_INLINE State overfall() const {
    const Real c = positive_part(invariant_) / 3;
    return leaves_supercritically() ? inside_ : State{square(c) / gravity_, c, inside_.v};
  }

  /// The largest root of 2c - g inflow / c^2 = invariant, by Newton's method from above it.
  THALWEG_INLINE Real subcritical_celerity(Real inflow, Real c) const {
    for (int step = 0; step < 60; ++step) {
      const Real change =
          ((2 * c - invariant_) * square(c) - gravity_ * inflow) / ((6 * c - 2 * invariant_) * c);
      if (!(change > epsilon<Real>() * c)) {
        break;
      }
      c -= change;
    }
    return c;
  }

  State inside_;
  Real gravity_;
  Real celerity_;
  Real invariant_;
};

}  // namespace thalweg::kernels
