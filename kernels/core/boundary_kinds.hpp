// What each type of boundary is called, and what it is given. It is shared with src/, and has no
// Kokkos in it.
#pragma once

#include <array>

#include "thalweg/model.hpp"

namespace thalweg {

/// The meaning of Boundary::value, or what takes its place.
enum class Given { nothing, discharge, level, rating, slope, link };

struct BoundaryKind {
  const char* name;  ///< In a case file.
  Given given;
};

/// In the order of BoundaryType.
inline constexpr std::array boundary_kinds{
    BoundaryKind{"wall", Given::nothing},        BoundaryKind{"free", Given::nothing},
    BoundaryKind{"discharge", Given::discharge}, BoundaryKind{"level", Given::level},
    BoundaryKind{"wave", Given::level},          BoundaryKind{"normal", Given::slope},
    BoundaryKind{"rating", Given::rating},       BoundaryKind{"port", Given::link}};

inline Given given_to(const Boundary& boundary) {
  return boundary_kinds.at(static_cast<std::size_t>(boundary.type)).given;
}

/// Whether its value is a series in time.
inline bool is_forced(const Boundary& boundary) {
  return given_to(boundary) == Given::discharge || given_to(boundary) == Given::level;
}

/// Whether its faces share one discharge, so that each needs the water at all of them.
inline bool has_total_discharge(const Boundary& boundary) {
  return given_to(boundary) == Given::discharge || given_to(boundary) == Given::rating;
}

inline bool has_links(const Model& model) {
  return std::any_of(model.boundaries.begin(), model.boundaries.end(),
                     [](const Boundary& boundary) { return given_to(boundary) == Given::link; });
}

}  // namespace thalweg
