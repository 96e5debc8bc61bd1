// `method: mast` on triangles: Arico and Tucciarelli's marching in space and time.
#pragma once

#include "mast/diffusive.hpp"
#include "mast/march.hpp"
#include "mast/potential.hpp"

namespace thalweg::kernels::mast {

class MastEngine : public FlatEngine {
public:
  MastEngine(const Model& model, MeshPlacement&& placement, const Plans& plans, const Host& host)
      : FlatEngine(model, std::move(placement), plans, host),
        machinery_(memory_, model, open_.count()),
        grid_{machinery_.exchanges().links, per_cell<Shape>("mast::shapes"),
              per_cell<Stencil>("mast::stencils"), model.physics.gravity,
              model.friction.law == FrictionLaw::manning},
        march_{machinery_.order(),
               flow_,
               new_surface(),
               per_cell<Marcher>("mast::marchers"),
               per_cell<Emission<sides>>("mast::emissions"),
               memory_.allocate<Parcel>("mast::admitted", open_.count()),
               0},
        later_(new_surface()),
        potentials_(per_cell<double>("mast::potentials")),
        exchanges_(per_cell<float>("mast::exchanges", sides)),
        marks_(per_cell<std::uint8_t>("mast::marks")),
        due_(per_cell<std::uint8_t>("mast::due")),
        settlings_(per_cell<Settling>("mast::settlings")),
        dischargers_(memory_.allocate<Discharger>("mast::dischargers", open_.count())),
        boundary_outflows_(memory_.allocate<double>("mast::boundary_outflows", open_.count())) {
    fill_flat(plans);
    machinery_.fill(fill_grid(grid_, model, placement_, plans.open));
    fill_from_host(flow_.water, [&](CellWater* water) {
      placement_.for_cells([&](Index cell, Index place) {
        water[place].depth = initial_depth(model, cell);
        water[place].velocity = {value_in(model.initial.velocity_x, cell),
                                 value_in(model.initial.velocity_y, cell)};
      });
    });
    reduce_to_largest(cells(), SettleCells{grid_, flow_}, stepper_.limit());
    fit_surface();
    stepper_.start(plans.series.paces);
  }

  std::vector<Statistic> statistics() override { return machinery_.statistics(progress()); }

protected:
  /// The prediction and then the correction. The tests put a serial march in its place.
  virtual void march(const March& prediction, const March& correction) {
    // Few cells have anything to do in the correction.
    machinery_.waves().sweep(1, device_form ? 256 : 16, prediction);
    machinery_.waves().sweep(-1, device_form ? 256 : 128, correction);
  }

private:
  Surface new_surface() {
    return {grid_, per_cell<double>("mast::depths"), per_cell<Flat>("mast::slopes"), flow_.water};
  }

  void fit_surface() {
    for_each_cheap(cells(), CopyDepths{flow_, march_.surface.depths});
    for_each_cheap(cells(), FitSlopes{march_.surface});
  }

  void step() final {
    // The solvers wait for the device in any case, so the host may as well know the clock.
    const Clock now = download_first(stepper_.clock());
    if (now.step == 0) {
      return;
    }
    march_.step = now.step;
    sources_.begin_step();
    machinery_.timed(Stopwatch::potential, [&] {
      for_each_cheap(open_.count(), DescribeOpenings{grid_, flow_, open_});
      open_.find_demands({1, 0, 0.5});
      for_each_cheap(open_.count(), AdmitInflows{grid_, march_, open_});
      for_each_cheap(cells(), BeginStep{grid_, march_, sources_.for_cells()});
      order_cells(now);
    });
    machinery_.timed(Stopwatch::march, [&] {
      march({grid_, march_, sources_.for_cells(), due_, true},
            {grid_, march_, sources_.for_cells(), due_, false});
    });
    machinery_.timed(Stopwatch::correction, [&] { correct(); });
    transects_.tally(flow_);
  }

  /// Each solve starts from the last one's solution.
  void archive(const Archive& state) final {
    FlatEngine::archive(state);
    state.column("mast/potential", potentials_);
    machinery_.archive(state);
    if (state.restoring()) {
      fit_surface();
    }
  }

  void order_cells(const Clock& now) {
    const double courant = machinery_.begin(now);
    const Buffer<double>& changes = machinery_.scratch(0);
    // The first step has no earlier potential to stay near.
    for_each(cells(), PosePotential{grid_, march_, potentials_, changes,
                                    machinery_.exchanges().rows, now.steps == 1 ? 1e-5 : 0.01});
    machinery_.solve_potential(changes);
    for_each(cells(), AddChanges{potentials_, changes});
    // An even number, so that they end in the flow's own buffer.
    const int rings = 2 * static_cast<int>(std::min(std::ceil(courant) + 1, 100.0));
    for (int ring = 1; ring <= rings; ++ring) {
      const bool odd = ring % 2 == 1;
      for_each_cheap(cells(), GrowRing{grid_, odd ? march_.rings : marks_,
                                       odd ? marks_ : march_.rings, potentials_, ring});
    }
    Buffer<double> refined = potentials_;
    for_each(cells(), ExpectExchanges{grid_, march_, exchanges_});
    for (int round = 0; round < 8; ++round) {
      for_each(cells(),
               RefinePotential{grid_, exchanges_, refined, machinery_.scratch(round), round});
      refined = machinery_.scratch(round);
    }
    for_each_cheap(cells(), OrientFaces{grid_, march_, refined});
    machinery_.level();
  }

  void correct() {
    Correction parts{grid_,
                     march_,
                     settlings_,
                     dischargers_,
                     machinery_.exchanges(),
                     later_,
                     model_.scheme.implicit_weight.value_or(default_weight)};
    for_each_cheap(cells(), EndMarch{parts});
    for_each_cheap(open_.count(), PoseBoundaries{grid_, march_, open_, dischargers_});
    for_each_cheap(cells(), PoseCorrection{parts});
    parts.exchanges = machinery_.correct();
    for_each_cheap(cells(), MoveWater{parts, open_.tally, boundary_outflows_});
    for_each_cheap(cells(), FitSlopes{later_});
    reduce_cheap(cells(), CorrectVelocity{parts, boundary_outflows_}, stepper_.limit());
    std::swap(march_.surface, later_);
  }

  Machinery<sides> machinery_;
  Grid grid_;
  Flow march_;
  Surface later_;
  Buffer<double> potentials_;
  Buffer<float> exchanges_;
  Buffer<std::uint8_t> marks_;
  Buffer<std::uint8_t> due_;
  Buffer<Settling> settlings_;
  Buffer<Discharger> dischargers_;
  Buffer<double> boundary_outflows_;
};

}  // namespace thalweg::kernels::mast
