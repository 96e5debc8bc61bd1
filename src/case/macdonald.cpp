#include "case/macdonald.hpp"

#include <algorithm>
#include <cmath>

#include "case/expression.hpp"
#include "mesh/geometry.hpp"

namespace thalweg {

std::vector<double> macdonald_bed(const Entry& entry, const Places& nodes, const Places& all,
                                  double gravity) {
  entry.allow({"depth", "unit_discharge", "manning"});
  Expression expression(entry.required("depth"), {"x"});
  const auto depth = [&](double x) {
    const double value = expression({x});
    if (value <= 0) {
      entry["depth"].fail("must be above 0 everywhere");
    }
    return value;
  };
  const double discharge = entry.required("unit_discharge").positive();
  const double manning = entry.required("manning").not_negative();
  const auto energy = [&](double x) {
    return depth(x) + std::pow(discharge / depth(x), 2) / (2 * gravity);
  };

  Box box;
  all.for_each([&](std::size_t, Point point) { box.include(point); });
  const double west = box.low.x;
  const double east = box.high.x;
  // The head is the friction slope summed from the west, by the midpoint rule.
  constexpr int pieces = 100000;
  const double length = (east - west) / pieces;
  Series lost{{{west, 0}}};
  for (int piece = 0; piece < pieces; ++piece) {
    const double middle = west + (piece + 0.5) * length;
    const double slope = std::pow(manning * discharge, 2) / std::pow(depth(middle), 10.0 / 3);
    lost.knots.push_back({middle + 0.5 * length, lost.knots.back().value + slope * length});
  }
  const double head = energy(east) + lost.knots.back().value;
  const std::vector<Point> points = nodes.points();
  std::vector<double> bed(points.size());
  std::transform(points.begin(), points.end(), bed.begin(),
                 [&](Point node) { return head - lost.at(node.x) - energy(node.x); });
  return bed;
}

}  // namespace thalweg
