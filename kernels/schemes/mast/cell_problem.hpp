// One cell's volume and momentum through a step, as ordinary differential equations whose inflow
// comes from the cells upstream: Arico and Tucciarelli, sections 2.1 and 5.3.
#pragma once

#include "schemes/mast/neighbours.hpp"

namespace thalweg::kernels::mast {

/// Volume, m3, and momentum, m4/s; or the rates of the two.
struct Conserved {
  double volume;
  Vector2 momentum;

  friend THALWEG_INLINE Conserved operator+(const Conserved& a, const Conserved& b) {
    return {a.volume + b.volume, a.momentum + b.momentum};
  }
  friend THALWEG_INLINE Conserved operator*(double factor, const Conserved& a) {
    return {factor * a.volume, factor * a.momentum};
  }
  THALWEG_INLINE Vector2 velocity() const { return (1 / max(volume, tiny<double>())) * momentum; }
};

/// Fluxes that are parabolas in time, Eq. 15 and 16. In Bernstein's form, three coefficients that
/// are not negative make a flux that never is.
struct Parabola {
  Conserved first{};
  Conserved middle{};
  Conserved last{};

  THALWEG_INLINE void add(const Conserved& start, const Conserved& mean, const Conserved& end) {
    const double ends = min(1.0, 2 * mean.volume / max(start.volume + end.volume, tiny<double>()));
    first = first + ends * start;
    middle = middle + (3 * mean + (-ends) * (start + end));
    last = last + ends * end;
  }

  /// `share` of the way through the step.
  THALWEG_INLINE Conserved at(double share) const {
    return square(1 - share) * first + (2 * share * (1 - share)) * middle + square(share) * last;
  }

  THALWEG_INLINE Conserved mean(double from, double to) const {
    return (1.0 / 6) * (at(from) + 4 * at((from + to) / 2) + at(to));
  }
};

/// What leaves a cell: at the start of the step, in the mean, and at its end.
template <int Sides>
struct Hydrograph {
  Array<double, Sides> mean;  ///< m3/s
  Array<double, Sides> start;
  Array<double, Sides> end;
  Vector2 start_velocity;
  Vector2 mean_velocity;
  Vector2 end_velocity;

  THALWEG_INLINE void feed(int side, Parabola& inflow) const {
    if (mean[side] > 0) {
      inflow.add(start[side] * Conserved{1, start_velocity},
                 mean[side] * Conserved{1, mean_velocity}, end[side] * Conserved{1, end_velocity});
    }
  }
};

/// What a cell's water does at one moment.
template <int Sides>
struct Rates {
  Conserved change;  ///< Without the inflow.
  Array<double, Sides> outflows;
  double outflow;
  Vector2 velocity;  ///< Of what leaves.
  double stiffness;  ///< 1/s
};

/// A `Cell` gives the `rates(water)`, and takes an `implicit_step(water, whole, time)`, in which
/// `whole` is the water with all that flows in, and whose rates it returns.
template <class Cell>
class CellProblem {
public:
  static constexpr int sides = Cell::sides;

  THALWEG_INLINE CellProblem(const Cell& cell, const Parabola& inflow, double step)
      : cell_(cell), inflow_(inflow), step_(step) {}

  /// Takes `water` to the end of the step, and finds its `mean`. What has left and what is left add
  /// up to round-off, by which the volume may be negative.
  THALWEG_INLINE Hydrograph<sides> solve(Conserved& water, Conserved& mean) const {
    const Rates<sides> first = rates_at(0, water);
    Path path;
    if (!by_runge_kutta(water, first, path)) {
      path = by_implicit_steps(water);
    }
    Hydrograph<sides> hydrograph;
    double total = 0;
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      hydrograph.mean[side] = path.left[side];
      total += path.left[side];
    }
    hydrograph.start = first.outflows;
    hydrograph.end = path.last.outflows;
    hydrograph.start_velocity = first.velocity;
    hydrograph.mean_velocity = (1 / max(total, tiny<double>())) * path.carried;
    hydrograph.end_velocity = path.last.velocity;
    const double supplied =
        (inflow_.first.volume + inflow_.middle.volume + inflow_.last.volume) / 3;
    water = {water.volume + step_ * (supplied - total), path.water.momentum};
    mean = path.mean;
    return hydrograph;
  }

private:
  static constexpr double tolerance = 1e-3;
  static constexpr int most_trials = 32;

