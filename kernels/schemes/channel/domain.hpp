// The base of the engines for channels.
#pragma once

#include "schemes/channel/flow.hpp"
#include "schemes/channel/start.hpp"

namespace thalweg::kernels {

class ChannelDomain : public FlatBedDomain {
protected:
  ChannelDomain(const Model& model, MeshPlacement&& placement, const Plans& plans,
                const SectionTables& tables, const Host& host)
      : FlatBedDomain(model, std::move(placement), plans, host),
        now_{tables.allocate(memory_), per_cell<Wetted>("channel::water"),
             per_face<double>("channel::discharges")},
        volumes_(per_cell<double>("channel::volumes")),
        exchange_{per_face<FaceMomentum>("channel::momenta"), Ends::of(open_, plans.open),
                  sources_.for_cells(), plan_areas_, stepper_.clock()} {}

  template <class Item>
  Buffer<Item> per_face(const std::string& label) {
    return memory_.allocate<Item>(label, cells() + 1);
  }

  /// Call once all memory has been asked for.
  void fill_channel(const Plans& plans, const SectionTables& tables, const ChannelStart& start) {
    fill_cells(plans);
    tables.fill(now_.sections);
    std::vector<double> volumes;
    fill_from_host(flow_.water, [&](CellWater* water) {
      for (Index cell = 0; cell < cells(); ++cell) {
        const Wetted given = tables.tables().at_depth(tables.cells[cell], start.depths[cell]);
        volumes.push_back(given.area * tables.cells[cell].length);
        water[cell].velocity = {given.dry() ? 0 : start.discharges[cell] / given.area, 0};
      }
    });
    upload(volumes_, volumes);
    upload(now_.discharges, start.face_discharges);
    for_each(cells(), WetCells{now_, volumes_});
    reduce_to_largest(cells(), PublishCells{{now_, exchange_.momenta}, flow_, volumes_, true},
                      stepper_.limit());
    stepper_.start(plans.series.inflow_limits);
  }

  void end_step() {
    reduce_cheap(cells(), PublishCells{{now_, exchange_.momenta}, flow_, volumes_, false},
                 stepper_.limit());
    transects_.tally(flow_);
  }

  void archive(const Archive& state) override {
    FlatBedDomain::archive(state);
    const std::string name = "channel/face_discharge";
    const bool of_faces = !state.lacks(name);
    if (of_faces) {
      state.on_host(now_.discharges, [&](double* discharges) {
        state.numbers(name, Archive::Per::run, discharges, cells() + 1);
      });
    }
    if (!state.restoring()) {
      return;
    }
    std::vector<double> volumes;
    std::vector<double> discharges;
    for (const CellWater& water : download(flow_.water, cells())) {
      const double length = model_.channel->length(static_cast<Index>(volumes.size()));
      volumes.push_back(water.volume);
      discharges.push_back(water.velocity.x * water.volume / length);
    }
    upload(volumes_, volumes);
    if (!of_faces) {
      upload(now_.discharges, assign_to_faces(model_, discharges));
    }
    for_each(cells(), WetCells{now_, volumes_});
    for_each_cheap(cells(), FindFaceForces{now_, exchange_.momenta});
  }

  // NOLINTBEGIN(readability-identifier-naming): the engines' own members.
  ChannelFlow now_;
  Buffer<double> volumes_;  ///< m3
  MomentumExchange exchange_;
  // NOLINTEND(readability-identifier-naming)
};

template <class Method>
std::unique_ptr<Engine> make_channel_engine(const Model& model, const Host& host) {
  const SectionTables tables(model);
  const ChannelEngineMaker make = [&](const Model& posed, const ChannelStart& start) {
    MeshPlacement placement(posed, {}, 1);
    const Plans plans(posed, placement, host);
    return std::make_unique<Method>(posed, std::move(placement), plans, tables, start, host);
  };
  return make(model, find_start(model, tables, host, make));
}

}  // namespace thalweg::kernels
