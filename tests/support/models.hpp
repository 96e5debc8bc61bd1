// Random models and the scheme's options, for tests of properties.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "thalweg/engine.hpp"

namespace thalweg::testing {

struct Variant {
  std::string name;
  std::function<void(Model&)> apply;
  bool on_rasters = true;
};

/// Every option of the scheme and of the physics, one at a time and some together.
const std::vector<Variant>& variants();

/// A closed box of 12 m by 10 m with rough ground, pools, dry land and fast water, and two scalars:
/// a uniform one and a random one from 0 to 1. The seed picks triangles, quadrilaterals or both.
Model random_model(unsigned seed, Index columns = 16, Index rows = 13);

/// The same on a raster of oblong cells, several tiles wide, with holes and raised blocks.
Model random_raster(unsigned seed, Index columns = 66, Index rows = 34);

/// Turns a raster model a quarter anticlockwise. Returns the old number of each cell.
std::vector<Index> quarter_turn(Model& model);

/// Every field of the model that has a value for each cell.
std::vector<PerCell*> fields_of(Model& model);

/// Gives each side of such a box an open boundary; the seed picks their types.
void open_sides(Model& model, unsigned seed);

/// Turns the mesh, the velocities and the wind anticlockwise, by `angle` radians.
void rotate(Model& model, double angle);

/// The greatest absolute difference; infinite if one is NaN and the other is not.
double distance(const std::vector<double>& a, const std::vector<double>& b);

/// The greatest absolute difference from `value`.
double distance(const std::vector<double>& a, double value);

}  // namespace thalweg::testing
