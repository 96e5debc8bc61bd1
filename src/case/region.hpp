#pragma once

#include <vector>

#include "case/entry.hpp"
#include "case/places.hpp"

namespace thalweg {

/// Whether each place lies in the region. All do if the key is absent.
std::vector<bool> read_region(const Entry& entry, const Places& places, bool warn_if_empty = true);
/// The numbers of those that do.
std::vector<Index> cells_in_region(const Entry& entry, const Places& cells);

/// A list of [x, y], or a table with those columns; in map coordinates.
std::vector<Point> read_points(const Entry& entry, std::size_t least);

/// A polyline, about the model's origin.
std::vector<Point> read_line(const Entry& entry, const Model& model);

}  // namespace thalweg
