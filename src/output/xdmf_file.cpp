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

}  // namespace

XdmfTopology xdmf_topology(const Mesh& mesh) {
  XdmfTopology topology{mesh.corner_count(0), 0};
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    topology.corners = mesh.corner_count(cell) == topology.corners ? topology.corners : 0;
    topology.length += 1 + mesh.corner_count(cell);
  }
  return topology;
}

XdmfFile::XdmfFile(const std::filesystem::path& folder, const Model& model)
    : file_(folder / "results.xdmf"),
      cells_(model.mesh.cells.size()),
      real_bytes_(model.scheme.precision == Precision::single_precision ? 4 : 8),
      constant_part_(mesh_part(model.mesh)),
      frame_variables_(frame_variables(model)) {
  const auto add = [&](const std::string& name) {
    constant_part_ += attribute(name, array(name, std::to_string(cells_), "Float", real_bytes_));
  };
  add("bed");
  for (const Variable& variable : peak_variables()) {
    add(variable.name);
  }
  file_.write(fmt::format("{}{}", opening, closing));
}

void XdmfFile::add_frame(std::size_t frame, double time) {
  std::string grid = fmt::format("<Grid Name=\"frame {}\">\n  <Time Value=\"{}\"/>\n{}", frame,
                                 time, constant_part_);
  for (const Variable& variable : frame_variables_) {
    grid += attribute(
        variable.name,
        fmt::format(
            R"(<DataItem ItemType="HyperSlab" Dimensions="1 {0}">)"
            R"(<DataItem Dimensions="3 2" NumberType="Int" Format="XML">{1} 0 1 1 1 {0}</DataItem>{2}</DataItem>)",
            cells_, frame,
            array(variable.name, fmt::format("{} {}", frame + 1, cells_), "Float", real_bytes_)));
  }
  file_.back_up(closing.size());
  file_.write(fmt::format("{}</Grid>\n{}", grid, closing));
}

}  // namespace thalweg
