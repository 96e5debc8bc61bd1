// Cross sections on the device: tables against depth, exact for the area and for its inverse.
#pragma once

#include "physics/friction.hpp"
#include "physics/water.hpp"
#include "portable/memory.hpp"
#include "thalweg/model.hpp"

namespace thalweg::kernels {

/// A section from some depth upwards. Width, perimeter and the coefficients are linear in depth.
struct Layer {
  double area;      ///< m2
  double moment;    ///< Of the area about the surface, m3.
  double width;     ///< m
  double widening;  ///< Per metre of depth, as are the other rates.
  /// The wetted perimeter, m, weighted so that one friction law for the whole area gives the sum of
  /// the subsections' conveyances.
  double perimeter;
  double perimeter_rate;
  double alpha;  ///< Coriolis' coefficient of energy.
  double alpha_rate;
  double beta;  ///< Boussinesq's coefficient of momentum.
  double beta_rate;

  THALWEG_INLINE Layer raised(double rise) const {
    Layer above = *this;
    above.moment += rise * (area + rise * (width / 2 + rise * widening / 6));
    above.area += rise * (width + rise * widening / 2);
    above.width += rise * widening;
    above.perimeter += rise * perimeter_rate;
    above.alpha += rise * alpha_rate;
    above.beta += rise * beta_rate;
    return above;
  }
};

/// The two sections of a reach have their layers at the same depths, so any blend of them is exact.
struct LayerPair {
  double depth;
  Layer upstream;
  Layer downstream;

  THALWEG_INLINE Layer blend(double share) const {
    const auto mix = [share](double a, double b) { return a + share * (b - a); };
    const Layer& a = upstream;
    const Layer& b = downstream;
    return {mix(a.area, b.area),           mix(a.moment, b.moment),
            mix(a.width, b.width),         mix(a.widening, b.widening),
            mix(a.perimeter, b.perimeter), mix(a.perimeter_rate, b.perimeter_rate),
            mix(a.alpha, b.alpha),         mix(a.alpha_rate, b.alpha_rate),
            mix(a.beta, b.beta),           mix(a.beta_rate, b.beta_rate)};
  }
};

/// A cell's middle, or a face.
struct Station {
  Index begin;  ///< Of its reach's layers.
  Index end;
  double share;      ///< Of the downstream section.
  double bed;        ///< m
  double roughness;  ///< See roughness_of().
  double length;     ///< Of a cell, m.
  bool prismatic;    ///< For a face: the cells on its two sides have one shape.
};

/// A section with water in it.
struct Wetted {
  double depth;
  double area;
  double moment;
  double width;
  double alpha;
  double beta;
  double resistance;  ///< 1/m, in du/dt = -resistance |u| u.

  THALWEG_INLINE double mean_depth() const { return area / max(width, tiny<double>()); }
};

struct Sections {
  Buffer<LayerPair> layers;
  Buffer<Station> cells;
  Buffer<Station> faces;
  double gravity;
  bool manning;

  THALWEG_INLINE Wetted at_depth(const Station& station, double depth) const {
    const LayerPair& pair =
        last_layer(station, [&](const LayerPair& one) { return one.depth <= depth; });
    return wetted(station, pair.blend(station.share).raised(depth - pair.depth), depth);
  }

  THALWEG_INLINE Wetted at_area(const Station& station, double area) const {
    const LayerPair& pair = last_layer(
        station, [&](const LayerPair& one) { return one.blend(station.share).area <= area; });
    const Layer layer = pair.blend(station.share);
    const double rest = area - layer.area;
    const double top = layer.widening == 0
                           ? layer.width
                           : sqrt(positive_part(square(layer.width) + 2 * layer.widening * rest));
    const double rise = 2 * rest / max(layer.width + top, tiny<double>());
    Wetted water = wetted(station, layer.raised(rise), pair.depth + rise);
    water.area = area;
    return water;
  }

  /// A depth at which `discharge` is critical: alpha Q^2 width = g area^3.
  THALWEG_INLINE Wetted critical(const Station& station, double discharge) const {
    const double load = square(discharge) / gravity;
    if (load < tiny<double>()) {
      return at_depth(station, 0);
    }
    const auto excess = [&](const Layer& top) {
      return top.area * square(top.area) / max(load * top.alpha * top.width, tiny<double>());
    };
    const LayerPair& pair = last_layer(
        station, [&](const LayerPair& one) { return excess(one.blend(station.share)) < 1; });
    double high = &pair == &layers[station.end - 1] ? HUGE_VAL : (&pair + 1)->depth - pair.depth;
    // Newton's method on the cube root of the excess, which for a rectangle is linear.
    const Layer layer = pair.blend(station.share);
    double low = 0;
    double rise = min(high / 2, 1.0);
    for (int step = 0; step < 60; ++step) {
      const Layer top = layer.raised(rise);
      const double shortfall = inverse_cube_root(max(excess(top), tiny<double>()));
      (shortfall > 1 ? low : high) = rise;
      const double growth =
          top.width / top.area - (top.widening / top.width + top.alpha_rate / top.alpha) / 3;
      const double change = (shortfall - 1) / growth;
      const bool bracketed = growth > 0 && rise + change >= low && rise + change <= high;
      rise = bracketed ? rise + change : (high < HUGE_VAL ? (low + high) / 2 : 2 * rise);
      if (bracketed &&
          ((layer.widening == 0 && layer.alpha_rate == 0) || abs(shortfall - 1) < 1e-5)) {
        break;
      }
    }
    return wetted(station, layer.raised(rise), pair.depth + rise);
  }

private:
  template <class Below>
  THALWEG_INLINE const LayerPair& last_layer(const Station& station, const Below& below) const {
    Index first = station.begin;
    for (Index count = station.end - first; count > 1; count -= count / 2) {
      first += below(layers[first + count / 2]) ? count / 2 : 0;
    }
    return layers[first];
  }

  THALWEG_INLINE Wetted wetted(const Station& station, const Layer& top, double depth) const {
    const double resistance =
        station.roughness == 0
            ? 0
            : resistance_of(manning, station.roughness,
                            max(top.area / max(top.perimeter, tiny<double>()), 1e-9));
    return {depth, top.area, top.moment, top.width, top.alpha, top.beta, resistance};
  }
};

}  // namespace thalweg::kernels
