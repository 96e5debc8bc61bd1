#include "output/grid_layout.hpp"
#include "output/xdmf_file.hpp"

namespace thalweg {
namespace {

using Type = NetcdfFile::Type;

template <class Value>
std::vector<double> tabulate(std::size_t count, const Value& value) {
  std::vector<double> values(count);
  for (std::size_t item = 0; item < count; ++item) {
    values[item] = value(static_cast<Index>(item));
  }
  return values;
}

template <class Position>
void write_coordinates(NetcdfFile& file, const std::string& item, int dimension, std::size_t count,
                       const Position& position) {
  for (const std::string axis : {"x", "y"}) {
    const int variable = file.add_variable(
        item + "_" += axis, Type::double_real, {dimension},
        {{"standard_name", "projection_" + axis + "_coordinate"}, {"units", "m"}});
    file.write(variable, tabulate(count, [&](Index number) {
                 return axis == "x" ? position(number).x : position(number).y;
               }));
  }
}

void write_connectivity(NetcdfFile& file, const Mesh& mesh, int cell_dimension) {
  const XdmfTopology topology = xdmf_topology(mesh);
  const int corners = topology.corners == 3 ? 3 : 4;
  const int variable = file.add_variable("cell_nodes", Type::integer,
                                         {cell_dimension, file.add_dimension("corner", corners)},
                                         {{"cf_role", "face_node_connectivity"}}, topology.mixed());
  file.annotate(variable, "start_index", 0);
  std::vector<int> numbers;
  numbers.reserve(std::max(topology.length, mesh.cells.size() * corners));
  for (const auto& cell : mesh.cells) {
    numbers.insert(numbers.end(), cell.begin(), cell.begin() + corners);
  }
  file.write(variable, numbers);

  if (topology.mixed()) {
    numbers.clear();
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
      const int count = mesh.corner_count(cell);
      numbers.push_back(count + 1);  // XDMF's code for a triangle is 4, for a quadrilateral 5.
      numbers.insert(numbers.end(), mesh.cells[cell].begin(), mesh.cells[cell].begin() + count);
    }
    file.write(file.add_variable("xdmf_cells", Type::integer,
                                 {file.add_dimension("xdmf_entry", numbers.size())},
                                 {{"long_name", "cell_nodes as ParaView needs them"}}),
               numbers);
  }
}

}  // namespace

void write_xdmf_nodes(NetcdfFile& file, const Mesh& mesh) {
  const int variable = file.add_variable(
      "xdmf_nodes", Type::double_real,
      {file.add_dimension("xdmf_node", mesh.nodes.size()), file.add_dimension("xdmf_axis", 3)},
      {{"long_name", "node_x, node_y and node_bed as ParaView needs them"}});
  const std::size_t piece = NetcdfFile::piece_of({mesh.nodes.size(), 3}).front();
  for (std::size_t first = 0; first < mesh.nodes.size(); first += piece) {
    std::vector<double> values;
    for (std::size_t node = first; node < std::min(first + piece, mesh.nodes.size()); ++node) {
      const Point point = mesh.origin + mesh.nodes[node];
      values.insert(values.end(), {point.x, point.y, mesh.bed[node]});
    }
    file.write(variable, {first, 0}, {values.size() / 3, 3}, values);
  }
}

int write_mesh(NetcdfFile& file, const Model& model) {
  const Mesh& mesh = model.mesh;
  const int nodes = file.add_dimension("node", mesh.nodes.size());
  const int cells = file.add_dimension("cell", mesh.cells.size());
  const int topology = file.add_variable("mesh", Type::integer, {},
                                         {{"cf_role", "mesh_topology"},
                                          {"node_coordinates", "node_x node_y"},
                                          {"face_coordinates", "cell_x cell_y"},
                                          {"face_node_connectivity", "cell_nodes"},
                                          {"face_dimension", "cell"}});
  file.annotate(topology, "topology_dimension", 2);
  write_coordinates(file, "node", nodes, mesh.nodes.size(),
                    [&](Index node) { return mesh.origin + mesh.nodes[node]; });
  write_coordinates(file, "cell", cells, mesh.cells.size(),
                    [&](Index cell) { return mesh.origin + model.centroid(cell); });
  write_connectivity(file, mesh, cells);
  file.write(file.add_variable("node_bed", Type::double_real, {nodes},
                               {{"long_name", "bed elevation at nodes"},
                                {"units", "m"},
                                {"mesh", "mesh"},
                                {"location", "node"}}),
             mesh.bed);
  file.write(
      file.add_variable(
          "cell_area", Type::double_real, {cells},
          {{"long_name", "cell area"}, {"units", "m2"}, {"mesh", "mesh"}, {"location", "face"}}),
      tabulate(mesh.cells.size(), [&](Index cell) { return mesh.area(cell); }));
  return cells;
}

}  // namespace thalweg
