// Sets up a domain's ports, and evaluates their laws. It shows none of those laws, so a new one
// does not rebuild the Godunov kernels.
#pragma once

#include "core/ports.hpp"
#include "storage/part.hpp"

namespace thalweg::kernels {

/// A port for each boundary that is no wall, in the model's order. Adds their series to `series`.
PortPlan plan_ports(const Model& model, const Placement& placement, const Part& part,
                    SeriesCollection& series);

/// Whether the boundary is free, and no water stood beyond this side of it at the start.
bool opens_on_dry_land(const Model& model, const Boundary& boundary, Index cell,
                       const SideShape& shape);

/// From the water at the ports to their conditions.
void find_conditions(const Ports& ports, const Stage& stage);

/// From the water at the ports to their conditions and their outflows.
void find_outflows(const Ports& ports, const Stage& stage);

}  // namespace thalweg::kernels
