// Fields and regions: the case file's ways to give a value that varies in space.
#pragma once

#include <vector>

#include "case/entry.hpp"

namespace thalweg {

/// The places at which a field is wanted.
struct Places {
  std::vector<Point> points;  ///< In map coordinates.
  std::vector<double> bed;    ///< Empty while the bed is not known.
};

Places node_places(const Mesh& mesh);

/// Centroids, with the mean bed.
Places cell_places(const Mesh& mesh);

/// Whether each place lies in the region.
std::vector<bool> read_region(const Entry& entry, const Places& places);

/// `below` is what layers leave where none applies, and add to. `bed_shift` raises the bed that
/// values see, but not the one that regions see.
std::vector<double> read_field(const Entry& entry, const Places& places, std::vector<double> below,
                               double bed_shift = 0);

/// A field that is zero where no layer applies; empty if the key is absent.
std::vector<double> read_optional_field(const Entry& entry, const Places& places);

/// A field that is zero where no layer applies, and may not be negative.
std::vector<double> read_amounts(const Entry& entry, const Places& places);

/// A list of [x, y], or a table with those columns; in map coordinates.
std::vector<Point> read_points(const Entry& entry, std::size_t least);

}  // namespace thalweg
