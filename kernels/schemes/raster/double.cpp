#include "schemes/raster/domain.hpp"

namespace thalweg::kernels {

template std::unique_ptr<Engine> make_raster_engine<double>(const Model&, const Host&);

}  // namespace thalweg::kernels
