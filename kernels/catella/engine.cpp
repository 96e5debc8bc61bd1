// `method: catella`.
#include "channel/engine.hpp"

#include "catella/stages.hpp"

namespace thalweg::kernels {
namespace catella {

class RiverEngine final : public ChannelEngine {
public:
  RiverEngine(const Model& model, MeshPlacement&& placement, const Plans& plans,
              const SectionTables& tables, const ChannelStart& start, const Host& host)
      : ChannelEngine(model, std::move(placement), plans, tables, host),
        predicted_{now_.sections, per_cell<Wetted>("catella::water"),
                   per_face<double>("catella::discharges")},
        predicted_volumes_(per_cell<double>("catella::volumes")),
        advances_(per_face<Advance>("catella::advances")),
        fluxes_(per_face<double>("catella::fluxes")) {
    fill_channel(plans, tables, start);
  }

private:
  void step() override {
    sources_.begin_step();
    for_each_cheap(cells() + 1, AccelerateFaces{now_, pushes_, advances_});
    for_each_cheap(cells(), FillCells{predicted_, volumes_, predicted_volumes_, advances_, pushes_,
                                      flow_, fluxes_, false});
    for_each_cheap(cells(), JoinCells{predicted_, pushes_.joints});
    for_each_cheap(cells() + 1, AccelerateFaces{predicted_, pushes_, advances_});
    for_each_cheap(cells(), FillCells{now_, predicted_volumes_, volumes_, advances_, pushes_, flow_,
                                      fluxes_, true});
    end_step();
  }

  ChannelFlow predicted_;
  Buffer<double> predicted_volumes_;
  Buffer<Advance> advances_;
  Buffer<double> fluxes_;
};

}  // namespace catella

std::unique_ptr<Engine> make_catella_engine(const Model& model, const Host& host) {
  return make_channel_engine<catella::RiverEngine>(model, host);
}

}  // namespace thalweg::kernels
