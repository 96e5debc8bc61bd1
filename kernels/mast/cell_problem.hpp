// One cell's volume and momentum through a step, fed by the cells before it: Arico and
// Tucciarelli's Eq. 80 to 82 for the prediction, and Eq. 86 to 88 for the correction.
#pragma once

#include "mast/grid.hpp"

namespace thalweg::kernels::mast {

/// Volume, m3, and momentum, m4/s; or the rates of the two.
struct Parcel {
  double volume;
  Flat momentum;

  friend THALWEG_INLINE Parcel operator+(const Parcel& a, const Parcel& b) {
    return {a.volume + b.volume, a.momentum + b.momentum};
  }
  friend THALWEG_INLINE Parcel operator*(double factor, const Parcel& a) {
    return {factor * a.volume, factor * a.momentum};
  }
  THALWEG_INLINE Flat velocity() const { return (1 / max(volume, tiny<double>())) * momentum; }
};

/// Fluxes that are parabolas in time, Eq. 15 and 16. In Bernstein's form, three coefficients that
/// are not negative make a flux that never is.
struct Parabola {
  Parcel first{};
  Parcel middle{};
  Parcel last{};

  THALWEG_INLINE void add(const Parcel& start, const Parcel& mean, const Parcel& end) {
    const double ends = min(1.0, 2 * mean.volume / max(start.volume + end.volume, tiny<double>()));
    first = first + ends * start;
    middle = middle + (3 * mean + (-ends) * (start + end));
    last = last + ends * end;
  }

  /// `share` of the way through the step.
  THALWEG_INLINE Parcel at(double share) const {
    return square(1 - share) * first + (2 * share * (1 - share)) * middle + square(share) * last;
  }

  THALWEG_INLINE Parcel mean(double from, double to) const {
    return (1.0 / 6) * (at(from) + 4 * at((from + to) / 2) + at(to));
  }
};

/// What leaves a cell: at the start of the step, in the mean, and at its end.
template <int Sides>
struct Emission {
  Array<double, Sides> mean;  ///< m3/s
  Array<double, Sides> start;
  Array<double, Sides> end;
  Flat start_velocity;
  Flat mean_velocity;
  Flat end_velocity;

  THALWEG_INLINE void feed(int side, Parabola& inflow) const {
    if (mean[side] > 0) {
      inflow.add(start[side] * Parcel{1, start_velocity}, mean[side] * Parcel{1, mean_velocity},
                 end[side] * Parcel{1, end_velocity});
    }
  }
};

template <int Sides>
class CellProblem {
public:
  /// Water may leave by the sides in `outlets`, a bit for each. Without `forced` there is neither
  /// acceleration nor friction.
  THALWEG_INLINE CellProblem(const Grid<Sides>& grid, Index cell, unsigned outlets, bool forced,
                             const Flat& acceleration, const Parabola& inflow, double step)
      : grid_(grid),
        cell_(cell),
        outlets_(outlets),
        forced_(forced),
        acceleration_(acceleration),
        inflow_(inflow),
        step_(step) {}

  /// Takes `water` to the end of the step. What has left and what is left add up to round-off.
  THALWEG_INLINE Emission<Sides> solve(Parcel& water) const {
    const Rates first = rates_at(0, water);
    Path path;
    if (!by_runge_kutta(water, first, path)) {
      path = by_implicit_steps(water);
    }
    Emission<Sides> emission;
    double total = 0;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      emission.mean[side] = path.left[side];
      total += path.left[side];
    }
    emission.start = first.outflows;
    emission.end = path.last_outflows;
    emission.start_velocity = first.velocity;
    emission.mean_velocity = (1 / max(total, tiny<double>())) * path.carried;
    emission.end_velocity = path.water.velocity();
    const double supplied =
        (inflow_.first.volume + inflow_.middle.volume + inflow_.last.volume) / 3;
    water = {positive_part(water.volume + step_ * (supplied - total)), path.water.momentum};
    return emission;
  }

private:
  static constexpr double tolerance = 1e-3;
  static constexpr int most_trials = 32;

  struct Rates {
    Parcel change;
    Array<double, Sides> outflows;
    double outflow;
    Flat velocity;
    double stiffness;  ///< 1/s
  };

  /// The state so far, and the outflows so far over the whole step.
  struct Path {
    Parcel water;
    Array<double, Sides> left;
    Flat carried;
    Array<double, Sides> last_outflows;

