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
};

/// Every option of the scheme and of the physics, one at a time and some together.
const std::vector<Variant>& variants();

/// A closed box of 12 m by 10 m with rough ground, pools, dry land and fast water, and two scalars:
/// a uniform one and a random one from 0 to 1. The seed picks triangles, quadrilaterals or both.
Model random_model(unsigned seed);

/// Gives each side of such a box an open boundary; the seed picks their types.
void open_sides(Model& model, unsigned seed);

/// Turns the mesh, the velocities and the wind anticlockwise, by `angle` radians.
void rotate(Model& model, double angle);

/// The greatest absolute difference; infinite if one is NaN and the other is not.
double distance(const std::vector<double>& a, const std::vector<double>& b);

/// The greatest absolute difference from `value`.
double distance(const std::vector<double>& a, double value);

}  // namespace thalweg::testing
