#pragma once

#include "storage/part.hpp"
#include "thalweg/engine.hpp"

namespace thalweg {

/// m2. On a raster it is the count of the cells times the area of one.
double inflow_area(const Model& model, const Inflow& inflow);

/// make_engine() for one process's part of a model. All of them must call it together. `order`
/// lists a mesh's cells along the whole mesh's curve.
std::unique_ptr<Engine> make_part_engine(const Model& model, const DeviceRequest& request,
                                         std::vector<Index> order, bool local_steps, Part part);

}  // namespace thalweg
