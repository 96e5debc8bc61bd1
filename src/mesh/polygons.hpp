#pragma once

#include <vector>

#include "gis/gis.hpp"

namespace thalweg {

/// The union of polygons with holes, made quick to ask: edges are sorted into bands of y.
class PolygonSet {
public:
  explicit PolygonSet(const std::vector<Polygon>& polygons);
  bool contains(Point point) const;

private:
  struct Edge {
    Point from;
    Point to;
    std::size_t polygon;
  };

  std::size_t band_of(double y) const;

  double south_;
  double north_;
  std::vector<std::vector<Edge>> bands_;
};

}  // namespace thalweg
