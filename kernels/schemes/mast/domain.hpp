// `method: mast` on triangles: Arico and Tucciarelli's marching in space and time.
#pragma once

#include "schemes/mast/diffusive.hpp"
#include "schemes/mast/march.hpp"
#include "schemes/mast/potential.hpp"

namespace thalweg::kernels::mast {

class MastDomain : public FlatBedDomain {
public:
  MastDomain(const Model& model, MeshPlacement&& placement, const Plans& plans, const Host& host)
      : FlatBedDomain(model, std::move(placement), plans, host),
        workspace_(memory_, model, ports_.count()),
        grid_{workspace_.exchanges().neighbours, per_cell<Shape>("mast::shapes"),
              per_cell<Stencil>("mast::stencils"), model.physics.gravity,
              model.friction.law == FrictionLaw::manning},
        march_{workspace_.order(),
               flow_,
               new_surface(),
               per_cell<MarchState>("mast::march_states"),
               per_cell<Hydrograph<sides>>("mast::hydrographs"),
               memory_.allocate<Conserved>("mast::port_inflows", ports_.count()),
               0},
        later_(new_surface()),
        potentials_(per_cell<double>("mast::potentials")),
        refined_(per_cell<double>("mast::refined_potentials")),
        exchanges_(per_cell<float>("mast::exchanges", sides)),
        grown_(memory_.allocate<std::uint64_t>("mast::grown", 1)),
        due_(per_cell<std::uint8_t>("mast::due")),
        corrections_(per_cell<CellCorrection>("mast::corrections")),
        port_outflows_(memory_.allocate<PortOutflow>("mast::port_outflows", ports_.count())),
        boundary_outflows_(memory_.allocate<double>("mast::boundary_outflows", ports_.count())) {
    const std::vector<Side> faces = inner_faces(model.mesh, placement_);
    faces_ = memory_.allocate<Side>("mast::faces", faces.size());
    fill_cells(plans);
    workspace_.fill(fill_grid(grid_, model, placement_, plans.ports));
    upload(faces_, faces);
    MastDomain::fill_water(model.initial);
    start_clock();
  }

  std::vector<Statistic> statistics() override { return workspace_.statistics(progress()); }

protected:
  /// The prediction and then the correction. The tests put a serial march in its place.
  virtual void march(const March& prediction, const March& correction) {
    // Few cells have anything to do in the correction.
    workspace_.waves().sweep(1, device_form ? 256 : 16, prediction);
    workspace_.waves().sweep(-1, device_form ? 256 : 128, correction);
  }

private:
  Surface new_surface() {
    return {grid_, per_cell<double>("mast::depths"), per_cell<Vector2>("mast::slopes"),
            flow_.water};
  }

  void fill_water(const InitialState& water) final {
    fill_plain_water(water);
    upload(potentials_, std::vector<double>(potentials_.size()));
    has_potential_ = 0;
    reduce_to_largest(cells(), StartCells{grid_, flow_}, clock_.limit());
    fit_surface();
  }

  void fit_surface() {
    for_each_cheap(cells(), CopyDepths{flow_, march_.surface.depths});
    for_each_cheap(cells(), FitSlopes{march_.surface});
  }

  void take_step() final {
    // The solvers wait for the device in any case, so the host may as well know the clock.
    const Clock now = download_first(clock_.step_clock());
    if (now.step == 0) {
      return;
    }
    march_.step = now.step;
    sources_.begin_step();
    workspace_.timed(Stopwatch::potential, [&] {
      for_each_cheap(ports_.count(), DescribePorts{grid_, flow_, ports_});
      find_conditions(ports_, {1, 0, 0.5});
      for_each_cheap(ports_.count(), FindInflows{grid_, march_, ports_});
      for_each_cheap(cells(), BeginStep{grid_, march_, sources_.for_cells()});
      order_cells(now);
    });
    workspace_.timed(Stopwatch::march, [&] {
      march({grid_, march_, sources_.for_cells(), due_, true},
            {grid_, march_, sources_.for_cells(), due_, false});
    });
    workspace_.timed(Stopwatch::correction, [&] { correct(); });
    transects_.tally(flow_);
  }

