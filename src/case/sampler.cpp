#include "case/sampler.hpp"

#include <algorithm>
#include <cmath>

#include "formats/terrain_raster.hpp"
#include "mesh/geometry.hpp"

namespace thalweg {

Sampler::Sampler(const GridFrame& frame, const std::filesystem::path& file, const Places& places,
                 const std::vector<bool>& chosen)
    : frame_(frame), places_(places), chosen_(chosen) {
  if (frame.crs.empty() || places.crs.empty()) {
    require_metres(file, frame);
  } else if (!gis().same_crs(frame.crs, places.crs)) {
    places.for_each([&](std::size_t place, Point point) {
      if (chosen[place]) {
        projected_.push_back(point);
      }
    });
    gis().transform(projected_, places.crs, frame.crs);
  }
  Box box;
  for_places([&](std::size_t, Point position) { box.include(position); });
  first_column_ = clamped_index(box.low.x - 1, frame.columns);
  first_row_ = clamped_index(box.low.y - 1, frame.rows);
  columns_ = std::max(clamped_index(box.high.x + 2, frame.columns) - first_column_, 0);
  rows_ = std::max(clamped_index(box.high.y + 2, frame.rows) - first_row_, 0);
  require_cell_count(1.0 * columns_ * rows_, sizeof(double));
}

void Sampler::load(const RasterFile& raster, int band) {
  values_.resize(static_cast<std::size_t>(columns_) * rows_);
  for (Index row = 0; row < rows_ && columns_ > 0; ++row) {
    raster.read(band, first_row_ + row, first_column_,
                std::span(values_).subspan(static_cast<std::size_t>(row) * columns_, columns_));
  }
}

void Sampler::for_places(const std::function<void(std::size_t, Point)>& use) const {
  // A place on a cell's centre or edge is put there exactly, so that one grid copies to itself.
  const auto snapped = [](double index) {
    return std::abs(2 * index - std::round(2 * index)) < 1e-6 ? std::round(2 * index) / 2 : index;
  };
  auto next = projected_.begin();
  places_.for_each([&](std::size_t place, Point point) {
    if (chosen_[place]) {
      const Point offset = (projected_.empty() ? point : *next++) - frame_.origin;
      use(place, {snapped(offset.x / frame_.cell_size.x), snapped(offset.y / frame_.cell_size.y)});
    }
  });
}

std::ptrdiff_t Sampler::cell_of(Point position) const {
  const double column =
      (position.x == frame_.columns ? position.x - 1 : std::floor(position.x)) - first_column_;
  const double row =
      (position.y == frame_.rows ? position.y - 1 : std::floor(position.y)) - first_row_;
  return column >= 0 && column < columns_ && row >= 0 && row < rows_
             ? static_cast<std::ptrdiff_t>(row * columns_ + column)
             : none;
}

double Sampler::in_cell(std::ptrdiff_t cell) const {
  return cell == none ? std::nan("") : values_[cell];
}

double Sampler::at(double column, double row) const {
  return in_cell(cell_of({column + 0.5, row + 0.5}));
}

double Sampler::interpolate(Point position) const {
  const Point low{std::floor(position.x - 0.5), std::floor(position.y - 0.5)};
  const Point share = position - low - Point{0.5, 0.5};
  double sum = 0;
  double weights = 0;
  bool covered = false;
  for (const Point corner : {Point{0, 0}, Point{1, 0}, Point{0, 1}, Point{1, 1}}) {
    const Point nearness{1 - std::abs(corner.x - share.x), 1 - std::abs(corner.y - share.y)};
    if (const double value = at(low.x + corner.x, low.y + corner.y); !std::isnan(value)) {
      sum += nearness.x * nearness.y * value;
      weights += nearness.x * nearness.y;
      covered = covered || std::min(nearness.x, nearness.y) >= 0.5;
    }
  }
  return covered ? sum / weights : std::nan("");
}

}  // namespace thalweg
