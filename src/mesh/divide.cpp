#include <fmt/format.h>

#include <algorithm>

#include "mesh/geometry.hpp"
#include "thalweg/channel.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

[[noreturn]] void refuse(const CrossSection& section, const std::string& cause) {
  throw InputError(fmt::format("the section at chainage {:.9g} m {}", section.chainage, cause));
}

/// Just above `level`. An overhang counts against it.
double width_at(const CrossSection& section, double level) {
  double width = 0;
  for (std::size_t number = 1; number < section.vertices.size(); ++number) {
    const CrossSection::Vertex& from = section.vertices[number - 1];
    const CrossSection::Vertex& to = section.vertices[number];
    const auto [low, high] = std::minmax(from.elevation, to.elevation);
    width += (to.offset - from.offset) *
             (level >= high ? 1 : (level > low ? (level - low) / (high - low) : 0));
  }
  return width;
}

void check_section(const CrossSection& section, bool rough) {
  const auto& vertices = section.vertices;
  for (const CrossSection::Vertex& vertex : vertices) {
    if (!(std::abs(vertex.offset) < 1e9 && std::abs(vertex.elevation) < 1e9)) {
      refuse(section, "has a point that is no place");
    }
    if (std::isnan(vertex.manning) == rough || vertex.manning <= 0) {
      refuse(section, "must have a Manning coefficient above 0 at every point, or no section may");
    }
  }
  if (vertices.size() < 2 || !(vertices.back().offset > vertices.front().offset)) {
    refuse(section, "has no width: its last offset must be greater than its first");
  }
  // The width is linear between the vertices' elevations.
  const double thalweg = section.thalweg();
  for (const CrossSection::Vertex& vertex : vertices) {
    for (const double level : {vertex.elevation - 1e-6, vertex.elevation + 1e-6}) {
      if (level > thalweg && width_at(section, level) <= 0) {
        refuse(section, fmt::format("closes or crosses itself at elevation {:.6g} m", level));
      }
    }
  }
}

double pieces_between(const CrossSection& from, const CrossSection& to, double spacing) {
  return std::max(std::ceil((to.chainage - from.chainage) / spacing - 1e-9), 1.0);
}

void check_channel(const Channel& channel, double spacing) {
  const auto& sections = channel.sections;
  if (sections.size() < 2 || sections.front().vertices.empty()) {
    throw InputError("a channel needs at least two sections, each with its points");
  }
  double cells = 0;
  for (std::size_t number = 0; number < sections.size(); ++number) {
    check_section(sections[number], channel.has_roughness());
    if (number > 0 && !(sections[number].chainage > sections[number - 1].chainage)) {
      refuse(sections[number], "is not downstream of the one before it");
    }
    cells += number > 0 ? pieces_between(sections[number - 1], sections[number], spacing) : 0;
  }
  require_cell_count(cells, 1000);
}

}  // namespace

Mesh divide(Channel& channel, double spacing) {
  check_channel(channel, spacing);
  channel.faces.clear();
  Mesh plan;
  const auto reaches = static_cast<Index>(channel.sections.size()) - 1;
  for (Index reach = 0; reach < reaches; ++reach) {
    const CrossSection& from = channel.sections[reach];
    const CrossSection& to = channel.sections[reach + 1];
    const auto pieces = static_cast<Index>(pieces_between(from, to, spacing));
    for (Index piece = 0; piece < pieces + (reach == reaches - 1 ? 1 : 0); ++piece) {
      const double share = 1.0 * piece / pieces;
      const Channel::Face face{reach, share, std::lerp(from.chainage, to.chainage, share),
                               std::lerp(from.thalweg(), to.thalweg(), share)};
      const double width = std::lerp(width_at(from, HUGE_VAL), width_at(to, HUGE_VAL), share);
      channel.faces.push_back(face);
      for (const double side : {-0.5, 0.5}) {
        plan.nodes.push_back({face.chainage, side * width});
        plan.bed.push_back(face.bed);
      }
    }
  }
  const Index last = 2 * channel.cell_count();
  for (Index node = 0; node < last; node += 2) {
    plan.cells.push_back({node, node + 2, node + 3, node + 1});
  }
  plan.named_edges = {{"upstream", {{0, 1}}}, {"downstream", {{last, last + 1}}}};
  connect(plan);
  return plan;
}

}  // namespace thalweg
