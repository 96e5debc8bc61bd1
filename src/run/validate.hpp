// A model may come from a program rather than a case file, so nothing about it is taken on trust.
// All of these throw InputError.
#pragma once

#include <span>

#include "module/backend.hpp"
#include "thalweg/solver.hpp"

namespace thalweg {

/// One process's part of a model, which may have no side of a boundary and no cell of an inflow.
void validate_part(const Model& model);

void validate(const Model& model);

/// One finite value for each cell, or one for all, or none.
void validate_field(const PerCell& values, const Model& model, const char* name,
                    double least = -HUGE_VAL);

/// Returns the ends of its links.
SolverPlan::Links validate_system(std::span<const Model> domains, const std::vector<Link>& links);

}  // namespace thalweg
