#include "output/xdmf_file.hpp"

#include <fmt/format.h>

#include <array>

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

/// The last of so many `frames`. ParaView's readers for XDMF 2 and 3 ask for it in ways of their
/// own. The first takes the two inner items. The second would fail on a "HyperSlab", does not know
/// it in lower case, and so takes the text.
std::string last_frame(const std::string& name, std::size_t frames, const std::string& shape,
                       int bytes) {
  const bool of_rows = shape.find(' ') != std::string::npos;
  const std::array start_stride_count{fmt::format("{} {}", frames - 1, of_rows ? "0 0" : "0"),
                                      std::string(of_rows ? "1 1 1" : "1 1"), "1 " + shape};
  const std::string whole = fmt::format("{} {}", frames, shape);
  return fmt::format(
      R"(<DataItem ItemType="hyperslab" Dimensions="1 {}" NumberType="Float" Precision="{}" )"
      R"(Format="HDF">results.nc:/{}|{}:{})"
      R"(<DataItem Dimensions="3 {}" NumberType="Int" Format="XML">{}</DataItem>{}</DataItem>)",
      shape, bytes, name, fmt::join(start_stride_count, ":"), whole, of_rows ? 3 : 2,
      fmt::join(start_stride_count, " "), array(name, whole, "Float", bytes));
}

std::string mesh_part(const Mesh& mesh) {
  const XdmfTopology topology = xdmf_topology(mesh);
  const char* uniform_type = topology.corners == 3 ? "Triangle" : "Quadrilateral";
  return fmt::format(
      "  <Topology TopologyType=\"{}\" NumberOfElements=\"{}\">{}</Topology>\n"
      "  <Geometry GeometryType=\"XYZ\">{}</Geometry>\n",
      topology.mixed() ? "Mixed" : uniform_type, mesh.cells.size(),
      topology.mixed() ? array("xdmf_cells", std::to_string(topology.length), "Int", 4)
                       : array("cell_nodes",
                               fmt::format("{} {}", mesh.cells.size(), topology.corners), "Int", 4),
      array("xdmf_nodes", fmt::format("{} 3", mesh.nodes.size()), "Float", 8));
}

/// Lists go from the slowest axis to the fastest. It is a thin slab, since the reader for XDMF 2
/// finds no cell in a flat grid.
std::string raster_part(const Raster& raster) {
  const auto triple = [](double z, Point point) {
    return fmt::format(
        R"(<DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">{} {} {}</DataItem>)",
        z, point.y, point.x);
  };
  return fmt::format(
      "  <Topology TopologyType=\"3DCoRectMesh\" Dimensions=\"2 {} {}\"/>\n  <Geometry "
      "GeometryType=\"ORIGIN_DXDYDZ\">{}{}</Geometry>\n",
      raster.rows + 1, raster.columns + 1, triple(0, raster.origin),
      triple(raster.cell_size.x / 100, raster.cell_size));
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
    constant_part_ +=
        attribute(name, array(name, (on_raster_ ? "1 " : "") + shape_, "Float", real_bytes_));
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
  for (const Variable& variable : frame_variables_) {
    grid += attribute(variable.name, last_frame(variable.name, frame + 1, shape_, real_bytes_));
  }
  file_.back_up(closing.size());
  file_.write(fmt::format("{}</Grid>\n{}", grid, closing));
}

}  // namespace thalweg
