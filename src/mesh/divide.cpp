#include <fmt/format.h>

#include <algorithm>
#include <numeric>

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

double area_at(const CrossSection& section, double depth) {
  constexpr int slices = 8;
  const double thalweg = section.thalweg();
  double area = 0;
  for (int slice = 0; slice < slices; ++slice) {
    area += width_at(section, thalweg + depth * (slice + 0.5) / slices) * depth / slices;
  }
  return area;
}

/// Two sections at equal depths, from a low flow up to where the lesser overflows.
struct ShapeChange {
  double growth = 0;            ///< The most by which one's area exceeds the other's, over that.
  double narrowest = HUGE_VAL;  ///< The least width of either, m.

  ShapeChange(const CrossSection& from, const CrossSection& to) {
    const auto height = [](const CrossSection& section) {
      const double ends =
          std::max(section.vertices.front().elevation, section.vertices.back().elevation);
      return ends > section.thalweg() ? ends - section.thalweg() : 1;
    };
    for (const double share : {0.25, 0.5, 1.0}) {
      const double depth = share * std::min(height(from), height(to));
      const auto [less, more] = std::minmax({area_at(from, depth), area_at(to, depth)});
      growth = std::max(growth, more / less - 1);
      narrowest = std::min(
          {narrowest, width_at(from, from.thalweg() + depth), width_at(to, to.thalweg() + depth)});
    }
  }

  /// Cells in a reach. The equations say nothing of lengths below the width, and shorter cells
  /// would only cost time.
  double most(double length) const { return length / narrowest; }
};

/// The friction of a narrows, and the draw-down to a riffle, are lost in a cell over which the area
/// grows by more than a third, or the bed falls by more than a low flow's depth.
double needed_pieces(const CrossSection& from, const CrossSection& to, double whole_length) {
  constexpr double longest_fall = 0.1;  // m
  constexpr double fewest_cells = 50;
  constexpr double most_pieces = 200;
  const ShapeChange change(from, to);
  const double length = to.chainage - from.chainage;
  const double wanted =
      std::max({3 * change.growth, std::abs(to.thalweg() - from.thalweg()) / longest_fall,
                fewest_cells * length / whole_length});
  return std::max(
      std::min({std::ceil(wanted - 1e-6), std::floor(change.most(length)), most_pieces}), 1.0);
}

void check_channel(const Channel& channel) {
  const auto& sections = channel.sections;
  if (sections.size() < 2 || sections.front().vertices.empty()) {
    throw InputError("a channel needs at least two sections, each with its points");
  }
  for (std::size_t number = 0; number < sections.size(); ++number) {
    check_section(sections[number], channel.has_roughness());
    if (number > 0 && !(sections[number].chainage > sections[number - 1].chainage)) {
      refuse(sections[number], "is not downstream of the one before it");
    }
  }
}

/// `pieces_of(from, to)` gives the number of cells between two sections.
template <class Pieces>
Mesh divide_into(Channel& channel, const Pieces& pieces_of) {
  check_channel(channel);
  const auto reaches = static_cast<Index>(channel.sections.size()) - 1;
  std::vector<double> counts(reaches);
  std::transform(channel.sections.begin(), channel.sections.end() - 1, channel.sections.begin() + 1,
                 counts.begin(), pieces_of);
  require_cell_count(std::accumulate(counts.begin(), counts.end(), 0.0), 1000);
  channel.faces.clear();
  Mesh plan;
  for (Index reach = 0; reach < reaches; ++reach) {
    const CrossSection& from = channel.sections[reach];
    const CrossSection& to = channel.sections[reach + 1];
    const auto pieces = static_cast<Index>(counts[reach]);
    for (Index piece = 0; piece < pieces + (reach == reaches - 1 ? 1 : 0); ++piece) {
      const double share = 1.0 * piece / pieces;
      const Channel::Face face{reach, share, std::lerp(from.chainage, to.chainage, share), 0};
      const double width = std::lerp(width_at(from, HUGE_VAL), width_at(to, HUGE_VAL), share);
      channel.faces.push_back(face);
      for (const double side : {-0.5, 0.5}) {
        plan.nodes.push_back({face.chainage, side * width});
      }
    }
  }
  interpolate_bed(channel, plan);
  const Index last = 2 * channel.cell_count();
  for (Index node = 0; node < last; node += 2) {
    plan.cells.push_back({node, node + 2, node + 3, node + 1});
  }
  plan.named_edges = {{"upstream", {{0, 1}}}, {"downstream", {{last, last + 1}}}};
  connect(plan);
  return plan;
}

}  // namespace

Mesh divide(Channel& channel, double spacing) {
  return divide_into(channel, [spacing](const CrossSection& from, const CrossSection& to) {
    return std::max(std::ceil((to.chainage - from.chainage) / spacing - 1e-9), 1.0);
  });
}

Mesh divide_as_needed(Channel& channel) {
  return divide_into(channel, [&](const CrossSection& from, const CrossSection& to) {
    return needed_pieces(from, to,
                         channel.sections.back().chainage - channel.sections.front().chainage);
  });
}

std::optional<Index> find_coarse_reach(const Channel& channel) {
  std::optional<Index> worst;
  double most = 1;
  for (Index cell = 0; cell < channel.cell_count(); ++cell) {
    if (const Channel::Face& face = channel.faces[cell]; face.share == 0) {
      const ShapeChange change(channel.sections[face.section], channel.sections[face.section + 1]);
      const double length =
          channel.sections[face.section + 1].chainage - channel.sections[face.section].chainage;
      // Over a short way, friction takes too little head to matter.
      const double excess =
          std::min(change.growth, change.most(length) / 4) * channel.length(cell) / length;
      worst = excess > most ? face.section : worst;
      most = std::max(most, excess);
    }
  }
  return worst;
}

}  // namespace thalweg
