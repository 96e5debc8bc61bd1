// The bed as the device holds it: each cell's corners and neighbours above its own mean. Host code.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "storage/part.hpp"
#include "thalweg/model.hpp"

namespace thalweg::kernels::godunov {

/// Heights that are rounded cell by cell do not quite add up, and stir a lake by their round-off.
/// So where a run starts from one level, the bed under it is rounded once, node by node, to a dozen
/// units in the last place of the greatest depth. Every sum of its heights is then exact.
class RoundedBed {
public:
  /// `epsilon` is that of the device's numbers.
  RoundedBed(const Model& model, const Part& part, double epsilon) : mesh_(model.mesh) {
    double lowest_level = HUGE_VAL;
    double highest_level = -HUGE_VAL;
    double floor = HUGE_VAL;
    double relief = 0;
    for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
      const double level = model.initial.level_in(cell);
      lowest_level = std::isnan(level) ? -HUGE_VAL : std::min(lowest_level, level);
      highest_level = std::max(highest_level, level);
      if (const auto [low, high] = range(cell); low < level) {
        floor = std::min(floor, low);
        relief = std::max(relief, high - low);
      }
    }
    lowest_level = part.least(lowest_level);
    const double level = part.largest(highest_level);
    floor_ = part.least(floor);
    relief = part.largest(relief);
    if (lowest_level == level && floor_ < level) {
      ceiling_ = level + relief;
      // The host's own round-off must vanish in the unit too.
      const double share = std::max(epsilon, 16 * std::numeric_limits<double>::epsilon());
      unit_ = std::ldexp(share, std::ilogb(std::max(level - floor_, relief)));
    }
  }

  /// The lowest and the highest corner of a cell, as the model has them.
  std::pair<double, double> range(Index cell) const {
    const auto bed = [&](int corner) { return mesh_.bed[mesh_.node(cell, corner)]; };
    return std::minmax({bed(0), bed(1), bed(2), bed(3)});
  }

  /// Above the cell's mean bed, m, to full precision at any datum. So are the next two.
  double corner_height(Index cell, int corner) const {
    const double elevation = mesh_.bed[mesh_.node(cell, corner)];
    return near_lake(cell) ? node_over_floor(elevation) - mean_over_floor(cell)
                           : -mesh_.mean_bed(cell, elevation);
  }

  double mean_height(Index cell, Index other) const {
    const double datum = mesh_.bed[mesh_.node(cell, 0)];
    return near_lake(cell) || near_lake(other)
               ? mean_over_floor(other) - mean_over_floor(cell)
               : mesh_.mean_bed(other, datum) - mesh_.mean_bed(cell, datum);
  }

  double level_height(Index cell, double level) const {
    return near_lake(cell) ? rounded(level - floor_, unit_) - mean_over_floor(cell)
                           : -mesh_.mean_bed(cell, level);
  }

  /// What the rounding adds to the cell's mean bed, m.
  double rounding(Index cell) const {
    return near_lake(cell) ? mean_over_floor(cell) - mesh_.mean_bed(cell, floor_) : 0;
  }

  /// And to a node at that elevation.
  double node_rounding(double elevation) const {
    return unit_ > 0 ? node_over_floor(elevation) - (elevation - floor_) : 0;
  }

private:
  static double rounded(double height, double unit) { return unit * std::rint(height / unit); }

  bool near_lake(Index cell) const { return unit_ > 0 && range(cell).first <= ceiling_; }

  /// Twelve units can be shared among two corners, three or four.
  double node_over_floor(double elevation) const {
    return elevation <= ceiling_ ? rounded(elevation - floor_, 12 * unit_) : elevation - floor_;
  }

  double mean_over_floor(Index cell) const {
    const int corners = mesh_.corner_count(cell);
    double mean = mesh_.mean_bed(cell, floor_);
    for (int corner = 0; corner < corners; ++corner) {
      mean += node_rounding(mesh_.bed[mesh_.node(cell, corner)]) / corners;
    }
    return range(cell).second <= ceiling_ ? rounded(mean, unit_) : mean;
  }

  const Mesh& mesh_;
  double floor_ = 0;    ///< The lowest node under the lake.
  double ceiling_ = 0;  ///< No cell on its shore reaches higher.
  double unit_ = 0;     ///< Zero without a lake.
};

}  // namespace thalweg::kernels::godunov
