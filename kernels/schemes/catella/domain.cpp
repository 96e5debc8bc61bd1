// `method: catella`.
#include "schemes/channel/domain.hpp"

#include "schemes/catella/printed.hpp"
#include "schemes/catella/stages.hpp"

namespace thalweg::kernels {
namespace catella {

class RiverDomain final : public ChannelDomain {
public:
  RiverDomain(const Model& model, MeshPlacement&& placement, const Plans& plans,
              const SectionTables& tables, const ChannelStart& start, const Host& host)
      : ChannelDomain(model, std::move(placement), plans, tables, host),
        predicted_{now_.sections, per_cell<Wetted>("catella::water"),
                   per_face<double>("catella::discharges")},
        predicted_volumes_(per_cell<double>("catella::volumes")),
        advances_(per_face<Advance>("catella::advances")),
        fluxes_(per_face<double>("catella::fluxes")) {
    fill_channel(plans, start);
  }

private:
  void prepare_step() override {
    for_each_cheap(ports_.linked() ? 2 : 0, DescribeEnds{now_, exchange_.ends, flow_});
  }

  void take_step() override {
    sources_.begin_step();
    for_each_cheap(cells() + 1, AccelerateFaces{now_, exchange_, advances_});
    for_each_cheap(cells(), FillCells{predicted_, volumes_, predicted_volumes_, advances_,
                                      exchange_, flow_, fluxes_, false});
    for_each_cheap(cells(), FindPredictedForces{{predicted_, exchange_.momenta}, exchange_.clock});
    for_each_cheap(cells() + 1, AccelerateFaces{predicted_, exchange_, advances_});
    for_each_cheap(cells(), FillCells{now_, predicted_volumes_, volumes_, advances_, exchange_,
                                      flow_, fluxes_, true});
    end_step();
  }

  ChannelFlow predicted_;
  Buffer<double> predicted_volumes_;
  Buffer<Advance> advances_;
  Buffer<double> fluxes_;
};

/// `assignment: printed`.
class PrintedDomain final : public FlatBedDomain {
public:
  PrintedDomain(const Model& model, MeshPlacement&& placement, const Plans& plans,
                const SectionTables& tables, const ChannelStart& start, const Host& host)
      : FlatBedDomain(model, std::move(placement), plans, host),
        tables_(tables),
        advance_{tables.allocate(memory_),
                 {{},
                  Ends::of(ports_, plans.ports),
                  sources_.for_cells(),
                  plan_areas_,
                  clock_.step_clock()},
                 memory_.allocate<Assigned>("catella::faces", cells() + 1),
                 per_cell<Unknowns>("catella::unknowns"),
                 per_cell<Unknowns>("catella::predicted"),
                 memory_.allocate<double>("catella::fluxes", cells() + 1),
                 flow_,
                 false} {
    fill_cells(plans);
    tables.fill(advance_.sections);
    start_from(start);
    start_clock();
  }

private:
  void fill_water(const InitialState& water) override {
    start_from(given_start(model_, water, tables_));
  }

  /// A subcritical cell gives its area to the face above it, so it gets the area of its level
  /// there.
  void start_from(const ChannelStart& start) {
    fill_from_host(advance_.now, [&](Unknowns* unknowns) {
      for (Index cell = 0; cell < cells(); ++cell) {
        const double depth =
            start.depths[cell] + (tables_.cells[cell].bed - tables_.faces[cell].bed);
        const bool wet = start.depths[cell] > 0 && depth > 0;
        unknowns[cell] = {wet ? tables_.tables().at_depth(tables_.faces[cell], depth).area : 0,
                          wet ? start.discharges[cell] : 0};
      }
    });
    publish();
  }

  void assign(const Buffer<Unknowns>& unknowns) {
    for_each_cheap(cells() + 1,
                   AssignFaces{advance_.sections, advance_.exchange, unknowns, advance_.faces});
  }

  void publish() {
    assign(advance_.now);
    reduce_cheap(cells(), PublishUnknowns{advance_.sections, advance_.now, advance_.faces, flow_},
                 clock_.limit());
  }

  void take_step() override {
    sources_.begin_step();
    for (const bool correcting : {false, true}) {
      assign(correcting ? advance_.predicted : advance_.now);
      advance_.correcting = correcting;
      for_each_cheap(cells(), advance_);
    }
    publish();
    transects_.tally(flow_);
  }

  void archive(const Archive& state) override {
    FlatBedDomain::archive(state);
    state.members({"catella/area", "catella/discharge"}, advance_.now, [](Unknowns& one) {
      return std::array{&one.area, &one.discharge};
    });
  }

  SectionTables tables_;
  AdvanceCells advance_;
};

}  // namespace catella

DomainPointer make_catella_domain(const Model& model, const Host& host) {
  return model.scheme.printed_assignment ? make_channel_domain<catella::PrintedDomain>(model, host)
                                         : make_channel_domain<catella::RiverDomain>(model, host);
}

}  // namespace thalweg::kernels
