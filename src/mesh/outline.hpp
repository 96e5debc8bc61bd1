// The boundary of a mesh or raster, and ways to pick sides on it. Points are about the origin.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "mesh/holes.hpp"
#include "thalweg/model.hpp"

namespace thalweg {

BoundaryEdge boundary_edge_of(const Mesh& mesh, Side side);
BoundaryEdge boundary_edge_of(const Raster& raster, Side side);

class Outline {
public:
  explicit Outline(const Mesh& mesh);
  explicit Outline(const Raster& raster);
  static Outline of(const Model& model) {
    return model.raster ? Outline(*model.raster) : Outline(model.mesh);
  }

  std::size_t size() const { return edges_.size(); }

  /// The names that named() knows: the mesh file's, the points of the compass, and `outline`.
  std::vector<std::string> names() const;

  /// A point of the compass means that side of the bounding box, unless the mesh file has the name.
  /// `outline` leaves out the edges of holes.
  std::vector<Side> named(const std::string& name) const;

  /// The sides that run along a polyline, no further from it than half their own length.
  std::vector<Side> along(std::span<const Point> line) const;

  /// With those of holes.
  std::vector<Side> all() const;

  /// In the order of all().
  std::vector<Point> midpoints() const;

private:
  using Edge = BoundaryEdge;

  std::vector<Side> where(const std::function<bool(const Edge&)>& test) const;

  std::vector<Edge> edges_;
  const Mesh* mesh_ = nullptr;
};

}  // namespace thalweg
