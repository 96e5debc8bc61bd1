#include "case/macdonald.hpp"
#include "case/sections.hpp"
#include "formats/mesh_file.hpp"
#include "mesh/rectangle.hpp"

namespace thalweg {
namespace {

Mesh read_rectangle(const Entry& entry) {
  entry.allow({"x", "y", "cells", "shape"});
  const auto range = [&](const std::string& key) {
    const Point ends = entry.required(key).point();
    if (ends.x >= ends.y) {
      entry[key].fail("the first end must be less than the second");
    }
    return ends;
  };
  const Point x = range("x");
  const Point y = range("y");
  const auto counts = entry.required("cells").items(2);
  const Index columns = counts[0].count();
  const Index rows = counts[1].count();
  const auto shape = entry["shape"]
                         ? entry["shape"].choice<CellShape>({{"quads", CellShape::quads},
                                                             {"triangles", CellShape::triangles},
                                                             {"irregular", CellShape::irregular}})
                         : CellShape::quads;
  return entry.blame([&] {
    return rectangle_mesh({{x.x, y.x}, {x.y, y.y}}, columns, rows, shape);
  });
}

}  // namespace

Mesh read_terrain(const Entry& root, double gravity) {
  const Entry entry = root.required("mesh");
  Mesh mesh = entry.allow({"file", "rectangle"}).one_of({"file", "rectangle"}) == "file"
                  ? read_mesh_file(entry["file"].file())
                  : read_rectangle(entry["rectangle"]);
  if (const Entry bed = root["bed"]) {
    const Places nodes = node_places(mesh);
    mesh.bed.resize(mesh.nodes.size());
    mesh.bed = bed["macdonald"]
                   ? macdonald_bed(bed.allow({"macdonald"})["macdonald"], nodes, gravity)
                   : read_field(bed, nodes, std::move(mesh.bed));
  } else if (mesh.bed.empty()) {
    entry["file"].fail("this mesh has no bed elevation; give one with the key 'bed'");
  }
  return mesh;
}

}  // namespace thalweg