    THALWEG_INLINE void add(double share, const Rates& rates) {
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        left[side] += share * rates.outflows[side];
      }
      carried = carried + (share * rates.outflow) * rates.velocity;
    }
  };

  /// The outflows of a cubic metre.
  THALWEG_INLINE Rates drainage(const Flat& velocity, double depth) const {
    const Shape<Sides>& shape = grid_.shapes[cell_];
    Rates rates{};
    rates.velocity = velocity;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const double speed = (outlets_ >> side & 1U) != 0 ? dot(velocity, shape.gates[side]) : 0;
      rates.outflows[side] = speed > 0 ? speed * aperture(depth, grid_.sill(cell_, side)) : 0;
      rates.outflow += rates.outflows[side];
    }
    return rates;
  }

  static THALWEG_INLINE void scale_outflows(Rates& rates, double volume) {
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      rates.outflows[side] *= volume;
    }
    rates.outflow *= volume;
  }

  THALWEG_INLINE Rates rates_at(double share, const Parcel& water) const {
    const Filling filling = grid_.filling(cell_, water.volume);
    Rates rates = drainage(water.velocity(), filling.depth);
    const double damping =
        forced_ && filling.resistance > 0 ? filling.resistance * size_of(rates.velocity) : 0;
    rates.stiffness = filling.depth > dry_depth<double>() ? rates.outflow + 2 * damping : HUGE_VAL;
    rates.change = inflow_.at(share) + (-rates.outflow) * water +
                   Parcel{0, water.volume * acceleration_ - damping * water.momentum};
    scale_outflows(rates, water.volume);
    return rates;
  }

  /// Bogacki and Shampine's (1989) embedded pair. The outflows are summed with its weights. It
  /// gives up in water so shallow that friction is stiff.
  THALWEG_INLINE bool by_runge_kutta(const Parcel& start, Rates first, Path& path) const {
    path = {start, {}, {}, {}};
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
      const Parcel halfway = path.water + (time / 2) * first.change;
      const Rates second = rates_at(done + piece / 2, {abs(halfway.volume), halfway.momentum});
      const Parcel later = path.water + (0.75 * time) * second.change;
      const Rates third = rates_at(done + 0.75 * piece, {abs(later.volume), later.momentum});
      const Parcel end =
          path.water + (time / 9) * (2 * first.change + 3 * second.change + 4 * third.change);
      const Rates last = rates_at(done + piece, {abs(end.volume), end.momentum});
      const Parcel error = (time / 72) * (-5 * first.change + 6 * second.change + 8 * third.change +
                                          (-9) * last.change);
      const double scale = tolerance * max(path.water.volume, end.volume);
      const double speeds = dot(first.velocity, first.velocity) + dot(last.velocity, last.velocity);
      const double excess =
          min(min(halfway.volume, later.volume), end.volume) <= 0
              ? 64
              : (square(error.volume) + dot(error.momentum, error.momentum) / (speeds + 1e-12)) /
                    square(scale);
      if (excess <= 1) {
        path.water = end;
        path.add(piece * 2 / 9, first);
        path.add(piece / 3, second);
        path.add(piece * 4 / 9, third);
        if (pieces == 1) {
          path.last_outflows = last.outflows;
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
  THALWEG_INLINE Path by_implicit_steps(const Parcel& start) const {
    constexpr int pieces = 6;
    const double time = step_ / pieces;
    Path path{start, {}, {}, {}};
    for (int piece = 0; piece < pieces; ++piece) {
      const Parcel whole =
          path.water + time * inflow_.mean(1.0 * piece / pieces, (piece + 1.0) / pieces);
      double volume = path.water.volume > 0.1 * whole.volume ? path.water.volume : whole.volume;
      Rates rates{};
      Filling filling = grid_.filling(cell_, volume);
      // Sides stay as open as they are now. A film that closed them by draining would never leave.
      const double depth = filling.depth;
      for (int round = 0; round < (depth > dry_depth<double>() ? 2 : 0); ++round) {
        filling = round == 0 ? filling : grid_.filling(cell_, volume);
        const double stay = time * volume / max(whole.volume, tiny<double>());
        const Flat free = whole.velocity() + stay * acceleration_;
        rates = drainage(
            friction_factor(forced_ ? filling.resistance : 0, size_of(free), stay) * free, depth);
        volume = whole.volume / (1 + time * rates.outflow);
      }
      volume = whole.volume / (1 + time * rates.outflow);
      scale_outflows(rates, volume);
      path.water = {volume, volume * rates.velocity};
      path.add(1.0 / pieces, rates);
      path.last_outflows = rates.outflows;
    }
    return path;
  }

  const Grid<Sides>& grid_;
  Index cell_;
  unsigned outlets_;
  bool forced_;
  Flat acceleration_;
  const Parabola& inflow_;
  double step_;
};

}  // namespace thalweg::kernels::mast
