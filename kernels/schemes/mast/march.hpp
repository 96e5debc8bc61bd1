// The convective prediction, down the potential, and its correction, back up it: section 5.3. Each
// cell is solved after those that feed it, so the Courant number may exceed 1.
#pragma once

#include "schemes/mast/flow.hpp"

namespace thalweg::kernels::mast {

/// Eq. 80 to 82 for the prediction, and Eq. 86 to 88 for the correction.
class Triangle {
public:
  static constexpr int sides = mast::sides;

  /// Water may leave by the sides in `outlets`, a bit for each. Without `forced` there is neither
  /// acceleration nor friction.
  THALWEG_INLINE Triangle(const Surface& surface, Index cell, unsigned outlets, bool forced,
                          const Vector2& acceleration)
      : grid_(surface.grid),
        shape_(grid_.shapes[cell]),
        per_area_(1 / shape_.area),
        cell_(cell),
        forced_(forced),
        acceleration_(forced ? acceleration : Vector2{}) {
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      outlets_[side] = static_cast<double>(outlets >> side & 1U) * shape_.normals[side];
      const Index other = grid_.neighbours[cell].beyond[side];
      beyond_[side] = other >= 0 ? surface.depths[other] : 0;
    }
  }

  THALWEG_INLINE Rates<sides> rates(const Conserved& water) const {
    const double depth = water.volume * per_area_;
    Rates<sides> rates = drainage(water.velocity(), depth);
    const double damping = resistance(depth) * size_of(rates.velocity);
    rates.stiffness = depth > dry_depth<double>() ? rates.outflow + 2 * damping : HUGE_VAL;
    rates.change = (-rates.outflow) * water +
                   Conserved{0, water.volume * acceleration_ - damping * water.momentum};
    scale_outflows(rates, water.volume);
    return rates;
  }

  THALWEG_INLINE Rates<sides> implicit_step(Conserved& water, const Conserved& whole,
                                            double time) const {
    double volume = water.volume > 0.1 * whole.volume ? water.volume : whole.volume;
    Rates<sides> rates{};
    // Sides stay as open as they are now. A film that closed them by draining would never leave.
    const double depth = volume / shape_.area;
    for (int round = 0; round < (depth > dry_depth<double>() ? 2 : 0); ++round) {
      const double stay = time * volume / max(whole.volume, tiny<double>());
      const Vector2 free = whole.velocity() + stay * acceleration_;
      rates = drainage(
          friction_factor(resistance(volume / shape_.area), size_of(free), stay) * free, depth);
      volume = whole.volume / (1 + time * rates.outflow);
    }
    volume = whole.volume / (1 + time * rates.outflow);
    scale_outflows(rates, volume);
    water = {volume, volume * rates.velocity};
    return rates;
  }

private:
  THALWEG_INLINE double resistance(double depth) const {
    return forced_ ? grid_.resistance(cell_, depth) : 0;
  }

  /// The outflows of a cubic metre.
  THALWEG_INLINE Rates<sides> drainage(const Vector2& velocity, double depth) const {
    Rates<sides> rates{};
    rates.velocity = velocity;
    const double per_depth = 1 / max(depth, tiny<double>());
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      rates.outflows[side] = positive_part(dot(velocity, outlets_[side])) * per_depth *
                             bearing_depth(depth, beyond_[side], shape_.steps[side]);
      rates.outflow += rates.outflows[side];
    }
    return rates;
  }

  static THALWEG_INLINE void scale_outflows(Rates<sides>& rates, double volume) {
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      rates.outflows[side] *= volume;
    }
    rates.outflow *= volume;
  }

  const Grid& grid_;
  const Shape& shape_;
  double per_area_;
  Index cell_;
  bool forced_;
  Vector2 acceleration_;
  Array<Vector2, sides> outlets_{};  ///< Shape::normals, but zero where no water may leave.
  Array<double, sides> beyond_{};    ///< The neighbours' depths at the start of the step, m.
};

struct March {
  static constexpr const char* label = "thalweg::mast::march";
  Grid grid;
  Flow flow;
  Sources<double> sources;
  Buffer<std::uint8_t> due;  ///< The correction has something to do in this cell.
  bool predicting;

  THALWEG_INLINE void operator()(Index cell) const {
    if (predicting || due[cell] != 0) {
      advance(cell);
    }
  }

  THALWEG_FLATTENED void advance(Index cell) const {
    const Neighbours<sides>& neighbours = grid.neighbours[cell];
    const unsigned feeders = predicting ? flow.earlier[cell] : flow.later[cell];
    unsigned outlets = predicting ? flow.later[cell] : flow.earlier[cell];
    Parabola inflow;
    Conserved steady{
        predicting ? sources.gain<double>(cell) * grid.shapes[cell].area / flow.step : 0, {}};
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      if ((feeders >> side & 1U) != 0) {
        flow.hydrographs[neighbours.beyond[side]].feed(neighbours.facing[side], inflow);
      } else if (predicting && neighbours.open(side)) {
        // Nothing crosses a boundary in the correction, Eq. 100.
        const Conserved entering = flow.port_inflows[neighbours.port_face(side)];
        steady = steady + (entering.volume > 0 ? entering : Conserved{});
        outlets |= entering.volume < 0 ? 1U << side : 0;
      }
    }
    inflow.add(steady, steady, steady);

    MarchState& state = flow.march_states[cell];
    due[cell] = 0;
    if (state.water.volume + inflow.middle.volume == 0) {
      return;
    }
    const Triangle triangle(flow.surface, cell, outlets, predicting, state.acceleration);
    Conserved mean{};
    Hydrograph<sides> hydrograph =
        CellProblem<Triangle>(triangle, inflow, flow.step).solve(state.water, mean);
    state.water.volume = flow.cell_states.not_overdrawn(cell, state.water.volume);
    state.mean = predicting ? mean : state.mean;
    THALWEG_UNROLL
    for (int side = 0; side < sides; ++side) {
      const bool uphill = (flow.earlier[cell] >> side & 1U) != 0;
      if (predicting && uphill && dot(state.water.momentum, grid.shapes[cell].normals[side]) > 0) {
        due[cell] = 1;
      } else if (!predicting && hydrograph.mean[side] > 0) {
        store_relaxed(due[neighbours.beyond[side]], std::uint8_t{1});
      }
      hydrograph.mean[side] += flow.hydrographs[cell].mean[side];
    }
    flow.hydrographs[cell] = hydrograph;
  }
};

}  // namespace thalweg::kernels::mast
