// The check that a run has neither lost nor made water.
#pragma once

#include "thalweg/engine.hpp"

namespace thalweg {

/// Throws RunError if the volume error is more than round-off can explain.
void require_conserved_volume(const Balance& initial, const Balance& now, const Progress& progress,
                              Precision precision);

}  // namespace thalweg
