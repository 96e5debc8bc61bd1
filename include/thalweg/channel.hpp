#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// The ground across a river, from one bank to the other. Offsets may repeat, at a wall, and go
/// back, at an overhang. Above its two ends a section goes on as vertical walls.
struct CrossSection {
  struct Vertex {
    double offset = 0;     ///< m
    double elevation = 0;  ///< m
    /// From here to the next vertex, s/m^(1/3). Either all of a channel's vertices have one or
    /// none.
    double manning = std::nan("");
    bool bank = false;  ///< The conveyance is divided here, as it is where `manning` changes.
    /// The conveyance is not divided where `manning` changes here. The parts share a composite n.
    bool composite = false;
  };

  double chainage = 0;  ///< m; rises downstream.
  std::vector<Vertex> vertices;

  /// The lowest elevation at which the section has a width.
  double thalweg() const {
    double lowest = HUGE_VAL;
    for (std::size_t number = 1; number < vertices.size(); ++number) {
      const Vertex& from = vertices[number - 1];
      const Vertex& to = vertices[number];
      if (from.offset != to.offset) {
        lowest = std::fmin(lowest, std::fmin(from.elevation, to.elevation));
      }
    }
    return lowest;
  }
};

/// A river in one dimension. Its cells lie between faces, which are its sections and any places
/// between them. There the sections are blended, at equal depths above their thalwegs.
struct Channel {
  struct Face {
    Index section = 0;  ///< The nearest at or before it; for the last face, the last but one.
    double share = 0;   ///< Of the way to the next.
    double chainage = 0;
    double bed = 0;  ///< Elevation of the thalweg, m.
  };

  std::vector<CrossSection> sections;
  bool wide = false;        ///< A strip of a very wide channel: the end walls have no friction.
  std::vector<Face> faces;  ///< Filled by divide().

  Index cell_count() const { return static_cast<Index>(faces.size()) - 1; }
  double length(Index cell) const { return faces[cell + 1].chainage - faces[cell].chainage; }
  double chainage(Index cell) const { return faces[cell].chainage + 0.5 * length(cell); }
  double bed(Index cell) const { return 0.5 * (faces[cell].bed + faces[cell + 1].bed); }
  bool has_roughness() const { return !std::isnan(sections.front().vertices.front().manning); }

  /// The sides of a cell of the plan.
  static constexpr int downstream_side = 1;
  static constexpr int upstream_side = 3;
};

/// Cuts the channel into cells no longer than `spacing`, and returns its plan: a strip of
/// quadrilaterals along x, as wide as the sections, which is the mesh of the channel's model.
/// Throws InputError for sections that are out of order or hold no water.
Mesh divide(Channel& channel, double spacing = HUGE_VAL);

/// The same, with each reach between two sections in as many cells as its change of shape and its
/// fall call for.
Mesh divide_as_needed(Channel& channel);

/// Of a divided channel: the first section of the reach whose cells are most too long for its
/// change of shape, if levels may be far out for it.
std::optional<Index> find_coarse_reach(const Channel& channel);

}  // namespace thalweg
