#include "output/xdmf_file.hpp"

#include <fmt/format.h>

namespace thalweg {
namespace {

constexpr std::string_view opening = R"(<?xml version="1.0"?>
<Xdmf Version="2.0">
<Domain>
<Grid Name="results" GridType="Collection" CollectionType="Temporal">
)";
constexpr std::string_view closing = "</Grid>\n</Domain>\n</Xdmf>\n";

std::string array(const std::string& name, const std::string& shape, const char* type, int bytes) {
  return fmt::format(
      R"(<DataItem Dimensions="{}" NumberType="{}" Precision="{}" Format="HDF">results.nc:/{}</DataItem>)",
      shape, type, bytes, name);
}

std::string attribute(const std::string& name, const std::string& data) {
  return fmt::format("  <Attribute Name=\"{}\" Center=\"Cell\">{}</Attribute>\n", name, data);
}

std::string mesh_part(const Mesh& mesh) {
  const XdmfTopology topology = xdmf_topology(mesh);
  const char* uniform_type = topology.corners == 3 ? "Triangle" : "Quadrilateral";
  const std::string nodes = std::to_string(mesh.nodes.size());
  return fmt::format(
      "  <Topology TopologyType=\"{}\" NumberOfElements=\"{}\">{}</Topology>\n"
      "  <Geometry GeometryType=\"X_Y_Z\">{}{}{}</Geometry>\n",
      topology.mixed() ? "Mixed" : uniform_type, mesh.cells.size(),
      topology.mixed() ? array("xdmf_cells", std::to_string(topology.length), "Int", 4)
                       : array("cell_nodes",
                               fmt::format("{} {}", mesh.cells.size(), topology.corners), "Int", 4),
      array("node_x", nodes, "Float", 8), array("node_y", nodes, "Float", 8),
      array("node_bed", nodes, "Float", 8));
}

/// Lists go from the slowest axis to the fastest.
std::string raster_part(const Raster& raster) {
  const auto triple = [](double z, Point point) {
    return fmt::format(
        R"(<DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">{} {} {}</DataItem>)",
        z, point.y, point.x);
  };
  return fmt::format(
      "  <Topology TopologyType=\"3DCoRectMesh\" Dimensions=\"1 {} {}\"/>\n  <Geometry "
      "GeometryType=\"ORIGIN_DXDYDZ\">{}{}</Geometry>\n",
      raster.rows + 1, raster.columns + 1, triple(0, raster.origin), triple(1, raster.cell_size));
}

std::string shape_of(const Model& model) {
  return model.raster ? fmt::format("{} {}", model.raster->rows, model.raster->columns)
                      : std::to_string(model.cell_count());
}

}  // namespace

XdmfTopology xdmf_topology(const Mesh& mesh) {
  XdmfTopology topology{mesh.corner_count(0), 0};
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    topology.corners = mesh.corner_count(cell) == topology.corners ? topology.corners : 0;
    topology.length += 1 + mesh.corner_count(cell);
  }
  return topology;
}

XdmfFile::XdmfFile(const std::filesystem::path& folder, const Simulation& simulation)
    : file_(folder / "results.xdmf"),
      shape_(shape_of(simulation.model)),
      on_raster_(simulation.model.raster.has_value()),
      real_bytes_(simulation.model.scheme.precision == Precision::single_precision ? 4 : 8),
      constant_part_(on_raster_ ? raster_part(*simulation.model.raster)
                                : mesh_part(simulation.model.mesh)),
      frame_variables_(chosen(frame_variables(simulation.model), simulation)) {
  const auto add = [&](const std::string& name) {
    constant_part_ += attribute(name, array(name, shape_, "Float", real_bytes_));
  };
  if (!bed_in_frames(simulation)) {
    add("bed");
  }
  for (const Variable& variable : chosen(peak_variables(simulation.model), simulation)) {
    add(variable.name);
  }
  file_.write(fmt::format("{}{}", opening, closing));
}

void XdmfFile::add_frame(std::size_t frame, double time) {
  std::string grid = fmt::format("<Grid Name=\"frame {}\">\n  <Time Value=\"{}\"/>\n{}", frame,
                                 time, constant_part_);
  // The start, the stride and the count along each dimension.
  const std::string slab =
      fmt::format("{} {} 1 {}", frame, on_raster_ ? "0 0 1 1 1" : "0 1 1", shape_);
  for (const Variable& variable : frame_variables_) {
    grid += attribute(
        variable.name,
        fmt::format(
            R"(<DataItem ItemType="HyperSlab" Dimensions="1 {}">)"
            R"(<DataItem Dimensions="3 {}" NumberType="Int" Format="XML">{}</DataItem>{}</DataItem>)",
            shape_, on_raster_ ? 3 : 2, slab,
            array(variable.name, fmt::format("{} {}", frame + 1, shape_), "Float", real_bytes_)));
  }
  file_.back_up(closing.size());
  file_.write(fmt::format("{}</Grid>\n{}", grid, closing));
}

}  // namespace thalweg
