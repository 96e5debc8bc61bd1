// The readers of a case file's sections.
#pragma once

#include "case/entry.hpp"
#include "case/field.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

/// `mesh` and `bed`.
Mesh read_terrain(const Entry& root, double gravity);

InitialState read_initial_state(const Entry& entry, const Mesh& mesh, const Places& cells);
Friction read_friction(const Entry& entry, const Places& cells, double gravity);
std::vector<Scalar> read_scalars(const Entry& entry, const Places& cells);

/// The model has its mesh, friction and scalars already.
std::vector<Boundary> read_boundaries(const Entry& entry, const Model& model, double end_time);

Physics read_physics(const Entry& entry);

/// `scheme` and `time.step`.
Scheme read_scheme(const Entry& root, double end_time);

/// Fills in the gauges, the arrival depth and the intervals.
void read_output(const Entry& entry, Simulation& simulation);

Simulation read_case(const Entry& root);

}  // namespace thalweg
