#pragma once

#include <vector>

#include "case/field.hpp"

namespace thalweg {

/// The bed on which a steady flow along x has a chosen depth, by the method of MacDonald, Baines,
/// Nichols and Samuels (1997). It is 0 at the east end of `all`, of which `nodes` are some.
std::vector<double> macdonald_bed(const Entry& entry, const Places& nodes, const Places& all,
                                  double gravity);

}  // namespace thalweg
