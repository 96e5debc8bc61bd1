// One rank's share of a case.
#pragma once

#include <memory>

#include "ranks/numbering.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

struct Share {
  /// For the results. Of a raster it has the cells' positions, and no value for any of them.
  Simulation whole;
  Model model;  ///< Has every boundary, inflow and transect, though some may be empty here.
  Part part;    ///< Refers to `cells`.
  std::vector<Index> order;
  bool local_steps = false;
  Numbering cells;
  Numbering open_sides;
  Numbering crossings;
  Numbering gauges;
};

/// Call within Ranks::together().
std::unique_ptr<Share> read_share(const std::filesystem::path& file, const CaseOptions& options,
                                  Ranks& ranks);

}  // namespace thalweg
