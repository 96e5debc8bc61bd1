#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// What a mesh file holds besides the mesh.
struct MeshData {
  struct Variable {
    bool on_nodes = true;  ///< Otherwise on cells.
    std::vector<double> values;
  };

  std::map<std::string, std::vector<Index>> materials;  ///< The cells of each.
  std::map<std::string, Variable> variables;
};

struct MeshFile {
  Mesh mesh;
  MeshData data;
};

/// Whether the file's name or first bytes are those of a mesh.
bool is_mesh_file(const std::filesystem::path& file);

/// A connected mesh, in the format that the content shows. Its bed is empty if the file has none.
/// One that seems to be in degrees is refused, unless it is `known_in_metres`.
MeshFile read_mesh_and_data(const std::filesystem::path& file, bool known_in_metres = false);

inline Mesh read_mesh_file(const std::filesystem::path& file) {
  return read_mesh_and_data(file).mesh;
}

MeshFile read_adcirc(const std::filesystem::path& file);
MeshFile read_gmsh(const std::filesystem::path& file);
MeshFile read_selafin(const std::filesystem::path& file);
MeshFile read_sms(const std::filesystem::path& file);
MeshFile read_triangle(const std::filesystem::path& file);
MeshFile read_ugrid(const std::filesystem::path& file);

/// Whether a netCDF file has a mesh, and not just grids.
bool has_ugrid_mesh(const std::filesystem::path& file);

inline constexpr const char* in_degrees =
    "its coordinates are in degrees, and must be in metres; project it first, to UTM for example";

/// Adds the edges between the nodes of a path to those of this name.
void name_edges_along(const std::vector<Index>& path, const std::string& name, Mesh& mesh);

}  // namespace thalweg
