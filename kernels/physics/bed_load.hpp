// Laws of bed load. A new one needs only a case here: the scheme differentiates it numerically.
#pragma once

#include "portable/value.hpp"
#include "thalweg/model.hpp"

namespace thalweg::kernels {

/// The volume of grains that passes a metre of width each second, m2/s. `stress` is that on the bed
/// over the density of water, m2/s2.
THALWEG_INLINE double bed_load(const BedLoad& load, double speed, double stress, double gravity) {
  if (load.law == BedLoadLaw::grass) {
    return load.coefficient * speed * square(speed);  // Grass (1981), with the power 3.
  }
  // Meyer-Peter and Mueller (1948).
  const double weight = gravity * (load.relative_density - 1) * load.diameter;
  const double excess = positive_part(stress / weight - load.critical_shields);
  return 8 * load.diameter * excess * sqrt(weight * excess);
}

}  // namespace thalweg::kernels
