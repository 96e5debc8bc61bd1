// Steady flow along a channel, from the scheme's own face forces, so it stays steady. Host code.
#pragma once

#include "schemes/channel/start.hpp"

namespace thalweg::kernels {

/// The series of `held` are constant, and `gains` are the cells' own inflows, m3/s. If the water
/// does not all run one way to an outlet, the result is only a level pool.
ChannelStart solve_backwater(const Model& held, const SectionTables& tables, const Host& host,
                             const std::vector<double>& gains);

}  // namespace thalweg::kernels
