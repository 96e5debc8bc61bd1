#include "case/places.hpp"

#include "mesh/geometry.hpp"

namespace thalweg {

std::vector<Point> Places::points() const {
  std::vector<Point> all(count);
  for_each([&](std::size_t place, Point point) { all[place] = point; });
  return all;
}

std::string Places::position(std::size_t place) const {
  Point found;
  for_each([&](std::size_t other, Point point) { found = other == place ? point : found; });
  return "at " + coordinates(found);
}

Places listed_places(const Model& model, std::vector<Point> points) {
  const std::size_t count = points.size();
  return {count,
          [origin = model.origin(), all = std::move(points)](const Places::Visitor& visit) {
            for (std::size_t place = 0; place < all.size(); ++place) {
              visit(place, origin + all[place]);
            }
          },
          {},
          model.crs};
}

Places node_places(const Model& model) {
  Places places = listed_places(model, model.mesh.nodes);
  places.mesh = &model.mesh;
  places.of_nodes = true;
  if (!model.mesh.bed.empty()) {
    places.bed = [&model](std::size_t node) { return model.mesh.bed[node]; };
  }
  return places;
}

Places cell_places(const Model& model) {
  const auto for_each = [&model](const Places::Visitor& visit) {
    if (!model.raster) {
      for (Index cell = 0; cell < model.cell_count(); ++cell) {
        visit(cell, model.origin() + model.centroid(cell));
      }
      return;
    }
    for (const Raster::Run& run : model.raster->runs) {
      for (Index offset = 0; offset < run.count; ++offset) {
        visit(run.first_cell + offset,
              model.origin() + model.raster->centre({run.column + offset, run.row}));
      }
    }
  };
  return {static_cast<std::size_t>(model.cell_count()), for_each,
          [&model](std::size_t cell) { return model.bed(static_cast<Index>(cell)); }, model.crs,
          &model.mesh};
}

}  // namespace thalweg
