#pragma once

#include <optional>
#include <string>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// Linear between its knots, whose arguments rise, and constant beyond them.
struct Series {
  struct Knot {
    double argument = 0;  ///< Usually the time, s.
    double value = 0;
  };
  std::vector<Knot> knots;

  static Series constant(double value) { return {{{0, value}}}; }
  bool empty() const { return knots.empty(); }
};

/// Values per cell. An empty vector stands for zero, or for `level`, for none given.
struct InitialState {
  std::vector<double> depth;       ///< Volume over area, m.
  std::vector<double> level;       ///< m; takes the place of the depth wherever it is not NaN.
  std::vector<double> velocity_x;  ///< m/s
  std::vector<double> velocity_y;  ///< m/s
};

enum class FrictionLaw {
  frictionless,
  manning,  ///< The coefficient is n, s/m^(1/3).
  drag,     ///< The coefficient is the bed stress over density and squared speed.
  haaland,  ///< The coefficient is the roughness height, m.
};

struct Friction {
  FrictionLaw law = FrictionLaw::frictionless;
  std::vector<double> coefficient;  ///< Per cell.
};

enum class BoundaryType {
  wall,
  free,
  discharge,  ///< `value` is the total inflow, m3/s.
  level,      ///< `value` is the level, m.
  wave,       ///< `value` is the level of the incident wave, m.
  normal,     ///< Uniform flow on `slope`.
  rating,     ///< `value` is the total outflow, m3/s, against level, m.
};

struct Boundary {
  BoundaryType type = BoundaryType::wall;
  std::vector<Side> sides;
  Series value{};
  Series depth{};  ///< Of a supercritical inflow, m.
  double slope = 0;
  /// Of the water that enters, scalar by scalar. One that is missing or empty is 0.
  std::vector<Series> concentrations{};
};

/// Something that the water carries, per unit volume.
struct Scalar {
  std::string name;
  std::vector<double> initial{};  ///< Per cell; empty for 0.
  std::vector<double> source{};   ///< Per cell, concentration per second; empty for 0.
  double decay = 0;               ///< 1/s
  double dispersion_xx = 0;       ///< m2/s
  double dispersion_xy = 0;
  double dispersion_yy = 0;

  bool disperses() const { return dispersion_xx > 0 || dispersion_yy > 0; }
  bool reacts() const { return decay > 0 || !source.empty(); }
};

struct Physics {
  double gravity = 9.81;      ///< m/s2
  double coriolis = 0;        ///< 1/s
  Point wind_stress;          ///< Over the density of water, m2/s2.
  double eddy_viscosity = 0;  ///< m2/s

  bool windy() const { return dot(wind_stress, wind_stress) > 0; }
};

enum class Precision { double_precision, single_precision };
enum class Flux { hllc, roe };
enum class Limiter { barth, lcd, wbap };
enum class Stepping { hancock, rk4 };

struct Scheme {
  Precision precision = Precision::double_precision;
  Flux flux = Flux::hllc;
  int order = 2;
  Limiter limiter = Limiter::barth;
  bool slopes_from_vertices = false;
  bool limit_at_vertices = false;
  bool fluxes_at_end_points = false;
  Stepping stepping = Stepping::hancock;
  double courant = 0.9;              ///< Share of the largest stable step.
  std::optional<double> fixed_step;  ///< s
  double shortest_step = 1e-9;       ///< s; a run whose stable step is shorter has collapsed.
};

struct Gauge {
  std::string name;
  Point position;  ///< About the mesh's origin.
  Index cell = none;
  double bed = 0;  ///< Elevation at the gauge itself, m.
};

/// All that an engine needs, as plain host data in SI units.
struct Model {
  Mesh mesh;
  InitialState initial;
  Friction friction;
  std::vector<Boundary> boundaries;  ///< Outer sides that none of these lists are walls.
  std::vector<Scalar> scalars;
  Physics physics;
  Scheme scheme;
  std::vector<Gauge> gauges;
  double arrival_depth = 0.05;  ///< The flood has reached a cell once it is deeper than this, m.
};

}  // namespace thalweg
