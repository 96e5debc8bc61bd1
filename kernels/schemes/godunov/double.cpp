#include "schemes/godunov/domain.hpp"

namespace thalweg::kernels {

template std::unique_ptr<Engine> make_mesh_engine<double>(const Model&, std::vector<Index>, bool,
                                                          const Host&);

}  // namespace thalweg::kernels
