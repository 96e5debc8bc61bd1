// What each scheme can run. The readers ask here; it has no Kokkos in it.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "thalweg/model.hpp"

namespace thalweg {

enum class Feature {
  channel,
  surveyed_sections,
  mesh,
  quadrilaterals,
  raster,
  steady_start,
  single_precision,
  scalars,
  scalar_mixing,
  scalar_slopes,
  sediment,
  infiltration,
  haaland_friction,
  wind,
  coriolis,
  eddy_viscosity,
  logarithmic_profile,
  links,
  ranks,
};

struct SchemeFeatures {
  const char* name;  ///< In a case file.
  std::vector<Feature> features;

  bool supports(Feature feature) const {
    return std::find(features.begin(), features.end(), feature) != features.end();
  }
};

/// In the order of Method.
inline const std::array<SchemeFeatures, 4>& all_schemes() {
  using F = Feature;
  static const std::array<SchemeFeatures, 4> all{
      {{"godunov",
        {F::mesh, F::quadrilaterals, F::raster, F::single_precision, F::scalars, F::scalar_mixing,
         F::scalar_slopes, F::infiltration, F::haaland_friction, F::wind, F::coriolis,
         F::eddy_viscosity, F::links, F::ranks}},
       {"mast", {F::channel, F::surveyed_sections, F::mesh, F::steady_start}},
       {"catella",
        {F::channel, F::surveyed_sections, F::steady_start, F::logarithmic_profile, F::links}},
       {"roe-upwind",
        {F::channel, F::mesh, F::quadrilaterals, F::scalars, F::sediment, F::links}}}};
  return all;
}

inline const SchemeFeatures& scheme_of(Method method) {
  return all_schemes().at(static_cast<std::size_t>(method));
}

}  // namespace thalweg
