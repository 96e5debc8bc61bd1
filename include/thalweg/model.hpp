#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "thalweg/channel.hpp"
#include "thalweg/mesh.hpp"
#include "thalweg/raster.hpp"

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

  /// It must have a knot. At a jump this is the value after it.
  double at(double argument) const {
    const auto after = std::partition_point(knots.begin(), knots.end(),
                                            [&](Knot knot) { return knot.argument <= argument; });
    if (after == knots.begin() || after == knots.end()) {
      return after == knots.begin() ? after->value : knots.back().value;
    }
    const Knot before = after[-1];
    return before.value + (after->value - before.value) *
                              ((argument - before.argument) / (after->argument - before.argument));
  }
};

/// A value for each cell, or one for all, or none for zero.
using PerCell = std::vector<double>;

inline double value_in(const PerCell& values, Index cell) {
  return values.empty() ? 0 : values[values.size() == 1 ? 0 : cell];
}

struct InitialState {
  PerCell depth;        ///< Volume over area, m.
  PerCell level;        ///< m; takes the place of the depth wherever it is given and not NaN.
  PerCell velocity_x;   ///< m/s
  PerCell velocity_y;   ///< m/s
  PerCell discharge{};  ///< In a channel, in the place of the velocity, m3/s.
  /// In a channel, in the place of all these: the flow that the boundaries and inflows would settle
  /// to, if they stayed as they are at the start.
  bool steady = false;

  double level_in(Index cell) const { return level.empty() ? std::nan("") : value_in(level, cell); }
};

enum class FrictionLaw {
  frictionless,
  manning,  ///< The coefficient is n, s/m^(1/3).
  drag,     ///< The coefficient is the bed stress over density and squared speed.
  haaland,  ///< The coefficient is the roughness height, m.
};

struct Friction {
  FrictionLaw law = FrictionLaw::frictionless;
  PerCell coefficient;
};

enum class BoundaryType {
  wall,
  free,
  discharge,  ///< `value` is the total inflow, m3/s.
  level,      ///< `value` is the level, m.
  wave,       ///< `value` is the level of the incident wave, m.
  normal,     ///< Uniform flow on `slope`.
  rating,     ///< `value` is the total outflow, m3/s, against level, m.
  port,       ///< One end of a Link; see solver.hpp.
};

struct Boundary {
  BoundaryType type = BoundaryType::wall;
  std::vector<Side> sides;
  Series value{};
  Series depth{};  ///< Of a supercritical inflow, m.
  double slope = 0;
  /// Of the water that enters, scalar by scalar. One that is missing or empty is 0.
  std::vector<Series> concentrations{};
  /// The volume of grains that a discharge brings, m3/s. If empty, as much as the flow can carry.
  Series sediment{};
  std::string name{};  ///< For a Solver to find it by. No two things of a system may share one.
};

struct Rain {
  std::vector<Series> series;         ///< m/s
  std::vector<Index> series_of_cell;  ///< `none` where no rain falls. Empty: the first, everywhere.
  std::vector<std::string> names{};   ///< Of the first few series; as for a Boundary.
};

/// Water that wells up evenly over some cells, at rest.
struct Inflow {
  std::vector<Index> cells;
  Series discharge;                      ///< m3/s in all.
  std::vector<Series> concentrations{};  ///< As for a Boundary.
  std::string name{};
};

/// By Green and Ampt; without a moisture deficit, at the constant rate of the conductivity.
struct Infiltration {
  PerCell conductivity;      ///< m/s
  PerCell suction;           ///< At the wetting front, m.
  PerCell moisture_deficit;  ///< Share of the soil's volume.

  bool present() const { return !conductivity.empty(); }
};

/// The sides along a line, whose discharges are summed.
struct Transect {
  struct Crossing {
    Side side;
    int sign = 1;  ///< Of water that leaves the side's cell.
  };
  std::string name;
  std::vector<Crossing> crossings;
};

/// Something that the water carries, per unit volume.
struct Scalar {
  std::string name;
  PerCell initial{};
  PerCell source{};          ///< Concentration per second.
  double decay = 0;          ///< 1/s
  double dispersion_xx = 0;  ///< m2/s
  double dispersion_xy = 0;
  double dispersion_yy = 0;

  bool disperses() const { return dispersion_xx > 0 || dispersion_yy > 0; }
  bool reacts() const { return decay > 0 || !source.empty(); }
};

enum class BedLoadLaw { grass, meyer_peter_mueller };

