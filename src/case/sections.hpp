// The readers of a case file's sections.
#pragma once

#include "case/entry.hpp"
#include "case/field.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

/// `mesh`, `crs` and `bed`. The model has its physics already.
void read_terrain(const Entry& root, Model& model);

InitialState read_initial_state(const Entry& entry, const Model& model);
Friction read_friction(const Entry& entry, const Places& cells, double gravity);
std::vector<Scalar> read_scalars(const Entry& entry, const Places& cells);

/// The model has its mesh, friction and scalars already.
std::vector<Boundary> read_boundaries(const Entry& entry, const Model& model, double end_time);

std::vector<Inflow> read_inflows(const Entry& entry, const Model& model, double end_time);

Rain read_rain(const Entry& entry, const Places& cells, double end_time);
Infiltration read_infiltration(const Entry& entry, const Places& cells);

/// The model has its bed and friction already.
std::optional<Sediment> read_sediment(const Entry& entry, const Model& model);

Physics read_physics(const Entry& entry);

/// `scheme` and `time.step`.
Scheme read_scheme(const Entry& root, double end_time, const Model& model);

/// Fills in the gauges, the lines, the arrival depth, the variables and the intervals.
void read_output(const Entry& entry, Simulation& simulation);

Simulation read_case(const Entry& root);

}  // namespace thalweg
