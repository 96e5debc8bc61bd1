#include "report/relief.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

/// From the pixels on both sides, or from those that are inside the domain.
Point slope_at(const PixelGrid& grid, const PixelValues& bed, int column, int row) {
  const int here = row * grid.width() + column;
  const auto difference = [&](int stride, bool first, bool last) {
    const int before = first || std::isnan(bed[here - stride]) ? 0 : 1;
    const int after = last || std::isnan(bed[here + stride]) ? 0 : 1;
    const double rise = bed[here + after * stride] - bed[here - before * stride];
    return before + after == 2 ? rise / 2 : rise;
  };
  return {difference(1, column == 0, column + 1 == grid.width()) / grid.pixel_size().x,
          difference(grid.width(), row == 0, row + 1 == grid.height()) / grid.pixel_size().y};
}

template <class Visit>
void for_each_slope(const PixelGrid& grid, const PixelValues& bed, int stride, const Visit& visit) {
  for (int row = 0; row < grid.height(); row += stride) {
    for (int column = 0; column < grid.width(); ++column) {
      if (const int number = row * grid.width() + column; !std::isnan(bed[number])) {
        visit(number, slope_at(grid, bed, column, row));
      }
    }
  }
}

}  // namespace

Picture shade_relief(const PixelGrid& grid, const PixelValues& bed) {
  constexpr int shades = 63;
  Picture picture{grid.width(), {Colour{}}, std::vector<std::uint8_t>(bed.size())};
  for (int shade = 0; shade < shades; ++shade) {
    const auto grey = static_cast<std::uint8_t>(110 + 140 * shade / (shades - 1));
    picture.palette.push_back({grey, grey, static_cast<std::uint8_t>(grey - 6), 255});
  }
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  double slopes = 0;
  double count = 0;
  for_each_slope(grid, bed, 3, [&](int number, Point slope) {
    lowest = std::min<double>(lowest, bed[number]);
    highest = std::max<double>(highest, bed[number]);
    slopes += magnitude(slope);
    ++count;
  });
  // A plain's banks should show as a mountain's do, so the mean slope is brought to 0.25.
  const double exaggeration = slopes > 0 ? std::clamp(0.25 * count / slopes, 1.0, 200.0) : 1;
  for_each_slope(grid, bed, 1, [&](int number, Point slope) {
    const Point steep = exaggeration * slope;
    // Lambert's law, with the sun 45 degrees high.
    const double light =
        (std::sqrt(0.5) + 0.5 * (steep.x - steep.y)) / std::sqrt(1 + dot(steep, steep));
    const double height = highest > lowest ? (bed[number] - lowest) / (highest - lowest) : 0.5;
    const double tone = std::clamp(0.95 * light + 0.15 * height, 0.0, 1.0);
    picture.pixels[number] = static_cast<std::uint8_t>(1.5 + tone * (shades - 1));
  });
  return picture;
}

}  // namespace thalweg
