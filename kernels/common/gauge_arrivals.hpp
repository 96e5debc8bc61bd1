// When the water reaches each gauge itself, which on a sloping bed is not when it reaches the cell.
#pragma once

#include <cmath>
#include <vector>

#include "common/peaks.hpp"
#include "physics/vfr.hpp"

namespace thalweg::kernels {

/// The mean depth of a mesh's cell whose water stands at `level`, m.
template <int Sides>
double mean_depth_at(const Mesh& mesh, Index cell, double level) {
  Array<double, Sides> heights;
  Array<Vector<double>, Sides> corners;
  for (int corner = 0; corner < Sides; ++corner) {
    const Point offset = mesh.corner(cell, corner) - mesh.corner(cell, 0);
    heights[corner] = -mesh.mean_bed(cell, mesh.bed[mesh.node(cell, corner)]);
    corners[corner] = {offset.x, offset.y};
  }
  return Basin<double, Sides>(heights, corners).depth_at(-mesh.mean_bed(cell, level));
}

/// The depth of the gauge's cell at which the arrival depth stands over the gauge, m.
inline double arrival_depth_of_cell(const Model& model, const Gauge& gauge) {
  const Mesh& mesh = model.mesh;
  const double height = -mesh.mean_bed(gauge.cell, gauge.bed);
  if (height == 0 || model.scheme.method != Method::godunov) {
    return model.arrival_depth + positive_part(height);
  }
  const double level = gauge.bed + model.arrival_depth;
  return mesh.corner_count(gauge.cell) == 3 ? mean_depth_at<3>(mesh, gauge.cell, level)
                                            : mean_depth_at<4>(mesh, gauge.cell, level);
}

/// It is empty unless the model has gauges on a mesh.
template <class Real>
struct GaugeArrivals {
  static constexpr const char* label = "thalweg::observe::gauge_arrivals";
  static constexpr const char* saved_name = "peaks/gauge_arrival_time";

  Peaks<Real> peaks;
  Buffer<Index> places;
  Buffer<double> depths;  ///< Each gauge's arrival_depth_of_cell().
  Buffer<double> times;   ///< s; negative until the water arrives.

  GaugeArrivals(DeviceMemory& memory, const Model& model, const Peaks<Real>& of_cells,
                const Buffer<Index>& gauge_places)
      : peaks(of_cells),
        places(gauge_places),
        depths(memory.allocate<double>("gauges::arrival_depths",
                                       applies_to(model) ? model.gauges.size() : 0)),
        times(memory.allocate<double>("gauges::arrival_times", depths.size())) {}

  static bool applies_to(const Model& model) { return !model.raster && !model.channel; }

  void fill(const Model& model) const {
    std::vector<double> values(depths.size());
    for (std::size_t gauge = 0; gauge < values.size(); ++gauge) {
      values[gauge] = arrival_depth_of_cell(model, model.gauges[gauge]);
    }
    upload(depths, values);
    upload(times, std::vector<double>(times.size(), -1));
  }

  /// Call for the initial state, and after each step.
  void update() const { for_each_cheap(static_cast<Index>(times.size()), *this); }

  THALWEG_INLINE void operator()(Index gauge) const {
    if (times[gauge] < 0 &&
        peaks.at(places[gauge], Field::max_depth) > static_cast<Real>(depths[gauge])) {
      times[gauge] = static_cast<Real>(peaks.clock[0].time);
    }
  }

  /// NaN where the water has not arrived.
  std::vector<double> read() const {
    std::vector<double> values = download(times, times.size());
    for (double& time : values) {
      time = time < 0 ? std::nan("") : time;
    }
    return values;
  }

  void archive(const Archive& state) const {
    state.on_host(times, [&](double* values) {
      state.numbers(saved_name, Archive::Per::gauge, values, times.size());
    });
  }

  /// For a saved state that lacks these times: a gauge that has been reached gets its cell's.
  void take_from_cells(const std::vector<double>& max_depths,
                       const std::vector<double>& arrival_times) const {
    std::vector<double> values = download(depths, depths.size());
    for (std::size_t gauge = 0; gauge < values.size(); ++gauge) {
      const bool reached = max_depths[gauge] > values[gauge] && arrival_times[gauge] >= 0;
      values[gauge] = reached ? arrival_times[gauge] : -1;
    }
    upload(times, values);
  }
};

}  // namespace thalweg::kernels
