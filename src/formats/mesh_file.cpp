#include "formats/mesh_file.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>

#include "formats/text.hpp"
#include "mesh/geometry.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

using namespace std::string_view_literals;
using Parser = Mesh (*)(const std::filesystem::path&, std::string);

Parser parser_for(const std::filesystem::path& file) {
  std::string start(64, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  const std::string extension = lower_case(file.extension().string());
  if (start.starts_with("\0\0\0\x50"sv) || start.starts_with("\x50\0\0\0"sv)) {
    return parse_selafin;
  }
  if (start.find("$MeshFormat") != std::string::npos || extension == ".msh") {
    return parse_gmsh;
  }
  return extension == ".slf" ? parse_selafin : nullptr;
}

}  // namespace

bool is_mesh_file(const std::filesystem::path& file) { return parser_for(file) != nullptr; }

Mesh read_mesh_file(const std::filesystem::path& file) {
  std::string bytes = read_bytes(file);
  const Parser parse = parser_for(file);
  if (parse == nullptr) {
    throw InputError(file.string() + ": this is neither a Gmsh nor a Selafin mesh");
  }
  Mesh mesh = parse(file, std::move(bytes));
  try {
    connect(mesh);
    for (std::size_t node = 0; node < mesh.bed.size(); ++node) {
      if (!std::isfinite(mesh.bed[node])) {
        throw InputError(
            fmt::format("the bed is {} {}", mesh.bed[node], map_position(mesh, mesh.nodes[node])));
      }
    }
  } catch (const InputError& error) {
    throw InputError(file.string() + ": " + error.what());
  }
  return mesh;
}

}  // namespace thalweg
