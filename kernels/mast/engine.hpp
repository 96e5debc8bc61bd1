// `method: mast`: Arico and Tucciarelli's marching in space and time, in channels and on triangles.
#pragma once

#include <chrono>

#include "channel/start.hpp"
#include "mast/diffusive.hpp"
#include "mast/march.hpp"
#include "mast/potential.hpp"
#include "mast/wavefronts.hpp"

namespace thalweg::kernels::mast {

template <int Sides>
class MastEngine : public FlatEngine {
public:
  /// On triangles `tables` and `start` are empty.
  MastEngine(const Model& model, MeshPlacement&& placement, const Plans& plans,
             const SectionTables& tables, const ChannelStart& start, const Host& host)
      : FlatEngine(model, std::move(placement), plans, host),
        grid_{per_cell<Links<Sides>>("mast::links"), per_cell<Shape<Sides>>("mast::shapes"),
              per_cell<Spans<Sides>>("mast::spans"), tables.allocate(memory_, model)},
        march_{flow_,
               per_cell<Marcher>("mast::marchers"),
               per_cell<Emission<Sides>>("mast::emissions"),
               per_cell<std::uint8_t>("mast::rings"),
               per_cell<std::uint8_t>("mast::earlier"),
               per_cell<std::uint8_t>("mast::later"),
               memory_.allocate<Parcel>("mast::admitted", open_.count()),
               0},
        waves_(memory_, cells(), grid_.links, march_.later),
        solver_(memory_, cells(), Sides, model.scheme.solver_iterations),
        potentials_(per_cell<double>("mast::potentials")),
        changes_(per_cell<double>("mast::changes")),
        scratch_{per_cell<double>("mast::scratch"), per_cell<double>("mast::scratch")},
        exchanges_(per_cell<float>("mast::exchanges", Sides == 2 ? 0 : Sides)),
        marks_(per_cell<std::uint8_t>("mast::marks")),
        due_(per_cell<std::uint8_t>("mast::due")),
        settlings_(per_cell<Settling>("mast::settlings")),
        dischargers_(memory_.allocate<Discharger>("mast::dischargers", open_.count())),
        boundary_outflows_(memory_.allocate<double>("mast::boundary_outflows", open_.count())),
        flag_(memory_.allocate<std::uint64_t>("mast::flag", 1)) {
    fill_flat(plans);
    tables.fill(grid_.sections);
    solver_.fill(fill_grid(grid_, model, placement_, plans.open));
    fill_from_host(flow_.water, [&](CellWater* water) {
      placement_.for_cells([&](Index cell, Index place) {
        water[place].depth = Sides == 2 ? start.depths[cell] : initial_depth(model, cell);
        water[place].velocity = Sides == 2 ? Flat{start.discharges[cell], 0}
                                           : Flat{value_in(model.initial.velocity_x, cell),
                                                  value_in(model.initial.velocity_y, cell)};
      });
    });
    reduce_to_largest(cells(), SettleCells<Sides>{grid_, flow_}, stepper_.limit());
    stepper_.start(plans.series.paces);
  }

  std::vector<Statistic> statistics() override {
    const double steps = std::max(static_cast<double>(progress().steps), 1.0);
    return {{"wavefronts", totals_.waves / steps},
            {"wavefront_width", totals_.marched / std::max(totals_.waves, 1.0)},
            {"greatest_courant", totals_.courant},
            {"potential_iterations", totals_.potential_iterations / steps},
            {"correction_iterations", totals_.correction_iterations / steps},
            {"potential_seconds", totals_.seconds[0]},
            {"march_seconds", totals_.seconds[1]},
            {"correction_seconds", totals_.seconds[2]}};
  }

protected:
  /// The prediction and then the correction. The tests put a serial march in its place.
  virtual void march(const March<Sides>& prediction, const March<Sides>& correction) {
    // Few cells have anything to do in the correction.
    waves_.sweep(1, device_form ? 256 : 16, prediction);
    waves_.sweep(-1, device_form ? 256 : 128, correction);
  }

private:
  void step() final {
    // The solvers wait for the device in any case, so the host may as well know the clock.
    now_ = download_first(stepper_.clock());
    if (now_.step == 0) {
      return;
    }
    march_.step = now_.step;
    sources_.begin_step();
    timed(0, [&] {
      for_each_cheap(open_.count(), DescribeOpenings<Sides>{grid_, flow_, open_});
      open_.find_demands({1, 0, 0.5});
      for_each_cheap(open_.count(), AdmitInflows<Sides>{grid_, march_, open_});
      for_each_cheap(cells(), BeginStep<Sides>{grid_, march_, sources_.for_cells()});
      order_cells();
    });
    timed(1, [&] {
      march({grid_, march_, sources_.for_cells(), due_, true},
            {grid_, march_, sources_.for_cells(), due_, false});
    });
    timed(2, [&] { correct(); });
    transects_.tally(flow_);
  }

