// What the water that crosses a port holds of a scalar, in any scheme.
#pragma once

#include "core/ports.hpp"

namespace thalweg::kernels {

/// Over the step under way: the boundary's concentration, or at an outlet the cell's `own`. With a
/// discharge it is such that the load is the mean of their product.
THALWEG_INLINE double entering_concentration(const Ports& ports, Index face, Index scalar,
                                             Index scalars, double own) {
  const Clock& clock = ports.clock[0];
  const Index number = ports.faces[face].port;
  const Port& port = ports.list[number];
  const SeriesPlace given = ports.concentrations[number * scalars + scalar];
  if (port.given == Given::link) {
    return ports.transferred[face * scalars + scalar];
  }
  if (given.empty()) {
    return port.is_fed() ? 0 : own;
  }
  return port.given == Given::discharge
             ? ports.series.weighted_mean(given, port.value, clock.start, clock.time)
             : ports.series.mean(given, clock.start, clock.time);
}

/// Gives the links to other domains the concentration in the cell at each port face.
template <class Real>
struct DescribeScalar {
  static constexpr const char* label = "thalweg::scalars::describe";
  Ports ports;
  Buffer<Real> concentrations;
  Index scalar;
  Index scalars;

  THALWEG_INLINE void operator()(Index face) const {
    ports.transferred[face * scalars + scalar] = concentrations[ports.faces[face].cell];
  }
};

}  // namespace thalweg::kernels
