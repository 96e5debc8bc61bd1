#include "schemes/raster/domain.hpp"

namespace thalweg::kernels {

template DomainPointer make_raster_domain<float>(const Model&, const Host&);

}  // namespace thalweg::kernels
