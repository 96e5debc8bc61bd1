#include "output/gauge_peaks.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/geometry.hpp"
#include "output/gauge_table.hpp"

namespace thalweg {
namespace {

std::vector<GaugePeaks> peaks_of_cells(Domain& domain, const Model& model) {
  const auto levels = gauge_levels(domain, model, Field::max_level, Field::max_depth);
  const auto depths = domain.at_gauges(Field::max_depth);
  const auto arrivals = domain.at_gauges(Field::arrival_time);
  const auto waves = domain.at_gauges(Field::wave_arrival_time);
  std::vector<GaugePeaks> peaks;
  peaks.reserve(levels.size());
  for (std::size_t gauge = 0; gauge < levels.size(); ++gauge) {
    peaks.push_back({levels[gauge], depths[gauge], arrivals[gauge], waves[gauge]});
  }
  return peaks;
}

/// A field in each gauge's uphill cell, or `otherwise` if it has none.
std::vector<double> uphill_values(Domain& domain, const Model& model, Field which,
                                  double otherwise) {
  std::vector<double> values(model.gauges.size(), otherwise);
  if (std::ranges::any_of(model.gauges, [](const Gauge& gauge) { return gauge.uphill != none; })) {
    const std::vector<double> field = domain.field(which);
    std::ranges::transform(model.gauges, values.begin(), [&](const Gauge& gauge) {
      return gauge.uphill != none ? field.at(gauge.uphill) : otherwise;
    });
  }
  return values;
}

/// The pool reaches the gauge, or water runs over it once it is both in its cell and uphill.
double first_arrival(double of_pool, double in_cell, double uphill) {
  return std::isnan(in_cell + uphill) ? of_pool : std::fmin(of_pool, std::max(in_cell, uphill));
}

}  // namespace

std::vector<GaugePeaks> gauge_peaks(Domain& domain, const Model& model) {
  std::vector<GaugePeaks> all = peaks_of_cells(domain, model);
  if (model.raster || model.channel || model.sediment) {
    return all;
  }
  const auto levels = domain.at_gauges(Field::max_level);
  const auto submerged = domain.at_gauges(Field::gauge_arrival_time);
  const auto risen = domain.at_gauges(Field::gauge_wave_arrival_time);
  const auto waves_uphill = uphill_values(domain, model, Field::wave_arrival_time, NAN);
  const auto depths_uphill = uphill_values(domain, model, Field::max_depth, 0);
  const auto levels_uphill = uphill_values(domain, model, Field::max_level, NAN);
  const auto arrivals_uphill = uphill_values(domain, model, Field::arrival_time, NAN);
  for (std::size_t number = 0; number < all.size(); ++number) {
    const Gauge& gauge = model.gauges[number];
    GaugePeaks& peaks = all[number];
    // A sheet is as deep uphill, and its surface rises as the bed does; a pool's is level. The
    // water is taken for the one that it is nearer to, and a sheet's depth is that of the cell.
    const bool sheet = gauge.uphill != none && 2 * depths_uphill[number] >= peaks.max_depth &&
                       2 * (levels_uphill[number] - levels[number]) >=
                           model.bed(gauge.uphill) - model.bed(gauge.cell);
    if (sheet || lowest_bed(model.mesh, gauge.cell) == model.bed(gauge.cell)) {
      continue;
    }
    const double runoff = std::min(peaks.max_depth, depths_uphill[number]);
    // The other methods take a cell's bed as flat, so no part of it is deeper than its mean.
    const double deepest = model.scheme.method == Method::godunov ? HUGE_VAL : peaks.max_depth;
    peaks.max_depth = std::clamp(peaks.max_level - gauge.bed, runoff, deepest);
    peaks.arrival_time =
        first_arrival(submerged[number], peaks.arrival_time, arrivals_uphill[number]);
    peaks.wave_arrival_time =
        first_arrival(risen[number], peaks.wave_arrival_time, waves_uphill[number]);
  }
  return all;
}

}  // namespace thalweg
