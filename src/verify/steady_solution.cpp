#include "verify/steady_solution.hpp"

#include <algorithm>
#include <cmath>

#include "verify/bisection.hpp"

namespace thalweg {

SteadySolution::SteadySolution(std::function<double(double)> bed, double west, double east,
                               double unit_discharge, double outlet_depth, double gravity)
    : bed_(std::move(bed)),
      discharge_(unit_discharge),
      gravity_(gravity),
      critical_depth_(std::cbrt(unit_discharge * unit_discharge / gravity)),
      crest_(west),
      jump_(west) {
  constexpr int samples = 100000;
  for (int sample = 1; sample <= samples; ++sample) {
    const double x = std::lerp(west, east, 1.0 * sample / samples);
    crest_ = bed_(x) > bed_(crest_) ? x : crest_;
  }
  upstream_head_ = bed_(crest_) + 1.5 * critical_depth_;
  downstream_head_ =
      bed_(east) + outlet_depth + std::pow(discharge_ / outlet_depth, 2) / (2 * gravity);
  if (downstream_head_ < upstream_head_ || outlet_depth < critical_depth_) {
    const auto thrust = [&](double depth) {
      return discharge_ * discharge_ / depth + 0.5 * gravity * depth * depth;
    };
    jump_ = bisect(crest_, east + (east - west) / samples, [&](double x) {
      return outlet_depth >= critical_depth_ && thrust(depth_at(x, downstream_head_, true)) >
                                                    thrust(depth_at(x, upstream_head_, false));
    });
  }
}

double SteadySolution::depth_at(double x, double head, bool subcritical) const {
  const double energy = head - bed_(x);
  return bisect(critical_depth_, subcritical ? std::max(energy, critical_depth_) : 0,
                [&](double depth) {
                  return depth + std::pow(discharge_ / depth, 2) / (2 * gravity_) > energy;
                });
}

LineState SteadySolution::at(double x) const {
  const double depth =
      x >= jump_ ? depth_at(x, downstream_head_, true) : depth_at(x, upstream_head_, x < crest_);
  return {depth, discharge_ / depth};
}

}  // namespace thalweg
