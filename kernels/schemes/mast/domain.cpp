#include "schemes/mast/domain.hpp"

namespace thalweg::kernels {

DomainPointer make_mast_domain(const Model& model, std::vector<Index> order, const Host& host) {
  if (model.channel) {
    return make_channel_mast_domain(model, host);
  }
  MeshPlacement placement(model, std::move(order), 1);
  const Plans plans(model, placement, host);
  return std::make_unique<mast::MastDomain>(model, std::move(placement), plans, host);
}

}  // namespace thalweg::kernels
