#include "schemes/godunov/domain.hpp"

namespace thalweg::kernels {

template DomainPointer make_mesh_domain<float>(const Model&, std::vector<Index>, bool, const Host&);

}  // namespace thalweg::kernels
