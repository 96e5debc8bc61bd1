// The domains that a module holds. Each precision of each is compiled on its own.
#pragma once

#include <vector>

#include "core/domain.hpp"
#include "storage/host.hpp"

namespace thalweg::kernels {

template <class Real>
DomainPointer make_mesh_domain(const Model& model, std::vector<Index> order, bool local_steps,
                               const Host& host);

template <class Real>
DomainPointer make_raster_domain(const Model& model, const Host& host);

DomainPointer make_catella_domain(const Model& model, const Host& host);

DomainPointer make_channel_mast_domain(const Model& model, const Host& host);

DomainPointer make_mast_domain(const Model& model, std::vector<Index> order, const Host& host);

DomainPointer make_upwind_domain(const Model& model, std::vector<Index> order, const Host& host);

}  // namespace thalweg::kernels
