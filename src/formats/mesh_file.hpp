#pragma once

#include <filesystem>
#include <string>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// Whether the file's name or first bytes are those of a mesh.
bool is_mesh_file(const std::filesystem::path& file);

/// A connected mesh, in the format that the content shows. Its bed is empty if the file has none.
Mesh read_mesh_file(const std::filesystem::path& file);

Mesh parse_gmsh(const std::filesystem::path& file, std::string bytes);
Mesh parse_selafin(const std::filesystem::path& file, std::string bytes);

}  // namespace thalweg
