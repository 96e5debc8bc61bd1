#pragma once

#include <functional>

#include "verify/riemann_solution.hpp"

namespace thalweg {

/// Steady flow without friction towards +x over a bed with one crest: subcritical throughout, or
/// critical on the crest and then, if the tailwater is deep enough, with a jump.
class SteadySolution {
public:
  SteadySolution(std::function<double(double)> bed, double west, double east, double unit_discharge,
                 double outlet_depth, double gravity);

  LineState at(double x) const;

private:
  double depth_at(double x, double head, bool subcritical) const;

  std::function<double(double)> bed_;
  double discharge_;
  double gravity_;
  double critical_depth_;
  double crest_;
  double jump_;
  double upstream_head_ = 0;
  double downstream_head_ = 0;
};

}  // namespace thalweg
