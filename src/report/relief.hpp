#pragma once

#include "report/picture.hpp"
#include "report/pixel_grid.hpp"

namespace thalweg {

/// The ground in grey, lit from the north-west, and a little paler where it is high.
Picture shade_relief(const PixelGrid& grid, const PixelValues& bed);

}  // namespace thalweg
