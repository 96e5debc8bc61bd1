// Open water between the ports of two domains, face to face. The flux is that of the HLLC solver,
// after the hydrostatic reconstruction of Audusse and others (2004), and holds for the whole step.
// It takes no more than the donor's budget, and each scheme serves it before its other faces, so
// that one domain gets exactly what the other gives.
#pragma once

#include "core/domain.hpp"
#include "links/law.hpp"

namespace thalweg::kernels {

/// As each of the two domains sees it.
struct TransferLaw : Law {
  static THALWEG_INLINE FaceFlux<double> flux(const PortSide& side, const PortWater& /*water*/) {
    return side.transfer->flux;
  }

  static THALWEG_INLINE Prescription prescribe(const PortSide& side) {
    return {Prescription::discharge, side.transfer->discharge,
            side.transfer->level_beyond - side.face->shape.low_bed};
  }
};

struct JoinFaces {
  static constexpr const char* label = "thalweg::links::join_faces";
  Ports left;
  Index left_port;
  Ports right;
  Index right_port;

  THALWEG_INLINE void operator()(Index pair) const {
    const Index on_left = left.list[left_port].begin + pair;
    const Index on_right = right.list[right_port].begin + pair;
    const PortWater& first = left.waters[on_left];
    const PortWater& second = right.waters[on_right];
    const double rise = bed_of(second) - bed_of(first);
    const FaceState<double> from{positive_part(first.state.h - positive_part(rise)), first.state.u,
                                 first.state.v};
    const FaceState<double> to{positive_part(second.state.h - positive_part(-rise)),
                               -second.state.u, -second.state.v};
    const bool flows = left.clock[0].step > 0 && max(from.h, to.h) > dry_depth<double>();
    const FaceFlux<double> flux = flows ? flux_between(from, to, left.gravity) : FaceFlux<double>{};

    const double width = max(first.width, second.width);
    const double wanted = flux.volume * width;
    const double discharge = flows ? clamp(wanted, -second.budget, first.budget) : 0;
    const double share =
        granted_share(abs(wanted), abs(discharge), flux.speed * (from.h + to.h) * width);
    const auto give = [&](const Ports& ports, Index face, double outflow, double normal,
                          const PortWater& beyond) {
      ports.transfers[face] = {outflow,
                               {outflow / ports.faces[face].width, share * normal, share * normal,
                                share * flux.tangential, flux.speed},
                               bed_of(beyond) + beyond.state.h};
    };
    give(left, on_left, discharge, flux.normal_left, second);
    give(right, on_right, -discharge, flux.normal_right, first);

    const std::size_t scalars = left.transferred.size() / left.transfers.size();
    for (std::size_t scalar = 0; scalar < scalars; ++scalar) {
      double& in_left = left.transferred[on_left * scalars + scalar];
      double& in_right = right.transferred[on_right * scalars + scalar];
      in_left = in_right = discharge > 0 ? in_left : in_right;
    }
  }

  /// Slow water gives no more than the critical flow of its Riemann invariant, which is the exact
  /// flux where it falls freely. HLLC would give up to twice that, and here no slope makes up for
  /// it.
  static THALWEG_INLINE FaceFlux<double> flux_between(const FaceState<double>& from,
                                                      const FaceState<double>& to, double gravity) {
    const FaceFlux<double> flux = hllc(from, to, gravity);
    const double sign = flux.volume > 0 ? 1 : -1;
    const FaceState<double>& donor = flux.volume > 0 ? from : to;
    const FaceFlux<double> most =
        Characteristics<double>({donor.h, sign * donor.u, donor.v}, gravity).with_outflow(HUGE_VAL);
    if (sign * donor.u >= sqrt(gravity * donor.h) || sign * flux.volume <= most.volume) {
      return flux;
    }
    const double momentum = most.normal_left + gravity / 2 * square(donor.h);
    return {sign * most.volume, momentum - gravity / 2 * square(from.h),
            momentum - gravity / 2 * square(to.h), sign * most.tangential, flux.speed};
  }

  static THALWEG_INLINE double bed_of(const PortWater& water) {
    return (water.low_bed + water.high_bed) / 2 + water.withheld_depth;
  }
};

class Junction final : public DomainLink {
public:
  Junction(const JoinFaces& kernel, Index pairs) : kernel_(kernel), pairs_(pairs) {}
  void evaluate() const override { for_each_cheap(pairs_, kernel_); }

private:
  JoinFaces kernel_;
  Index pairs_;
};

}  // namespace thalweg::kernels
