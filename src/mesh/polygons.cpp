#include "mesh/polygons.hpp"

#include <algorithm>
#include <cmath>

namespace thalweg {

PolygonSet::PolygonSet(const std::vector<Polygon>& polygons) : south_(HUGE_VAL), north_(-HUGE_VAL) {
  std::vector<Edge> edges;
  for (std::size_t number = 0; number < polygons.size(); ++number) {
    for (const std::vector<Point>& ring : polygons[number]) {
      for (std::size_t corner = 0; corner < ring.size(); ++corner) {
        edges.push_back({ring[corner], ring[(corner + 1) % ring.size()], number});
        south_ = std::min(south_, ring[corner].y);
        north_ = std::max(north_, ring[corner].y);
      }
    }
  }
  bands_.resize(std::clamp<std::size_t>(edges.size() / 4, 1, 4096));
  for (const Edge& edge : edges) {
    if (edge.from.y != edge.to.y) {
      for (std::size_t band = band_of(std::min(edge.from.y, edge.to.y));
           band <= band_of(std::max(edge.from.y, edge.to.y)); ++band) {
        bands_[band].push_back(edge);
      }
    }
  }
}

std::size_t PolygonSet::band_of(double y) const {
  const double share = (y - south_) / (north_ - south_);
  return share > 0 ? std::min(static_cast<std::size_t>(share * static_cast<double>(bands_.size())),
                              bands_.size() - 1)
                   : 0;
}

// The even-odd rule, polygon by polygon.
bool PolygonSet::contains(Point point) const {
  if (!(point.y >= south_ && point.y < north_)) {
    return false;
  }
  bool odd = false;
  std::size_t polygon = 0;
  for (const Edge& edge : bands_[band_of(point.y)]) {
    if (edge.polygon != polygon && odd) {
      return true;
    }
    polygon = edge.polygon;
    if ((edge.from.y > point.y) != (edge.to.y > point.y) &&
        (cross(edge.to - edge.from, point - edge.from) > 0) == (edge.to.y > edge.from.y)) {
      odd = !odd;
    }
  }
  return odd;
}

}  // namespace thalweg