  /// Each solve starts from the last one's solution.
  void archive(const Archive& state) final {
    FlatEngine::archive(state);
    state.column("mast/potential", potentials_);
    state.column("mast/change", changes_);
    state.number("mast/wavefronts", totals_.waves);
    state.number("mast/marched", totals_.marched);
    state.number("mast/greatest_courant", totals_.courant);
    state.number("mast/potential_iterations", totals_.potential_iterations);
    state.number("mast/correction_iterations", totals_.correction_iterations);
    state.numbers("mast/seconds", Archive::Per::run, totals_.seconds.data(),
                  totals_.seconds.size());
  }

  void order_cells() {
    const double courant = now_.step * now_.limit.rate();
    totals_.courant = std::max(totals_.courant, courant);
    if constexpr (Sides == 2) {
      scan(cells(), CountPotential<Sides>{grid_, march_, potentials_});
    } else {
      // The first step has no earlier potential to stay near.
      for_each(cells(), PosePotential<Sides>{grid_, march_, potentials_, scratch_[0],
                                             solver_.rows(), now_.steps == 1 ? 1e-5 : 0.01});
      totals_.potential_iterations += solver_.solve(scratch_[0], 0.1, "the potential", now_.start);
      for_each(cells(), AddChanges{potentials_, scratch_[0]});
    }
    // An even number, so that they end in the flow's own buffer.
    const int rings = 2 * static_cast<int>(std::min(std::ceil(courant) + 1, 100.0));
    for (int ring = 1; ring <= rings; ++ring) {
      const bool odd = ring % 2 == 1;
      for_each_cheap(cells(), GrowRing<Sides>{grid_, odd ? march_.rings : marks_,
                                              odd ? marks_ : march_.rings, potentials_, ring});
    }
    Buffer<double> refined = potentials_;
    if constexpr (Sides > 2) {
      for_each(cells(), ExpectExchanges<Sides>{grid_, march_, exchanges_});
      for (int round = 0; round < 8; ++round) {
        for_each(cells(),
                 RefinePotential<Sides>{grid_, exchanges_, refined, scratch_[round % 2], round});
        refined = scratch_[round % 2];
      }
    }
    for_each_cheap(cells(), OrientFaces<Sides>{grid_, march_, refined});
    waves_.level(march_.earlier, march_.rings);
    totals_.waves += waves_.count();
    totals_.marched += waves_.cells();
  }

  void correct() {
    const Correction<Sides> parts{grid_,        march_,         settlings_,
                                  dischargers_, solver_.rows(), changes_};
    for_each_cheap(cells(), EndMarch<Sides>{parts});
    for_each_cheap(open_.count(), PoseBoundaries<Sides>{grid_, march_, open_, dischargers_});
    for_each_cheap(cells(), PoseCorrection<Sides>{parts});
    totals_.correction_iterations += solver_.solve(changes_, model_.scheme.solver_tolerance,
                                                   "the diffusive correction", now_.start);
    Buffer<double> shares;
    for (int round = 0; round == 0 || (round < 16 && download_first(flag_) != 0); ++round) {
      reduce_cheap(cells(), RationOutflows<Sides>{parts, shares, scratch_[round % 2]}, flag_);
      shares = scratch_[round % 2];
    }
    for_each_cheap(cells(), MoveWater<Sides>{parts, shares, open_.tally, boundary_outflows_});
    reduce_cheap(cells(), CorrectVelocity<Sides>{parts, boundary_outflows_}, stepper_.limit());
  }

  template <class Work>
  void timed(int part, const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    Kokkos::fence();
    totals_.seconds[part] +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  struct Totals {
    double waves = 0;
    double marched = 0;
    double courant = 0;
    double potential_iterations = 0;
    double correction_iterations = 0;
    Array<double, 3> seconds{};
  };

  Grid<Sides> grid_;
  Flow<Sides> march_;
  Wavefronts<Sides> waves_;
  ConjugateGradients solver_;
  Buffer<double> potentials_;
  Buffer<double> changes_;
  Array<Buffer<double>, 2> scratch_;
  Buffer<float> exchanges_;
  Buffer<std::uint8_t> marks_;
  Buffer<std::uint8_t> due_;
  Buffer<Settling> settlings_;
  Buffer<Discharger> dischargers_;
  Buffer<double> boundary_outflows_;
  Buffer<std::uint64_t> flag_;
  Clock now_{};
  Totals totals_;
};

}  // namespace thalweg::kernels::mast
