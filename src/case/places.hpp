#pragma once

#include <functional>
#include <string>
#include <vector>

#include "thalweg/model.hpp"

namespace thalweg {

/// The places at which a field is wanted. They are not stored: a raster may have very many.
struct Places {
  using Visitor = std::function<void(std::size_t, Point)>;

  std::size_t count = 0;
  std::function<void(const Visitor&)> for_each;  ///< In order, in map coordinates.
  std::function<double(std::size_t)> bed;        ///< Empty while the bed is not known.
  std::string crs;
  const Mesh* mesh = nullptr;  ///< If they are its cells or its nodes.
  bool of_nodes = false;

  std::vector<Point> points() const;

  /// "at (x, y)", for a message.
  std::string position(std::size_t place) const;
};

/// The model must outlive these.
Places node_places(const Model& model);
Places cell_places(const Model& model);

/// The points are about the model's origin.
Places listed_places(const Model& model, std::vector<Point> points);

}  // namespace thalweg
