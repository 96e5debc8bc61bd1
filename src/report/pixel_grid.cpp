#include "report/pixel_grid.hpp"

#include <algorithm>
#include <cmath>

namespace thalweg {
namespace {

constexpr double most_pixels = 1.3e6;

double shape_of(const Box& box) { return std::clamp(box.size().x / box.size().y, 1 / 6.0, 12.0); }

}  // namespace

PixelGrid::PixelGrid(const Model& model) : model_(model) {
  model.raster ? fit_to_raster() : fit_to_mesh();
}

double PixelGrid::shape() const { return shape_of(box()); }

void PixelGrid::fit_to_raster() {
  const Raster& raster = *model_.raster;
  const auto divided = [](double count, double by) {
    return static_cast<Index>(std::ceil(count / by));
  };
  const double columns = std::sqrt(most_pixels * shape_of(bounds(model_)));
  block_ = {divided(raster.columns, columns), divided(raster.rows, most_pixels / columns)};
  width_ = divided(raster.columns, block_.column);
  height_ = divided(raster.rows, block_.row);
  pixel_size_ = {block_.column * raster.cell_size.x, block_.row * raster.cell_size.y};
}

void PixelGrid::fit_to_mesh() {
  const Box whole = bounds(model_);
  const double pixels = std::clamp(50.0 * model_.cell_count(), 2e5, most_pixels);
  width_ = static_cast<int>(std::sqrt(pixels * shape_of(whole)));
  height_ = static_cast<int>(pixels / width_);
  corner_ = whole.low;
  pixel_size_ = {(whole.high.x - corner_.x) / width_, (whole.high.y - corner_.y) / height_};
  for (Index cell = 0; cell < model_.cell_count(); ++cell) {
    add_spans(cell);
  }
}

// A cell has the pixels whose centres lie in it or, if there are none, the one that it lies in.
void PixelGrid::add_spans(Index cell) {
  constexpr double slack = 1e-6;  // Of a pixel. A centre on an edge is in both its cells.
  const auto in_pixels = [&](Point point) {
    return Point{(point.x - corner_.x) / pixel_size_.x - 0.5,
                 (point.y - corner_.y) / pixel_size_.y - 0.5};
  };
  const auto at_or_above = [](double place) { return static_cast<int>(std::ceil(place - slack)); };
  std::array<Point, 5> corners;
  for (int number = 0; number < 5; ++number) {
    corners[number] = in_pixels(model_.mesh.corner(cell, number));
  }
  const auto [south, north] = std::minmax({corners[0].y, corners[1].y, corners[2].y, corners[3].y});
  const std::size_t before = spans_.size();
  for (int row = at_or_above(south); row <= north + slack; ++row) {
    const double y = std::clamp<double>(row, south, north);
    double west = width_;
    double east = -1;
    for (int side = 0; side < 4; ++side) {
      const Point from = corners[side];
      const Point to = corners[side + 1];
      if (from.y != to.y && (from.y - y) * (to.y - y) <= 0) {
        const double x = from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
        west = std::min(west, x);
        east = std::max(east, x);
      }
    }
    if (const int first = at_or_above(west), count = 1 - at_or_above(-east) - first; count > 0) {
      spans_.push_back({cell, row * width_ + first, count});
    }
  }
  if (spans_.size() == before) {
    const Point middle = in_pixels(model_.mesh.hub(cell));
    const int row = std::clamp(at_or_above(middle.y - 0.5), 0, height_ - 1);
    const int column = std::clamp(at_or_above(middle.x - 0.5), 0, width_ - 1);
    spans_.push_back({cell, row * width_ + column, 1});
  }
}

PixelValues PixelGrid::sample(const GridLayout::Source& source, Keep keep) const {
  PixelValues pixels(width_ * height_, NAN);
  const auto offer = [&](int number, double precise) {
    const auto value = static_cast<float>(precise);
    float& pixel = pixels[number];
    if (std::isnan(pixel) || (keep == Keep::highest ? value > pixel : value < pixel)) {
      pixel = value;
    }
  };
  Index first = 0;
  auto span = spans_.begin();
  source([&](const std::vector<double>& values) {
    const auto end = static_cast<Index>(first + std::ssize(values));
    for (; span != spans_.end() && span->cell < end; ++span) {
      for (int number = span->first; number < span->first + span->count; ++number) {
        offer(number, values[span->cell - first]);
      }
    }
    for (Index cell = first; model_.raster && cell < end;) {
      const Raster::Run& run = model_.raster->run_of(cell);
      const int start = run.row / block_.row * width_;
      for (; cell < std::min(end, run.first_cell + run.count); ++cell) {
        offer(start + (cell - run.first_cell + run.column) / block_.column, values[cell - first]);
      }
    }
    first = end;
  });
  return pixels;
}

PixelValues PixelGrid::mesh_bed() const {
  PixelValues pixels(width_ * height_, NAN);
  for (const Span& span : spans_) {
    const int row = span.first / width_;
    for (int number = span.first; number < span.first + span.count; ++number) {
      if (std::isnan(pixels[number])) {
        const Point centre{(number % width_ + 0.5) * pixel_size_.x, (row + 0.5) * pixel_size_.y};
        pixels[number] = static_cast<float>(bed_at(model_.mesh, span.cell, corner_ + centre));
      }
    }
  }
  return pixels;
}

}  // namespace thalweg
