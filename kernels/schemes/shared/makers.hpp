// The engines that a module holds. Each precision of each is compiled on its own.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "storage/host.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

template <class Real>
std::unique_ptr<Engine> make_mesh_engine(const Model& model, std::vector<Index> order,
                                         bool local_steps, const Host& host);

template <class Real>
std::unique_ptr<Engine> make_raster_engine(const Model& model, const Host& host);

std::unique_ptr<Engine> make_catella_engine(const Model& model, const Host& host);

std::unique_ptr<Engine> make_channel_mast_engine(const Model& model, const Host& host);

std::unique_ptr<Engine> make_mast_engine(const Model& model, std::vector<Index> order,
                                         const Host& host);

std::unique_ptr<Engine> make_upwind_engine(const Model& model, std::vector<Index> order,
                                           const Host& host);

}  // namespace thalweg::kernels
