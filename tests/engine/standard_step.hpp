// The standard step for subcritical backwater (Chow 1959, section 10-4). It shares no code with the
// engines, and balances energy where they balance momentum.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

namespace thalweg::testing {

/// A trapezoid between two plains, which rise to walls. Lengths are in metres.
struct CompoundSection {
  double chainage = 0;
  double bed = 0;
  double bottom = 0;
  double side = 0;  ///< Across, for each metre up.
  double bank = 0;  ///< Above the bed.
  double manning = 0;
  std::array<double, 2> plains{};
  double plain_rise = 0;
  double plain_manning = 0;

  struct Hydraulics {
    double area;
    double conveyance;
    double alpha;
  };

  Hydraulics at(double depth) const {
    Hydraulics sum{0, 0, 0};
    const auto add = [&](double area, double perimeter, double roughness) {
      const double conveyance = area * std::cbrt(area * area / (perimeter * perimeter)) / roughness;
      sum = {sum.area + area, sum.conveyance + conveyance,
             sum.alpha + conveyance * conveyance * conveyance / (area * area)};
    };
    const double within = std::min(depth, bank);
    const double over = depth - within;
    double walls = 0;
    for (const double plain : plains) {
      walls += plain == 0 ? over : 0;
      if (plain > 0 && over > 0) {
        const double wet = plain_rise > over ? over / plain_rise : 1;
        add(wet * plain * (over - wet * plain_rise / 2),
            wet * std::hypot(plain, plain_rise) + std::max(over - plain_rise, 0.0), plain_manning);
      }
    }
    add((bottom + side * within) * within + (bottom + 2 * side * bank) * over,
        bottom + 2 * within * std::hypot(1.0, side) + walls, manning);
    sum.alpha *= sum.area * sum.area / std::pow(sum.conveyance, 3);
    return sum;
  }
};

/// Where `is_low` stops being true.
inline double bisect(double low, double high, const std::function<bool(double)>& is_low) {
  for (int step = 0; step < 26; ++step) {
    (is_low((low + high) / 2) ? low : high) = (low + high) / 2;
  }
  return (low + high) / 2;
}

class StandardStep {
public:
  struct Point {
    double chainage;
    double bed;
    double depth;
    double velocity_head;
    bool critical;  ///< No subcritical depth has the head that the water below leaves for it.
  };

  /// Between two sections, water of one depth has the blend of their numbers.
  StandardStep(const std::vector<CompoundSection>& sections, double discharge, double outlet_depth)
      : discharge_(discharge) {
    for (std::size_t reach = sections.size() - 1; reach > 0; --reach) {
      from_ = sections[reach - 1];
      to_ = sections[reach];
      const double length = to_.chainage - from_.chainage;
      if (points_.empty()) {
        const double critical = critical_depth(1);
        points_.push_back(point(1, std::max(outlet_depth, critical), outlet_depth < critical));
      }
      for (double share = 1; share > 0;) {
        // Friction may take no more than a twentieth of the depth in one step.
        const Point last = points_.back();
        const double slope = friction_slope(share, last.depth);
        const double next =
            std::max(share - std::min(0.05 * last.depth / (slope * length), 0.02), 0.0);
        const double half = (share - next) * length / 2;
        const double head = last.bed + last.depth + last.velocity_head + half * slope;
        const auto is_low = [&](double depth) {
          const Point trial = point(next, depth, false);
          return trial.bed + depth + trial.velocity_head - half * friction_slope(next, depth) <
                 head;
        };
        const double critical = critical_depth(next);
        points_.push_back(is_low(critical) ? point(next, bisect(critical, 50, is_low), false)
                                           : point(next, critical, true));
        share = next;
      }
    }
    std::reverse(points_.begin(), points_.end());
  }

  const std::vector<Point>& points() const { return points_; }

  Point at(double chainage) const {
    const auto after =
        std::partition_point(points_.begin() + 1, points_.end() - 1,
                             [&](const Point& one) { return one.chainage < chainage; });
    const Point& before = after[-1];
    const double share = (chainage - before.chainage) / (after->chainage - before.chainage);
    return {chainage, std::lerp(before.bed, after->bed, share),
            std::lerp(before.depth, after->depth, share),
            std::lerp(before.velocity_head, after->velocity_head, share),
            before.critical || after->critical};
  }

private:
  CompoundSection::Hydraulics blend(double share, double depth) const {
    const auto a = from_.at(depth);
    const auto b = to_.at(depth);
    return {std::lerp(a.area, b.area, share), std::lerp(a.conveyance, b.conveyance, share),
            std::lerp(a.alpha, b.alpha, share)};
  }

  double friction_slope(double share, double depth) const {
    return std::pow(discharge_ / blend(share, depth).conveyance, 2);
  }

  Point point(double share, double depth, bool critical) const {
    const auto water = blend(share, depth);
    return {std::lerp(from_.chainage, to_.chainage, share), std::lerp(from_.bed, to_.bed, share),
            depth, water.alpha * std::pow(discharge_ / water.area, 2) / (2 * 9.81), critical};
  }

  /// The least energy lies within a twentieth of the best of some trials.
  double critical_depth(double share) const {
    const auto energy = [&](double depth) {
      return depth + point(share, depth, true).velocity_head;
    };
    double best = 0.3 * std::cbrt(std::pow(discharge_ / (from_.bottom + to_.bottom), 2) / 9.81);
    for (double depth = best; depth < energy(best); depth *= 1.05) {
      best = energy(depth) < energy(best) ? depth : best;
    }
    return bisect(best / 1.05, best * 1.05,
                  [&](double depth) { return energy(1.0001 * depth) < energy(depth); });
  }

  double discharge_;
  CompoundSection from_;
  CompoundSection to_;
  std::vector<Point> points_;
};

}  // namespace thalweg::testing
