// When the water reaches each gauge itself, which on a sloping bed is not when it reaches the cell.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/peaks.hpp"
#include "physics/vfr.hpp"

namespace thalweg::kernels {

/// Of a cell whose bed is flat, m.
inline double depth_of(const Model& model, const InitialState& water, Index cell) {
  const double level = water.level_in(cell);
  return std::isnan(level) ? value_in(water.depth, cell) : positive_part(level - model.bed(cell));
}

/// The mean depths of a gauge's cell at which the water has arrived at the gauge, m.
struct ArrivalDepths {
  double over_bed;    ///< The level is the arrival depth above the gauge's bed.
  double over_start;  ///< It is also that far above the level at the start.
};

template <int Sides>
ArrivalDepths arrival_depths_on_slope(const Model& model, const Gauge& gauge) {
  const Mesh& mesh = model.mesh;
  const Index cell = gauge.cell;
  const auto height_of = [&](double level) { return -mesh.mean_bed(cell, level); };
  Array<double, Sides> heights;
  Array<Vector<double>, Sides> corners;
  for (int corner = 0; corner < Sides; ++corner) {
    const Point offset = mesh.corner(cell, corner) - mesh.corner(cell, 0);
    heights[corner] = height_of(mesh.bed[mesh.node(cell, corner)]);
    corners[corner] = {offset.x, offset.y};
  }
  const Basin<double, Sides> basin(heights, corners);
  const double level = model.initial.level_in(cell);
  const double depth = value_in(model.initial.depth, cell);
  const double start = std::isnan(level) ? basin.surface_at(depth, depth) : height_of(level);
  const double bed = height_of(gauge.bed);
  return {basin.depth_at(bed + model.arrival_depth),
          basin.depth_at(std::max(bed, start) + model.arrival_depth)};
}

inline ArrivalDepths arrival_depths_of(const Model& model, const Gauge& gauge) {
  if (model.scheme.method == Method::godunov) {
    return model.mesh.corner_count(gauge.cell) == 3 ? arrival_depths_on_slope<3>(model, gauge)
                                                    : arrival_depths_on_slope<4>(model, gauge);
  }
  const double bed = positive_part(gauge.bed - model.bed(gauge.cell));
  return {bed + model.arrival_depth,
          std::max(bed, depth_of(model, model.initial, gauge.cell)) + model.arrival_depth};
}

/// It is empty unless the model has gauges on a mesh. Its lists have all the gauges' arrivals over
/// the bed, and then those of the wave.
template <class Real>
struct GaugeArrivals {
  static constexpr const char* label = "thalweg::observe::gauge_arrivals";

  Peaks<Real> peaks;
  Buffer<Index> places;
  Buffer<double> depths;  ///< The ArrivalDepths.
  Buffer<double> times;   ///< s; negative until the water arrives.

  GaugeArrivals(DeviceMemory& memory, const Model& model, const Peaks<Real>& of_cells,
                const Buffer<Index>& gauge_places)
      : peaks(of_cells),
        places(gauge_places),
        depths(memory.allocate<double>("gauges::arrival_depths",
                                       applies_to(model) ? 2 * model.gauges.size() : 0)),
        times(memory.allocate<double>("gauges::arrival_times", depths.size())) {}

  static bool applies_to(const Model& model) { return !model.raster && !model.channel; }
  std::size_t gauges() const { return times.size() / 2; }

  void fill(const Model& model) const {
    std::vector<double> values(depths.size());
    for (std::size_t gauge = 0; gauge < gauges(); ++gauge) {
      const ArrivalDepths both = arrival_depths_of(model, model.gauges[gauge]);
      values[gauge] = both.over_bed;
      values[gauges() + gauge] = both.over_start;
    }
    upload(depths, values);
    upload(times, std::vector<double>(times.size(), -1));
  }

  /// Call for the initial state, and after each step.
  void update() const { for_each_cheap(static_cast<Index>(times.size()), *this); }

  THALWEG_INLINE void operator()(Index item) const {
    const Index place = places[item % places.size()];
    if (times[item] < 0 && peaks.at(place, Field::max_depth) > static_cast<Real>(depths[item])) {
      times[item] = static_cast<Real>(peaks.clock[0].time);
    }
  }

  /// NaN where the water has not arrived.
  std::vector<double> read(bool of_wave) const {
    std::vector<double> values = download(times.part(of_wave ? gauges() : 0, gauges()), gauges());
    for (double& time : values) {
      time = time < 0 ? std::nan("") : time;
    }
    return values;
  }

  void archive(const Archive& state) const {
    state.all("peaks/gauge_arrival_time", Archive::Per::gauge, times.part(0, gauges()));
    state.all("peaks/gauge_wave_arrival_time", Archive::Per::gauge, times.part(gauges(), gauges()));
  }

  /// For a saved state that lacks these times: a gauge that has been reached gets its cell's.
  void take_from_cells(Domain& domain) const {
    const std::vector<double> max_depths = domain.at_gauges(Field::max_depth);
    const std::vector<double> arrivals = domain.at_gauges(Field::arrival_time);
    const std::vector<double> waves = domain.at_gauges(Field::wave_arrival_time);
    std::vector<double> values = download(depths, depths.size());
    for (std::size_t item = 0; item < values.size(); ++item) {
      const std::size_t gauge = item % gauges();
      const double of_cell = item == gauge ? arrivals[gauge] : waves[gauge];
      values[item] = max_depths[gauge] > values[item] ? of_cell : -1;
    }
    upload(times, values);
  }
};

}  // namespace thalweg::kernels