  /// The state so far, and the means so far over the whole step.
  struct Path {
    Conserved water;
    Conserved mean;
    Array<double, sides> left;
    Vector2 carried;
    Rates<sides> last;

    THALWEG_INLINE void add(double share, const Conserved& state, const Rates<sides>& rates) {
      THALWEG_UNROLL
      for (int side = 0; side < sides; ++side) {
        left[side] += share * rates.outflows[side];
      }
      carried = carried + (share * rates.outflow) * rates.velocity;
      mean = mean + share * state;
    }
  };

  THALWEG_INLINE Rates<sides> rates_at(double share, const Conserved& water) const {
    Rates<sides> rates = cell_.rates({abs(water.volume), water.momentum});
    rates.change = rates.change + inflow_.at(share);
    return rates;
  }

  /// Bogacki and Shampine's (1989) embedded pair. The outflows are summed with its weights. It
  /// gives up in water so shallow that friction is stiff.
  THALWEG_INLINE bool by_runge_kutta(const Conserved& start, Rates<sides> first, Path& path) const {
    path = {start, {}, {}, {}, {}};
    double done = 0;
    double piece = 1;
    for (int trial = 0; trial < most_trials; ++trial) {
      // In steady flow the error would allow a piece that is not stable.
      const double needed = (1 - done) * step_ * first.stiffness / 2;
      if (!(needed < most_trials - trial)) {
        return false;
      }
      const double pieces = ::ceil(max(needed, (1 - done) / piece) - 1e-9);
      piece = (1 - done) / pieces;
      const double time = piece * step_;
      const Conserved halfway = path.water + (time / 2) * first.change;
      const Rates<sides> second = rates_at(done + piece / 2, halfway);
      const Conserved later = path.water + (0.75 * time) * second.change;
      const Rates<sides> third = rates_at(done + 0.75 * piece, later);
      const Conserved end =
          path.water + (time / 9) * (2 * first.change + 3 * second.change + 4 * third.change);
      const Rates<sides> last = rates_at(done + piece, end);
      const Conserved error = (time / 72) * (-5 * first.change + 6 * second.change +
                                             8 * third.change + (-9) * last.change);
      const double scale = tolerance * max(path.water.volume, end.volume);
      const double speeds = dot(first.velocity, first.velocity) + dot(last.velocity, last.velocity);
      const double excess =
          min(min(halfway.volume, later.volume), end.volume) <= 0
              ? 64
              : (square(error.volume) + dot(error.momentum, error.momentum) / (speeds + 1e-12)) /
                    square(scale);
      if (excess <= 1) {
        path.add(piece * 2 / 9, path.water, first);
        path.add(piece / 3, halfway, second);
        path.add(piece * 4 / 9, later, third);
        path.water = end;
        if (pieces == 1) {
          path.last = last;
          return true;
        }
        done += piece;
        first = last;
      }
      piece *= clamp(0.9 * sqrt(inverse_cube_root(excess + 1e-9)), 0.2, 4.0);
    }
    return false;
  }

  /// For small depths, in the place of the expansions of Eq. 101 and 102. Backward Euler steps
  /// never overdraw the cell, and have the same steady states.
  THALWEG_INLINE Path by_implicit_steps(const Conserved& start) const {
    constexpr int pieces = 6;
    const double time = step_ / pieces;
    Path path{start, {}, {}, {}, {}};
    for (int piece = 0; piece < pieces; ++piece) {
      const Conserved whole =
          path.water + time * inflow_.mean(1.0 * piece / pieces, (piece + 1.0) / pieces);
      path.last = cell_.implicit_step(path.water, whole, time);
      path.add(1.0 / pieces, path.water, path.last);
    }
    return path;
  }

  const Cell& cell_;
  const Parabola& inflow_;
  double step_;
};

}  // namespace thalweg::kernels::mast
