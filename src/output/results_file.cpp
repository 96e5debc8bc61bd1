#include "output/results_file.hpp"

#include "output/variables.hpp"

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

NetcdfFile::Attributes on_cells(const std::string& description, const std::string& units) {
  return {{"long_name", description},
          {"units", units},
          {"mesh", "mesh"},
          {"location", "face"},
          {"coordinates", "cell_x cell_y"}};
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

/// Returns the dimension of the cells.
int write_mesh(NetcdfFile& file, const Mesh& mesh, Type real) {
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
                    [&](Index cell) { return mesh.origin + mesh.centroid(cell); });
  write_connectivity(file, mesh, cells);
  file.write(file.add_variable("node_bed", Type::double_real, {nodes},
                               {{"long_name", "bed elevation at nodes"},
                                {"units", "m"},
                                {"mesh", "mesh"},
                                {"location", "node"}}),
             mesh.bed);
  file.write(
      file.add_variable("cell_area", Type::double_real, {cells}, on_cells("cell area", "m2")),
      tabulate(mesh.cells.size(), [&](Index cell) { return mesh.area(cell); }));
  file.write(file.add_variable("bed", real, {cells}, on_cells("mean bed elevation", "m")),
             tabulate(mesh.cells.size(), [&](Index cell) { return mesh.mean_bed(cell); }));
  return cells;
}

}  // namespace

ResultsFile::ResultsFile(const std::filesystem::path& folder, const Simulation& simulation)
    : file_(folder / "results.nc"), xdmf_(folder, simulation.model) {
  const Model& model = simulation.model;
  const Type real =
      model.scheme.precision == Precision::single_precision ? Type::single_real : Type::double_real;
  file_.annotate(NetcdfFile::global, {{"Conventions", "CF-1.8 UGRID-1.0"},
                                      {"title", simulation.title},
                                      {"source", "Thalweg " THALWEG_VERSION}});
  file_.annotate(NetcdfFile::global, "format_version", 1);
  const int cells = write_mesh(file_, model.mesh, real);
  const int times = file_.add_dimension("time", NetcdfFile::unlimited);
  time_ =
      file_.add_variable("time", Type::double_real, {times},
                         {{"long_name", "time since the start"}, {"units", "s"}, {"axis", "T"}});
  for (const Variable& variable : frame_variables(model)) {
    frame_fields_.emplace_back(file_.add_variable(variable.name, real, {times, cells},
                                                  on_cells(variable.description, variable.units)),
                               variable.field);
  }
  for (const Variable& variable : peak_variables()) {
    peak_fields_.emplace_back(
        file_.add_variable(variable.name, real, {cells},
                           on_cells(variable.description, variable.units), true),
        variable.field);
  }
}

void ResultsFile::add_frame(Engine& engine) {
  const double time = engine.progress().time;
  for (const auto& [variable, field] : frame_fields_) {
    file_.write_frame(variable, frames_, engine.field(field));
  }
  file_.write_frame(time_, frames_, {&time, 1});
  file_.flush();
  xdmf_.add_frame(frames_++, time);
}

void ResultsFile::finish(Engine& engine) {
  for (const auto& [variable, field] : peak_fields_) {
    file_.write(variable, engine.field(field));
  }
  file_.close();
}

}  // namespace thalweg
