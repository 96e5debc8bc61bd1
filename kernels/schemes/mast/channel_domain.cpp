// `method: mast` in a channel.
#include "schemes/channel/domain.hpp"
#include "schemes/mast/channel_correction.hpp"

namespace thalweg::kernels {
namespace mast {

class ChannelMastDomain final : public ChannelDomain {
public:
  ChannelMastDomain(const Model& model, MeshPlacement&& placement, const Plans& plans,
                    const SectionTables& tables, const ChannelStart& start, const Host& host)
      : ChannelDomain(model, std::move(placement), plans, tables, host),
        workspace_(memory_, model, ports_.count()),
        later_{now_.sections, per_cell<Wetted>("mast::water"),
               per_face<double>("mast::discharges")},
        marches_(per_face<FaceMarch>("mast::marches")),
        hydrographs_(per_face<Hydrograph<1>>("mast::hydrographs")),
        corrected_(per_face<double>("mast::corrected")),
        moved_(per_face<double>("mast::moved")),
        strain_(memory_.allocate<std::uint64_t>("mast::strain", 1)) {
    fill_channel(plans, start);
    std::vector<Neighbours<2>> neighbours;
    neighbours.reserve(cells());
    for (Index cell = 0; cell < cells(); ++cell) {
      neighbours.push_back({{{cell - 1, cell + 1}}, {{1, 0}}});
    }
    // Where there is no port its number is `none`, which this leaves as it is.
    const auto beyond = [](Index face) { return face == none ? none : none - 1 - face; };
    neighbours.front().beyond[0] = beyond(exchange_.ends.numbers[0]);
    neighbours.back().beyond[1] = beyond(exchange_.ends.numbers[1]);
    workspace_.fill(neighbours);
  }

  std::vector<Statistic> statistics() override { return workspace_.statistics(progress()); }

private:
  /// Bores of any height are stable at this, and the highest are not at twice as much.
  static constexpr double most_strain = 0.2;

  void take_step() override {
    // The solver waits for the device in any case, so the host may as well know the clock.
    const Clock now = download_first(clock_.step_clock());
    if (now.step == 0) {
      return;
    }
    sources_.begin_step();
    const double courant = workspace_.begin(now);
    for (double left = now.step; left > 0;) {
      Prediction prediction{now_, exchange_, marches_, workspace_.order(), left, 0};
      workspace_.timed(Stopwatch::potential, [&] { order_cells(prediction, courant / now.step); });
      workspace_.timed(Stopwatch::march, [&] {
        workspace_.waves().sweep(1, device_form ? 256 : 16,
                                 MarchChannel{prediction, volumes_, hydrographs_});
      });
      // A short step has the explicit damping, and needs less of the implicit.
      const double weight =
          std::min(0.5 + courant * prediction.step / now.step / 12, default_weight);
      workspace_.timed(Stopwatch::correction, [&] {
        correct({prediction, later_, workspace_.exchanges(), volumes_, flow_,
                 model_.scheme.implicit_weight.value_or(weight)});
      });
      left -= prediction.step;
      if (left > 0) {
        for_each_cheap(cells(), FindFaceForces{now_, exchange_.momenta});
      }
    }
    for_each_cheap(cells() + 1, RecordFluxes{exchange_.ends, flow_, moved_, now.step});
    // The step that the flow allows, and not the one that has been cut to land on a time.
    const Scheme& scheme = model_.scheme;
    now_.long_step =
        scheme.fixed_step.value_or(scheme.courant / (now.limit.rate() + tiny<double>()));
    end_step();
  }

  /// Shortens the prediction's step if a bore needs that. `rate` is the Courant number of a second.
  void order_cells(Prediction& prediction, double rate) {
    const auto aim = [&] {
      prediction.damping = 1 / std::max(rate * prediction.step, 1.0);
      for_each_cheap(cells() + 1, PredictFaces{prediction});
    };
    for_each_cheap(2, GiveDischarges{prediction});
    aim();
    reduce_cheap(cells(), MeasureStrain{prediction}, strain_);
    const double strain = prediction.step * StepLimit{download_first(strain_)}.rate();
    // No part is shorter than half an explicit step. What is not finite is for the clock to report.
    if (const double parts = std::ceil(std::min(strain / most_strain, 2 * rate * prediction.step));
        parts > 1 && strain < HUGE_VAL) {
      prediction.step /= parts;
      aim();
    }
    for_each_cheap(cells() + 1,
                   ChooseDirections{prediction, static_cast<Index>(
                                                    std::min(rate * prediction.step + 2, 100.0))});
    for_each_cheap(cells(), OrderCells{prediction});
    workspace_.level();
  }

  void correct(ChannelCorrection parts) {
    parts.later.long_step = now_.long_step;
    for_each_cheap(cells(), EndChannelMarch{parts});
    for_each_cheap(cells() + 1, TakeMarchedDischarges{parts});
    for_each_cheap(cells(), FindFaceForces{parts.later, exchange_.momenta});
    for_each_cheap(cells(), PoseChannelCorrection{parts});
    parts.exchanges = workspace_.correct();
    for_each_cheap(cells(), MoveChannelWater{parts, moved_});
    for_each_cheap(cells(), FindFaceForces{parts.later, exchange_.momenta});
    for_each_cheap(cells() + 1, CorrectDischarges{parts, corrected_});
    std::swap(now_.water, later_.water);
    std::swap(now_.discharges, corrected_);
  }

  void archive(const Archive& state) override {
    if (!state.lacks("mast/long_step")) {
      state.number("mast/long_step", now_.long_step);
    }
    ChannelDomain::archive(state);
    workspace_.archive(state);
  }

  Workspace<2> workspace_;
  ChannelFlow later_;
  Buffer<FaceMarch> marches_;
  Buffer<Hydrograph<1>> hydrographs_;
  Buffer<double> corrected_;
  Buffer<double> moved_;
  Buffer<std::uint64_t> strain_;
};

}  // namespace mast

DomainPointer make_channel_mast_domain(const Model& model, const Host& host) {
  return make_channel_domain<mast::ChannelMastDomain>(model, host);
}

}  // namespace thalweg::kernels
