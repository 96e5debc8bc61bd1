// Cross sections as tables against depth, exact for the area and for its inverse.
#pragma once

#include "physics/friction.hpp"
#include "physics/water.hpp"
#include "portable/memory.hpp"
#include "thalweg/model.hpp"

namespace thalweg::kernels {

/// A section from some depth upwards. All but the area and its moment are linear in depth.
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
  /// (Q^2 / g)^(1/3) for the greatest discharge that can pass with this depth as its head, m^(5/3).
  double passage;
  double passage_rate;

  THALWEG_INLINE Layer raised(double rise) const {
    Layer above = *this;
    above.moment += rise * (area + rise * (width / 2 + rise * widening / 6));
    above.area += rise * (width + rise * widening / 2);
    above.width += rise * widening;
    above.perimeter += rise * perimeter_rate;
    above.alpha += rise * alpha_rate;
    above.beta += rise * beta_rate;
    above.passage += rise * passage_rate;
    return above;
  }

  /// Times the root of the friction slope over the roughness, it is the discharge.
  THALWEG_INLINE double conveyance(bool manning) const {
    const double radius = max(area / max(perimeter, tiny<double>()), 1e-9);
    return area * (manning ? radius * inverse_cube_root(radius) : sqrt(radius));
  }

  /// The rise, up to `thickness`, at which most water passes under a `head` above this layer's
  /// floor. There the velocity head is half the mean depth.
  THALWEG_INLINE double critical_rise(double head, double thickness) const {
    const double linear = 3 * width - 2 * widening * head;
    const double constant = positive_part(2 * width * head - area);
    const double root = sqrt(positive_part(square(linear) + 10 * widening * constant));
    const double rise = linear > 0 ? 2 * constant / (linear + root)
                                   : (root - linear) / max(5 * widening, tiny<double>());
    return min(rise, min(head, thickness));
  }

  /// Q^2 / g for water of this depth that has `velocity_head`, m5.
  THALWEG_INLINE double load(double velocity_head) const {
    return 2 * square(area) * velocity_head / alpha;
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
            mix(a.beta, b.beta),           mix(a.beta_rate, b.beta_rate),
            mix(a.passage, b.passage),     mix(a.passage_rate, b.passage_rate)};
  }

  /// The blend of something that is not linear in the two sections' numbers.
  template <class Value>
  THALWEG_INLINE double blend(double share, double rise, const Value& value) const {
    const double first = value(upstream.raised(rise));
    return share == 0 ? first : first + share * (value(downstream.raised(rise)) - first);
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
  bool uniform;      ///< For a face: the cells on its two sides have one shape and one slope.
};

/// A section with water in it.
struct Wetted {
  double depth;
  double area;
  double moment;
  double width;
  double alpha;
  double beta;

  THALWEG_INLINE bool dry() const { return depth <= dry_depth<double>(); }
  THALWEG_INLINE double mean_depth() const { return area / max(width, tiny<double>()); }

  /// beta Q^2 / S, m4/s2.
  THALWEG_INLINE double momentum_flux(double discharge) const {
    return beta * square(discharge) / max(area, tiny<double>());
  }

  /// The depth and the velocity head, m.
  THALWEG_INLINE double head(double discharge, double gravity) const {
    return depth + alpha * square(discharge / max(area, tiny<double>())) / (2 * gravity);
  }
};

/// The layers of all reaches, in the memory of whoever reads them.
struct Tables {
  const LayerPair* layers;
  double gravity;
  bool manning;

  THALWEG_INLINE Wetted at_depth(const Station& station, double depth) const {
    const LayerPair& pair = layer_at(station, depth);
    return wetted(pair.blend(station.share).raised(depth - pair.depth), depth);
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
    Wetted water = wetted(layer.raised(rise), pair.depth + rise);
    water.area = area;
    return water;
  }

  /// The friction slope over the square of the discharge, s2/m6. Conveyances are blended, and not
  /// perimeters, so that one which rises with the water in both sections does so between them.
  THALWEG_INLINE double friction(const Station& station, double depth) const {
    if (station.roughness == 0) {
      return 0;
    }
    const LayerPair& pair = layer_at(station, depth);
    const double conveyance = pair.blend(station.share, depth - pair.depth,
                                         [&](const Layer& top) { return top.conveyance(manning); });
    return station.roughness / max(gravity * square(conveyance), 1e-100);
  }

  /// The greatest discharge that can pass with this head above the bed, m3/s.
  THALWEG_INLINE double capacity(const Station& station, double head) const {
    const LayerPair& pair = layer_at(station, head);
    return capacity(station, pair, head - pair.depth);
  }

  /// The least head above the bed with which `discharge` can pass, m.
  THALWEG_APART double critical_head(const Station& station, double discharge) const {
    const LayerPair& top = last_layer(
        station, [&](const LayerPair& one) { return capacity(station, one, 0) <= discharge; });
    // Newton's method on the power 2/3 of the capacity, which is nearly linear within a layer.
    const auto power = [](double flow) { return flow * inverse_cube_root(flow + tiny<double>()); };
    const double run =
        inverse_cube_root(gravity) / max(top.blend(station.share).passage_rate, tiny<double>());
    const double wanted = power(discharge);
    double rise = 0;
    for (int step = 0; step < (station.share == 0 ? 1 : 6); ++step) {
      rise = positive_part(rise + (wanted - power(capacity(station, top, rise))) * run);
    }
    return top.depth + rise;
  }

  /// The water that has that head. A compound section may have other depths at which the Froude
  /// number is 1.
  THALWEG_APART Wetted critical(const Station& station, double discharge) const {
    const double head = critical_head(station, discharge);
    const LayerPair& top = layer_at(station, head);
    double most = 0;
    double depth = 0;
    for (const LayerPair* pair = layers + station.begin; pair <= &top; ++pair) {
      const Layer layer = pair->blend(station.share);
      const double part =
          layer.critical_rise(head - pair->depth, pair < &top ? pair[1].depth - pair->depth : head);
      const double load = layer.raised(part).load(head - pair->depth - part);
      depth = load > most ? pair->depth + part : depth;
      most = max(most, load);
    }
    return at_depth(station, depth);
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

  THALWEG_INLINE const LayerPair& layer_at(const Station& station, double depth) const {
    return last_layer(station, [&](const LayerPair& one) { return one.depth <= depth; });
  }

  THALWEG_INLINE double capacity(const Station& station, const LayerPair& pair, double rise) const {
    return pair.blend(station.share, rise, [&](const Layer& top) {
      return top.passage * sqrt(gravity * positive_part(top.passage));
    });
  }

  static THALWEG_INLINE Wetted wetted(const Layer& top, double depth) {
    return {depth, top.area, top.moment, top.width, top.alpha, top.beta};
  }
};

struct Sections {
  Buffer<LayerPair> layers;
  Buffer<Station> cells;
  Buffer<Station> faces;
  double gravity;
  bool manning;

  THALWEG_INLINE Index count() const { return static_cast<Index>(cells.size()); }
  THALWEG_INLINE Tables tables() const { return {&layers[0], gravity, manning}; }
};

}  // namespace thalweg::kernels
