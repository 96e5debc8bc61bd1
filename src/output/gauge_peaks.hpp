// The peaks at the gauges themselves. On a mesh the bed slopes within a cell, so a gauge on a bank
// may stand well above the water in its cell.
#pragma once

#include "thalweg/engine.hpp"

namespace thalweg {

/// In m and s. A time is NaN if the water never came.
struct GaugePeaks {
  double max_level;
  double max_depth;
  double arrival_time;
  double wave_arrival_time;
};

std::vector<GaugePeaks> gauge_peaks(Domain& domain, const Model& model);

}  // namespace thalweg
