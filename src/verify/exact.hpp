#pragma once

#include <vector>

#include "verify/trial.hpp"

namespace thalweg {

/// The field `name` at each centroid at the end time, from the case's `expect.exact`.
std::vector<double> exact_values(const Trial& trial, const Entry& name);

}  // namespace thalweg
