#pragma once

#include <optional>
#include <string>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// Values per cell. An empty vector stands for zero, or for `level`, for none given.
struct InitialState {
  std::vector<double> depth;       ///< Volume over area, m.
  std::vector<double> level;       ///< m; takes the place of the depth wherever it is not NaN.
  std::vector<double> velocity_x;  ///< m/s
  std::vector<double> velocity_y;  ///< m/s
};

enum class FrictionLaw { frictionless, manning };

struct Friction {
  FrictionLaw law = FrictionLaw::frictionless;
  std::vector<double> coefficient;  ///< Per cell: Manning's n in s/m^(1/3).
};

enum class BoundaryType { wall, free };

struct Boundary {
  BoundaryType type = BoundaryType::wall;
  std::vector<Side> sides;
};

struct Physics {
  double gravity = 9.81;  ///< m/s2
};

enum class Precision { double_precision, single_precision };

struct Scheme {
  Precision precision = Precision::double_precision;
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
  Physics physics;
  Scheme scheme;
  std::vector<Gauge> gauges;
  double arrival_depth = 0.05;  ///< The flood has reached a cell once it is deeper than this, m.
};

}  // namespace thalweg
