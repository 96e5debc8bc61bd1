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
using Reader = MeshFile (*)(const std::filesystem::path&);

Reader reader_for(const std::filesystem::path& file) {
  std::string start(64, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  if (start.starts_with("\0\0\0\x50"sv) || start.starts_with("\x50\0\0\0"sv)) {
    return read_selafin;
  }
  if (start.find("$MeshFormat") != std::string::npos) {
    return read_gmsh;
  }
  if (start.starts_with("MESH2D")) {
    return read_sms;
  }
  if (start.starts_with("CDF") || start.starts_with("\x89HDF")) {
    return has_ugrid_mesh(file) ? read_ugrid : nullptr;
  }
  static const std::map<std::string, Reader> by_extension{
      {".msh", read_gmsh},   {".slf", read_selafin},  {".2dm", read_sms},      {".14", read_adcirc},
      {".gr3", read_adcirc}, {".ele", read_triangle}, {".node", read_triangle}};
  const std::string extension = extension_of(file);
  if (extension == ".grd") {
    // Surfer's and GMT's rasters have this name too.
    return start.starts_with("DS") || start.find('\0') < 32 ? nullptr : read_adcirc;
  }
  return by_extension.contains(extension) ? by_extension.at(extension) : nullptr;
}

/// Whether it lies within the range of longitudes and latitudes.
bool fits_the_globe(const Box& box) {
  return box.low.x >= -361 && box.high.x <= 361 && box.low.y >= -91 && box.high.y <= 91;
}

/// A flume in metres starts near (0, 0). A bay in degrees is far from there, for its size.
bool is_far_from_the_origin(const Box& box) {
  const Point size = box.size();
  const Point middle = box.low + 0.5 * size;
  return std::hypot(middle.x, middle.y) > 20 * std::hypot(size.x, size.y);
}

double mean_slope(const Mesh& mesh) {
  if (mesh.bed.empty()) {
    return 0;
  }
  double area = 0;
  double slopes = 0;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    area += mesh.area(cell);
    slopes += 2 * (mesh.mean_bed(cell) - lowest_bed(mesh, cell)) * std::sqrt(mesh.area(cell));
  }
  return slopes / area;
}

/// Most formats do not say. But with metres upwards and degrees across, the ground is a cliff.
void check_for_degrees(const Mesh& mesh, const std::filesystem::path& file) {
  const Box local = bounds(mesh);
  const Box box{mesh.origin + local.low, mesh.origin + local.high};
  if (!fits_the_globe(box)) {
    return;
  }
  const double slope = mean_slope(mesh);
  if (slope > 10) {
    throw InputError(std::string("by the steepness of its bed, ") + in_degrees +
                     ". If they are in metres, give the case a 'crs'");
  }
  if (slope == 0 && is_far_from_the_origin(box)) {
    warn(file.string() +
         ": its coordinates are taken as metres, but look like longitudes and latitudes. If "
         "they are, project it first");
  }
}

}  // namespace

void name_edges_along(const std::vector<Index>& path, const std::string& name, Mesh& mesh) {
  for (std::size_t end = 1; end < path.size(); ++end) {
    mesh.named_edges[name].push_back({path[end - 1], path[end]});
  }
}

bool is_mesh_file(const std::filesystem::path& file) { return reader_for(file) != nullptr; }

MeshFile read_mesh_and_data(const std::filesystem::path& file, bool known_in_metres) {
  const Reader read = reader_for(file);
  if (read == nullptr) {
    read_bytes(file);  // Gives the cause if it cannot be read at all.
    refuse_file(file,
                "this is not a mesh in a known format: Gmsh, Selafin, SMS (.2dm), ADCIRC "
                "(.14, .grd, .gr3), Triangle (.ele) or UGRID");
  }
  MeshFile whole = read(file);
  Mesh& mesh = whole.mesh;
  try {
    connect(mesh);
    for (std::size_t node = 0; node < mesh.bed.size(); ++node) {
      if (!std::isfinite(mesh.bed[node])) {
        throw InputError(
            fmt::format("the bed is {} {}", mesh.bed[node], map_position(mesh, mesh.nodes[node])));
      }
    }
    if (!known_in_metres) {
      check_for_degrees(mesh, file);
    }
  } catch (const InputError& error) {
    refuse_file(file, error.what());
  }
  return whole;
}

}  // namespace thalweg
