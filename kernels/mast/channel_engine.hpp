// `method: mast` in a channel.
#pragma once

#include "channel/engine.hpp"
#include "mast/channel_correction.hpp"

namespace thalweg::kernels::mast {

class ChannelMast final : public ChannelEngine {
public:
  ChannelMast(const Model& model, MeshPlacement&& placement, const Plans& plans,
              const SectionTables& tables, const ChannelStart& start, const Host& host)
      : ChannelEngine(model, std::move(placement), plans, tables, host),
        machinery_(memory_, model, open_.count()),
        later_{now_.sections, per_cell<Wetted>("mast::water"), per_face<double>("mast::discharges")},
        courses_(per_face<Course>("mast::courses")),
        emissions_(per_face<Emission<1>>("mast::emissions")),
        corrected_(per_face<double>("mast::corrected")) {
    fill_channel(plans, tables, start);
    std::vector<Links<2>> links;
    for (Index cell = 0; cell < cells(); ++cell) {
      links.push_back({{{cell - 1, cell + 1}}, {{1, 0}}});
    }
    // Where there is no open face its number is `none`, which this leaves as it is.
    const auto beyond = [](Index face) { return face == none ? none : none - 1 - face; };
    links.front().beyond[0] = beyond(pushes_.ends.numbers[0]);
    links.back().beyond[1] = beyond(pushes_.ends.numbers[1]);
    machinery_.fill(links);
  }

  std::vector<Statistic> statistics() override { return machinery_.statistics(progress()); }

private:
  void step() override {
    // The solver waits for the device in any case, so the host may as well know the clock.
    const Clock now = download_first(stepper_.clock());
    if (now.step == 0) {
      return;
    }
    sources_.begin_step();
    const double courant = machinery_.begin(now);
    const Prediction prediction{now_,     pushes_, courses_, machinery_.order(),
                                now.step, KNOB(6) / std::max(courant, 1.0)};
    machinery_.timed(Stopwatch::potential, [&] {
      for_each_cheap(2, GiveDischarges{prediction});
      for_each_cheap(cells() + 1, AimFaces{prediction});
      for_each_cheap(cells() + 1,
                     ChooseWays{prediction, static_cast<Index>(std::min(courant + 2, 100.0))});
      for_each_cheap(cells(), OrderCells{prediction});
      machinery_.level();
    });
    machinery_.timed(Stopwatch::march, [&] {
      machinery_.waves().sweep(1, device_form ? 256 : 16,
                               MarchChannel{prediction, volumes_, emissions_});
    });
    machinery_.timed(Stopwatch::correction, [&] {
      correct({prediction, later_, machinery_.exchanges(), volumes_, flow_,
               model_.scheme.implicit_weight.value_or(default_weight)});
    });
  }

  void correct(ChannelCorrection parts) {
    for_each_cheap(cells(), EndChannelMarch{parts});
    for_each_cheap(cells() + 1, TakeMarchedDischarges{parts});
    for_each_cheap(cells(), JoinCells{later_, pushes_.joints});
    for_each_cheap(cells(), PoseChannelCorrection{parts});
    parts.exchanges = machinery_.correct();
    for_each_cheap(cells(), MoveChannelWater{parts});
    for_each_cheap(cells(), JoinCells{later_, pushes_.joints});
    for_each_cheap(cells() + 1, CorrectDischarges{parts, corrected_});
    std::swap(now_.water, later_.water);
    std::swap(now_.discharges, corrected_);
    end_step();
  }

  void archive(const Archive& state) override {
    ChannelEngine::archive(state);
    machinery_.archive(state);
  }

  Machinery<2> machinery_;
  ChannelFlow later_;
  Buffer<Course> courses_;
  Buffer<Emission<1>> emissions_;
  Buffer<double> corrected_;
};

}  // namespace thalweg::kernels::mast
