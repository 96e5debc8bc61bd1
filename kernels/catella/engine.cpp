// `method: catella`.
#include "catella/cells.hpp"
#include "channel/start.hpp"

namespace thalweg::kernels {
namespace catella {

class RiverEngine final : public FlatEngine {
public:
  RiverEngine(const Model& model, MeshPlacement&& placement, const Plans& plans,
              const SectionTables& tables, const ChannelStart& start, const Host& host)
      : FlatEngine(model, std::move(placement), plans, host),
        now_{tables.allocate(memory_, model), per_cell<Stream>("catella::streams")},
        middle_{now_.sections, per_cell<Stream>("catella::middle")},
        faces_(memory_.allocate<FaceResult>("catella::faces", cells() + 1)),
        predictions_(per_cell<Prediction>("catella::predictions")),
        volumes_(per_cell<double>("catella::volumes")) {
    fill_flat(plans);
    tables.fill(now_.sections);
    for (Index number = 0; number < open_.count(); ++number) {
      (plans.open.faces[number].shape.normal.x > 0 ? ends_.downstream : ends_.upstream) = number;
    }
    fill_from_host(now_.streams, [&](Stream* streams) {
      for (Index cell = 0; cell < cells(); ++cell) {
        streams[cell].water.depth = start.depths[cell];
        streams[cell].discharge = start.discharges[cell];
      }
    });
    for_each(cells(), CompleteStreams{now_});
    for_each(cells() + 1, AssignFaces{now_, open_, {}, faces_});
    reduce_to_largest(cells(), SettleStreams{now_, faces_, flow_}, stepper_.limit());
    stepper_.start(plans.series.paces);
  }

private:
  void step() override {
    sources_.begin_step();
    for_each_cheap(open_.count(), DescribeEnds{now_, open_});
    open_.find_demands({1, 0, 0.5});

    for_each_cheap(cells() + 1, AssignFaces{now_, open_, ends_, faces_});
    for_each_cheap(cells(), PredictDischarge{now_, faces_, flow_.peaks.clock, predictions_});
    for_each_cheap(cells(),
                   CorrectArea{now_, faces_, predictions_, flow_, sources_.for_cells(), plan_areas_,
                               open_.tally, ends_, volumes_, middle_.streams});
    for_each_cheap(cells() + 1, AssignFaces{middle_, open_, ends_, faces_});
    reduce_cheap(cells(),
                 CorrectDischarge{now_, middle_.streams, faces_, predictions_, volumes_, flow_},
                 stepper_.limit());
    transects_.tally(flow_);
  }

  void archive(const Archive& state) override {
    FlatEngine::archive(state);
    state.members({"stream/depth", "stream/area", "stream/moment", "stream/width", "stream/alpha",
                   "stream/beta", "stream/resistance", "stream/discharge", "stream/slowness"},
                  now_.streams, [](Stream& stream) {
                    Wetted& water = stream.water;
                    return std::array{&water.depth,      &water.area,       &water.moment,
                                      &water.width,      &water.alpha,      &water.beta,
                                      &water.resistance, &stream.discharge, &stream.slowness};
                  });
  }

  Reaches now_;
  Reaches middle_;
  Buffer<FaceResult> faces_;
  Buffer<Prediction> predictions_;
  Buffer<double> volumes_;
  Ends ends_;
};

}  // namespace catella

std::unique_ptr<Engine> make_catella_engine(const Model& model, const Host& host) {
  return make_channel_engine<catella::RiverEngine>(model, host);
}

}  // namespace thalweg::kernels
