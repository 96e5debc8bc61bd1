// A two-dimensional mesh in a netCDF file, by the UGRID conventions.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "formats/mesh_file.hpp"
#include "formats/netcdf_input.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

std::vector<int> topologies_in(const NetcdfInput& in) {
  std::vector<int> found;
  for (int variable = 0; variable < in.variables(); ++variable) {
    if (in.text(variable, "cf_role") == "mesh_topology") {
      found.push_back(variable);
    }
  }
  return found;
}

std::vector<double> lengths_of(const NetcdfInput& in, int variable) {
  const std::string unit = in.text(variable, "units");
  const std::string meaning = in.text(variable, "standard_name");
  if (lower_case(unit).starts_with("deg") || meaning == "longitude" || meaning == "latitude") {
    in.fail(in_degrees);
  }
  const double factor =
      unit.empty() ? 1
                   : require_unit(Quantity::length, unit, in.path(), in.name(variable) + " has");
  std::vector<double> values = in.values(variable);
  multiply(values, factor);
  return values;
}

/// Returns the name of the nodes' dimension.
std::string read_ugrid_nodes(const NetcdfInput& in, int topology, Mesh& mesh) {
  std::string x_name;
  std::string y_name;
  std::istringstream(in.text(topology, "node_coordinates")) >> x_name >> y_name;
  int x_variable = in.find(x_name);
  int y_variable = in.find(y_name);
  if (in.text(x_variable, "standard_name") == "projection_y_coordinate") {
    std::swap(x_variable, y_variable);
  }
  const auto dimensions = in.dimensions(x_variable);
  if (dimensions.size() != 1 || dimensions != in.dimensions(y_variable)) {
    in.fail("the nodes' coordinates must be two lists of the same length");
  }
  const std::vector<double> x = lengths_of(in, x_variable);
  const std::vector<double> y = lengths_of(in, y_variable);
  for (std::size_t node = 0; node < x.size(); ++node) {
    mesh.nodes.push_back({x[node], y[node]});
  }
  return dimensions[0].first;
}

/// Returns the name of the cells' dimension.
std::string read_ugrid_cells(const NetcdfInput& in, int topology, Mesh& mesh) {
  const int variable = in.find(in.text(topology, "face_node_connectivity"));
  const auto dimensions = in.dimensions(variable);
  if (dimensions.size() != 2) {
    in.fail(in.name(variable) + " must have two dimensions");
  }
  const bool turned = dimensions[1].first == in.text(topology, "face_dimension");
  const auto& [name, cells] = dimensions[turned ? 1 : 0];
  const std::size_t width = dimensions[turned ? 0 : 1].second;
  const double first = in.number(variable, "start_index").value_or(0);
  const std::vector<double> numbers = in.values(variable);
  for (std::size_t cell = 0; cell < cells; ++cell) {
    std::vector<Index> nodes;
    for (std::size_t corner = 0; corner < width; ++corner) {
      const double node = numbers[turned ? corner * cells + cell : cell * width + corner] - first;
      if (node >= static_cast<double>(mesh.nodes.size())) {
        in.fail(fmt::format("cell {} uses node {}, but there are {} nodes", cell, node + first,
                            mesh.nodes.size()));
      }
      if (node >= 0) {
        nodes.push_back(static_cast<Index>(node));
      }
    }
    if (nodes.size() != 3 && nodes.size() != 4) {
      in.fail(fmt::format("cell {} has {} sides, and cells of {} cannot be used", cell,
                          nodes.size(),
                          nodes.size() > 4 ? "more than four sides" : "fewer than three"));
    }
    mesh.cells.push_back({nodes[0], nodes[1], nodes[2], nodes.size() == 4 ? nodes[3] : none});
  }
  return name;
}

bool is_bed(const NetcdfInput& in, int variable) {
  const std::string name = lower_case(in.name(variable));
  return in.text(variable, "standard_name") == "altitude" || name.ends_with("node_z") ||
         name == "node_bed";
}

}  // namespace

bool has_ugrid_mesh(const std::filesystem::path& file) {
  try {
    return !topologies_in(NetcdfInput(file)).empty();
  } catch (const InputError&) {
    return true;  // So that reading it gives the cause.
  }
}

MeshFile read_ugrid(const std::filesystem::path& file) {
  const NetcdfInput in(file);
  std::vector<int> topologies = topologies_in(in);
  std::erase_if(topologies,
                [&](int variable) { return in.number(variable, "topology_dimension") != 2; });
  if (topologies.size() != 1) {
    in.fail(
        fmt::format("it has {} meshes of two dimensions, and must have one", topologies.size()));
  }
  MeshFile whole;
  const std::string nodes = read_ugrid_nodes(in, topologies[0], whole.mesh);
  const std::string cells = read_ugrid_cells(in, topologies[0], whole.mesh);
  for (int variable = 0; variable < in.variables(); ++variable) {
    const auto dimensions = in.dimensions(variable);
    if (dimensions.size() != 1 || !in.is_numeric(variable) ||
        (dimensions[0].first != nodes && dimensions[0].first != cells)) {
      continue;
    }
    const bool on_nodes = dimensions[0].first == nodes;
    whole.data.variables[in.name(variable)] = {on_nodes, in.values(variable)};
    if (on_nodes && is_bed(in, variable) && whole.mesh.bed.empty()) {
      std::vector<double> bed = lengths_of(in, variable);
      const double upwards = lower_case(in.text(variable, "positive")) == "down" ? -1 : 1;
      multiply(bed, upwards);
      if (std::none_of(bed.begin(), bed.end(), [](double value) { return std::isnan(value); })) {
        whole.mesh.bed = std::move(bed);
      } else {
        warn(fmt::format("{}: {} has gaps, and so is not taken for the bed", file.string(),
                         in.name(variable)));
      }
    }
  }
  return whole;
}

}  // namespace thalweg
