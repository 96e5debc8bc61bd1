// The base of the domains for channels.
#pragma once

#include "schemes/channel/flow.hpp"
#include "schemes/channel/start.hpp"

namespace thalweg::kernels {

class ChannelDomain : public FlatBedDomain {
protected:
  ChannelDomain(const Model& model, MeshPlacement&& placement, const Plans& plans,
                const SectionTables& tables, const Host& host)
      : FlatBedDomain(model, std::move(placement), plans, host),
        tables_(tables),
        now_{tables.allocate(memory_), per_cell<Wetted>("channel::water"),
             per_face<double>("channel::discharges")},
        volumes_(per_cell<double>("channel::volumes")),
        exchange_{per_face<FaceMomentum>("channel::momenta"), Ends::of(ports_, plans.ports),
                  sources_.for_cells(), plan_areas_, clock_.step_clock()} {}

  template <class Item>
  Buffer<Item> per_face(const std::string& label) {
    return memory_.allocate<Item>(label, cells() + 1);
  }

  /// Call once all memory has been asked for.
  void fill_channel(const Plans& plans, const ChannelStart& start) {
    fill_cells(plans);
    tables_.fill(now_.sections);
    start_from(start);
    start_clock();
  }

  /// A face keeps its discharge unless that of a cell beside it is changed.
  void fill_water(const InitialState& water) final {
    ChannelStart start = given_start(model_, water, tables_);
    const std::vector<double> of_cells = field(Field::discharge);
    const std::vector<double> of_faces = download(now_.discharges, cells() + 1);
    const auto is_kept = [&](Index cell) {
      return cell < 0 || cell == cells() ||
             std::abs(start.discharges[cell] - of_cells[cell]) <= 1e-9 * std::abs(of_cells[cell]);
    };
    for (Index face = 0; face <= cells(); ++face) {
      start.face_discharges[face] =
          is_kept(face - 1) && is_kept(face) ? of_faces[face] : start.face_discharges[face];
    }
    start_from(start);
  }

  void end_step() {
    reduce_cheap(cells(), PublishCells{{now_, exchange_.momenta}, flow_, volumes_, false},
                 clock_.limit());
    transects_.tally(flow_);
  }

  void archive(const Archive& state) override {
    FlatBedDomain::archive(state);
    const std::string name = "channel/face_discharge";
    const bool of_faces = !state.lacks(name);
    if (of_faces) {
      state.all(name, Archive::Per::run, now_.discharges);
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

  // NOLINTBEGIN(readability-identifier-naming): the domains' own members.
  SectionTables tables_;
  ChannelFlow now_;
  Buffer<double> volumes_;  ///< m3
  MomentumExchange exchange_;
  // NOLINTEND(readability-identifier-naming)

private:
  void start_from(const ChannelStart& start) {
    std::vector<double> volumes;
    fill_from_host(flow_.water, [&](CellWater* water) {
      for (Index cell = 0; cell < cells(); ++cell) {
        const Wetted given = tables_.tables().at_depth(tables_.cells[cell], start.depths[cell]);
        volumes.push_back(given.area * tables_.cells[cell].length);
        water[cell].velocity = {given.dry() ? 0 : start.discharges[cell] / given.area, 0};
      }
    });
    upload(volumes_, volumes);
    upload(now_.discharges, start.face_discharges);
    for_each(cells(), WetCells{now_, volumes_});
    reduce_to_largest(cells(), PublishCells{{now_, exchange_.momenta}, flow_, volumes_, true},
                      clock_.limit());
  }
};

template <class Method>
DomainPointer make_channel_domain(const Model& model, const Host& host) {
  const SectionTables tables(model);
  const ChannelDomainMaker make = [&](const Model& posed, const ChannelStart& start) {
    MeshPlacement placement(posed, {}, 1);
    const Plans plans(posed, placement, host);
    return std::make_unique<Method>(posed, std::move(placement), plans, tables, start, host);
  };
  return make(model, find_start(model, tables, host, make));
}

}  // namespace thalweg::kernels