struct BedLoad {
  BedLoadLaw law = BedLoadLaw::grass;
  double coefficient = 0;  ///< Grass's, s2/m.
  double diameter = 0;     ///< Of the grains, m. This and the rest are Meyer-Peter and Mueller's.
  double relative_density = 2.65;
  double critical_shields = 0.047;
};

/// A bed that the flow can move.
struct Sediment {
  BedLoad load;
  double porosity = 0.4;
  PerCell thickness{};  ///< Above a floor that does not erode, m. If empty, there is no floor.
};

struct Physics {
  double gravity = 9.81;      ///< m/s2
  double coriolis = 0;        ///< 1/s
  Point wind_stress;          ///< Over the density of water, m2/s2.
  double eddy_viscosity = 0;  ///< m2/s

  bool windy() const { return dot(wind_stress, wind_stress) > 0; }
};

enum class Method { godunov, mast, catella, roe_upwind };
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
  double courant = 0.9;              ///< Share of the largest stable step; for mast, any number.
  std::optional<double> fixed_step;  ///< s
  double shortest_step = 1e-9;       ///< s; a run whose stable step is shorter has collapsed.
  Method method = Method::godunov;
  /// For catella: alpha and beta come from a logarithmic profile, and not from the subsections.
  bool logarithmic_profile = false;
  bool pointwise_friction = false;  ///< For roe_upwind, in the place of upwinding it.
  bool redistribute = true;  ///< For roe_upwind: at fronts, in the place of shortening the step.
  double solver_tolerance = 1e-4;  ///< For mast: the relative residual of the diffusive correction.
  int solver_iterations = 2000;    ///< For mast: the most that one solve may take.
  /// For godunov on a mesh: each cell takes a step of its own length. If it is not given, they do
  /// where the cells differ enough in size.
  std::optional<bool> local_steps{};
  bool printed_assignment = false;  ///< For catella: the paper's scheme, with none of the cures.
  /// For mast: of the level's gradient at the end of the step. If not given, the method's own.
  std::optional<double> implicit_weight{};
  bool solute_waves = false;  ///< For roe_upwind: solute goes with Roe's waves, as in the paper.
  /// For godunov's scalars: barth or lcd. If not given, the flow's, or barth in the place of wbap.
  std::optional<Limiter> scalar_limiter{};
  bool scalar_slopes_from_vertices = false;
  std::optional<bool> scalar_limit_at_vertices{};  ///< If not given, as for the flow.
};

struct Gauge {
  std::string name;
  Point position;  ///< About the model's origin.
  Index cell = none;
  double bed = 0;  ///< Elevation at the gauge itself, m.
  /// In a channel: the gauge also reads this share of the cell beside, while both are wet.
  Index beside = none;
  double share = 0;
  /// On a mesh: a cell that lies wholly above the gauge, whose water would run down over it. It is
  /// the gauge's own if there is no such cell, but water is fed in at the top of the slope.
  Index uphill = none;
};

/// All that an engine needs, as plain host data in SI units.
struct Model {
  Mesh mesh;
  std::optional<Raster> raster;  ///< Takes the place of the mesh.
  std::string crs;               ///< As WKT; empty if it is not known.
  InitialState initial;
  Friction friction;
  std::vector<Boundary> boundaries;  ///< Outer sides that none of these lists are walls.
  Rain rain;
  std::vector<Inflow> inflows;
  Infiltration infiltration;
  std::vector<Scalar> scalars;
  Physics physics;
  Scheme scheme;
  std::vector<Gauge> gauges;
  std::vector<Transect> transects;
  double arrival_depth = 0.05;  ///< The flood has reached a cell once it is deeper than this, m.

  std::optional<Channel> channel{};  ///< Makes the model one-dimensional; the mesh is its plan.
  std::optional<Sediment> sediment{};

  bool disperses() const {
    return std::any_of(scalars.begin(), scalars.end(),
                       [](const Scalar& scalar) { return scalar.disperses(); });
  }

  Index cell_count() const { return raster ? raster->cell_count() : mesh.cell_count(); }
  Point origin() const { return raster ? raster->origin : mesh.origin; }
  Point centroid(Index cell) const {
    if (channel) {
      return {channel->chainage(cell) - mesh.origin.x, 0};
    }
    return raster ? raster->centre(raster->position(cell)) : mesh.centroid(cell);
  }
  double area(Index cell) const {
    return raster ? raster->cell_size.x * raster->cell_size.y : mesh.area(cell);
  }
  double bed(Index cell) const {
    if (channel) {
      return channel->bed(cell);
    }
    return raster ? raster->bed[cell] : mesh.mean_bed(cell);
  }
};

}  // namespace thalweg
