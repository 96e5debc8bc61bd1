// The laws of all the types of boundary, as a scheme sees them.
#pragma once

#include "links/free.hpp"
#include "links/junction.hpp"
#include "links/level.hpp"
#include "links/rating.hpp"

namespace thalweg::kernels {

/// Returns use(law). A wall has no port.
template <class Use>
THALWEG_INLINE auto with_law(BoundaryType type, const Use& use) {
  switch (type) {
    case BoundaryType::discharge:
      return use(DischargeLaw{});
    case BoundaryType::level:
      return use(LevelLaw{});
    case BoundaryType::wave:
      return use(WaveLaw{});
    case BoundaryType::normal:
      return use(NormalLaw{});
    case BoundaryType::rating:
      return use(RatingLaw{});
    case BoundaryType::port:
      return use(TransferLaw{});
    default:
      return use(FreeLaw{});
  }
}

/// The law at one face; see Law.
struct BoundaryLaw : PortSide {
  static THALWEG_INLINE BoundaryLaw at(const Ports& ports, Index number) {
    const PortFace& own = ports.faces[number];
    return {{&ports.list[own.port], &own, ports.linked() ? &ports.transfers[number] : nullptr,
             ports.conditions[own.port], ports.series, ports}};
  }

  THALWEG_INLINE FaceFlux<double> flux(const PortWater& water) const {
    return with_law(port->type, [&](auto law) { return decltype(law)::flux(*this, water); });
  }
  THALWEG_INLINE Prescription prescribe() const {
    return with_law(port->type, [&](auto law) { return decltype(law)::prescribe(*this); });
  }
  THALWEG_INLINE Release release(const FlowSection& section) const {
    return with_law(port->type, [&](auto law) { return decltype(law)::release(*this, section); });
  }
  THALWEG_INLINE double least_depth(double bed) const {
    return with_law(port->type, [&](auto law) { return decltype(law)::least_depth(*this, bed); });
  }
};

}  // namespace thalweg::kernels
