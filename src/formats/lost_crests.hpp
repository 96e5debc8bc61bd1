// Levees, roads and walls that averaging onto coarser cells has lowered.
#pragma once

#include "gis/gis.hpp"

namespace thalweg {

struct LostCrest {
  double loss = 0;  ///< Of height, m.
  Point place;      ///< In map coordinates.
};

/// The one that loses most. Both rasters start at the same corner, and their values times `metres`
/// are elevations in metres.
std::optional<LostCrest> find_lost_crest(const RasterFile& fine, const RasterFile& coarse,
                                         double metres);

}  // namespace thalweg
