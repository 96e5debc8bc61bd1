// How the water that a boundary is about to let in limits the step. Host code.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "core/combined_series.hpp"
#include "core/ports.hpp"

namespace thalweg::kernels {

/// The sides of a discharge boundary, for an inflow whose depth is given.
class JetInlet {
public:
  /// `width` is that of the sides together, m.
  JetInlet(const Model& model, const Boundary& boundary, double width, const Placement& placement)
      : model_(model), width_(width) {
    std::map<Index, double> crossings;
    for (const Side side : boundary.sides) {
      const SideShape& shape = shapes_.emplace_back(placement.shape(side));
      crossings[side.cell] += shape.length / model.area(side.cell);
      per_length_ = std::max(per_length_, crossings[side.cell]);
      per_radius_ = std::max(per_radius_, placement.inverse_radius(side.cell));
      lowest_ = std::min(lowest_, shape.low_bed);
      highest_ = std::max(highest_, shape.high_bed);
      length_ += shape.length;
    }
  }

  /// The inverse of the step that the cells will have once the jet runs through them, 1/s. In a
  /// longer one they would fill beyond its depth before they had let anything out.
  double rate(double discharge, double depth) const {
    if (discharge <= 0 || depth <= 0) {
      return 0;
    }
    const double speed = model_.channel ? discharge / section_area(depth)
                                        : greatest_unit_discharge(discharge) / depth;
    // A depth that is not supercritical is not imposed.
    const double celerity = std::min(speed, std::sqrt(model_.physics.gravity * depth));
    return speed * per_length_ + celerity * per_radius_;
  }

private:
  /// At the end of the channel, m2.
  double section_area(double depth) const {
    const std::vector<CrossSection>& sections = model_.channel->sections;
    const CrossSection& section = shapes_.front().normal.x < 0 ? sections.front() : sections.back();
    const double thalweg = section.thalweg();
    double area = 0;
    for (std::size_t number = 1; number < section.vertices.size(); ++number) {
      const CrossSection::Vertex& from = section.vertices[number - 1];
      const CrossSection::Vertex& to = section.vertices[number];
      area += (to.offset - from.offset) *
              edge_depth(depth, from.elevation - thalweg, to.elevation - thalweg);
    }
    return std::max(area, tiny<double>());
  }

  /// m2/s. Onto dry ground the sides share a discharge as critical flow under one level.
  double greatest_unit_discharge(double discharge) const {
    const double mean = discharge / width_;
    if (highest_ == lowest_) {
      return mean;
    }
    const double gravity = model_.physics.gravity;
    double low = std::cbrt(square(mean) / gravity);
    double high = low + (highest_ - lowest_);
    double peak_over_mean = 1;
    for (int halving = 0; halving < 16; ++halving) {
      const double height = std::sqrt(low * high);
      double sum = 0;
      double peak = 0;
      for (const SideShape& shape : shapes_) {
        const double depth = edge_depth(height, shape.low_bed - lowest_, shape.high_bed - lowest_);
        const double critical = depth * std::sqrt(gravity * depth);
        sum += critical * shape.length / length_;
        peak = std::max(peak, critical);
      }
      (sum < mean ? low : high) = height;
      peak_over_mean = peak / sum;
    }
    return mean * peak_over_mean;
  }

  const Model& model_;
  std::vector<SideShape> shapes_;
  double width_;
  double length_ = 0;      ///< Of the sides, m.
  double per_length_ = 0;  ///< The greatest of a cell's open length over its area, 1/m.
  double per_radius_ = 0;
  double lowest_ = HUGE_VAL;
  double highest_ = -HUGE_VAL;
};

/// `width` is that of the sides in this part, m.
inline void add_limit(const Model& model, const Boundary& boundary, const Port& port, double width,
                      const Placement& placement, const Part& part, SeriesCollection& series) {
  if (!is_forced(boundary)) {
    return;
  }
  std::vector<Index> cells;
  double per_radius = 0;
  for (const Side side : boundary.sides) {
    cells.push_back(side.cell);
    per_radius = std::max(per_radius, placement.inverse_radius(side.cell));
  }
  per_radius = part.largest(per_radius);
  const double gravity = model.physics.gravity;
  if (port.given == Given::level) {
    // A level that rises sends a front in at twice the speed that goes with the rise.
    series.add_limit({InflowLimit::Kind::level, port.value, square(2 * per_radius) * gravity,
                      part.least(port.lowest_bed)},
                     cells);
    return;
  }

  // Some part has all of the sides, and its values hold for the others.
  const auto count = static_cast<double>(cells.size());
  const bool has_all = count == part.largest(count) && count > 0;
  width = part.largest(has_all ? width : 0);
  // No flow that carries a discharge has waves slower than 1.5 times its critical speed.
  InflowLimit inflow{InflowLimit::Kind::discharge, port.value,
                     std::pow(1.5 * per_radius, 3) * gravity / width};
  if (!boundary.depth.empty()) {
    const JetInlet inlet(model, boundary, width, placement);
    inflow.jet = series.add(combined_series({boundary.value, boundary.depth}, part,
                                            [&](const std::vector<double>& given) {
                                              return has_all ? inlet.rate(given[0], given[1]) : 0;
                                            }));
  }
  series.add_limit(inflow, cells);
}

}  // namespace thalweg::kernels