  /// Each solve starts from the last one's solution.
  void archive(const Archive& state) final {
    FlatBedDomain::archive(state);
    state.column("mast/potential", potentials_);
    if (state.lacks("mast/uphill_share")) {
      uphill_share_ = -1;  // Unlike any share, so the potential is found anew.
    } else {
      state.number("mast/uphill_share", uphill_share_);
      state.column("mast/refined_potential", refined_);
    }
    if (state.lacks("mast/has_potential")) {
      has_potential_ = progress().steps > 0 ? 1 : 0;
    } else {
      state.number("mast/has_potential", has_potential_);
    }
    workspace_.archive(state);
    if (state.restoring()) {
      fit_surface();
    }
  }

  void order_cells(const Clock& now) {
    const double courant = workspace_.begin(now);
    for_each(cells(), ExpectExchanges{grid_, march_, exchanges_});
    const auto leaving = [&](bool uphill_only) {
      return sum_(cells(), LeavingRate{grid_, flow_.water, exchanges_, refined_, uphill_only});
    };
    // The potential is kept while it orders the flow much as it did when it was found. What goes
    // uphill is not lost: the march moves it on its way back.
    const double all = leaving(false) + tiny<double>();
    if (has_potential_ == 0 || std::abs(leaving(true) / all - uphill_share_) > 0.003) {
      find_potential();
      uphill_share_ = leaving(true) / all;
    }
    const int last = 2 * static_cast<int>(std::min(std::ceil(courant) + 1, 100.0));
    for (int ring = 0; ring == 0 || download_first(grown_) != 0; ++ring) {
      reduce_cheap(cells(), GrowRing{grid_, march_.rings, potentials_, refined_, ring, last},
                   grown_);
    }
    for_each_cheap(cells(), OrientFaces{grid_, march_, refined_});
    workspace_.level();
  }

  void find_potential() {
    const Buffer<double>& spare = workspace_.scratch(0);
    // New water has no earlier potential to stay near.
    for_each(cells(), PosePotential{grid_, march_, potentials_, spare, workspace_.exchanges().rows,
                                    has_potential_ != 0 ? 0.01 : 1e-5});
    has_potential_ = 1;
    workspace_.solve_potential(spare);
    for_each(cells(), AddChanges{potentials_, spare});
    for (int round = 0; round < 8; round += 2) {
      for_each(cells(), RefinePotential{grid_, exchanges_, round == 0 ? potentials_ : refined_,
                                        spare, round});
      for_each(cells(), RefinePotential{grid_, exchanges_, spare, refined_, round + 1});
    }
  }

  void correct() {
    Correction parts{grid_,
                     march_,
                     corrections_,
                     port_outflows_,
                     workspace_.exchanges(),
                     later_,
                     model_.scheme.implicit_weight.value_or(default_weight)};
    for_each_cheap(cells(), EndMarch{parts});
    for_each_cheap(ports_.count(), PoseBoundaries{grid_, march_, ports_, port_outflows_});
    for_each_cheap(static_cast<Index>(faces_.size()), PoseFaces{parts, faces_});
    for_each_cheap(cells(), PoseCorrection{parts});
    parts.exchanges = workspace_.correct();
    for_each_cheap(cells(), MoveWater{parts, ports_.tally, boundary_outflows_});
    for_each_cheap(cells(), FitSlopes{later_});
    reduce_cheap(cells(), CorrectVelocity{parts, boundary_outflows_}, clock_.limit());
    std::swap(march_.surface, later_);
  }

  Workspace<sides> workspace_;
  Grid grid_;
  Flow march_;
  Surface later_;
  Buffer<double> potentials_;  ///< By least squares.
  Buffer<double> refined_;     ///< After the local search. It gives the order.
  double uphill_share_ = 0;    ///< Of the flow, when that was found.
  std::uint8_t has_potential_ = 0;
  Buffer<float> exchanges_;
  Buffer<std::uint64_t> grown_;
  Buffer<std::uint8_t> due_;
  Buffer<CellCorrection> corrections_;
  Buffer<PortOutflow> port_outflows_;
  Buffer<double> boundary_outflows_;
  Buffer<Side> faces_;
};

}  // namespace thalweg::kernels::mast
