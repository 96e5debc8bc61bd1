// `method: roe-upwind`.
#include "schemes/upwind/cells.hpp"
#include "schemes/upwind/ports.hpp"
#include "schemes/upwind/sheets.hpp"
#include "schemes/upwind/solute.hpp"

namespace thalweg::kernels {
namespace upwind {

/// A value times the cell's volume, or times its area.
struct Content {
  Buffer<double> values;
  Buffer<CellWater> water;
  bool per_volume;

  THALWEG_INLINE double operator()(Index cell) const {
    return values[cell] * (per_volume ? water[cell].volume : water[cell].surface);
  }
};

class UpwindDomain final : public FlatBedDomain {
public:
  UpwindDomain(const Model& model, MeshPlacement&& placement, const Plans& plans,
               const GridPlan& plan, const Host& host)
      : FlatBedDomain(model, std::move(placement), plans, host),
        grid_{memory_.allocate<Edge>("upwind::edges", plan.edges.size()),
              per_cell<Cell>("upwind::cells"),
              plan_areas_,
              memory_.allocate<Crossing>("upwind::crossings", plan.edges.size()),
              per_cell<Sheet>("upwind::sheets"),

              flow_,
              ports_.count(),
              model.friction.law == FrictionLaw::manning,
              model.scheme.pointwise_friction,
              model.scheme.redistribute,
              model.scheme.solute_waves && !model.scalars.empty(),
              model.sediment ? model.sediment->load : BedLoad{},
              model.sediment ? 1 / (1 - model.sediment->porosity) : 1},
        update_{grid_,
                per_cell<Shares>("upwind::shares"),
                sources_.for_cells(),
                ports_.tally,
                {memory_, static_cast<std::size_t>(ports_.count())},

                per_cell<Rule>("upwind::rules"),
                per_cell<double>("upwind::redistributions")},
        judge_{clock_.step_clock(), memory_.allocate<std::uint64_t>("upwind::too_long", 1),
               update_.rules, memory_.allocate<Counts>("upwind::counts", 1),
               model.scheme.fixed_step || host.number ? 0 : model.scheme.courant},
        spare_solute_(per_cell<double>("upwind::spare_solute", model.scalars.empty() ? 0 : 1)),
        solute_shares_(
            per_cell<SoluteShares>("upwind::solute_shares", grid_.solute_waves ? 1 : 0)) {
    for (std::size_t number = 0; number < model.scalars.size(); ++number) {
      solutes_.push_back({per_cell<double>("upwind::solute"),
                          {memory_, static_cast<std::size_t>(ports_.count())}});
    }
    fill_cells(plans);
    upload(grid_.edges, plan.edges);
    upload(grid_.cells, plan.cells);
    fill_scalars();
    fill_water(model.initial);
    start_clock();
  }

  Balance balance_over(const OwnTotals& totals) override {
    Balance whole = FlatBedDomain::balance_over(totals);
    for (const Solute& solute : solutes_) {
      whole.scalars.push_back({sum_(cells(), Content{solute.concentration, flow_.water, true}),
                               totals.of_port_faces(solute.tally.entered) +
                                   sources_.brought(static_cast<int>(whole.scalars.size()), sum_),
                               totals.of_port_faces(solute.tally.left), 0});
    }
    if (model_.sediment) {
      whole.sediment = {
          sum_(cells(), Content{grid_.cell_states.bed_changes, flow_.water, false}) / grid_.bulking,
          sum_(update_.grain_tally.entered), sum_(update_.grain_tally.left), 0};
    }
    return whole;
  }

  std::vector<Statistic> statistics() override {
    const Counts counts = download_first(judge_.counts);
    const auto limited_by = [&](Rule rule) {
      return static_cast<double>(counts.limited_by[static_cast<int>(rule)]);
    };
    return {{"steps_limited_by_sources", limited_by(Rule::sources)},
            {"steps_limited_by_friction", limited_by(Rule::friction)},
            {"redistributions", sum_(update_.redistributions)},
            {"halved_steps", static_cast<double>(counts.halved)}};
  }

private:
  struct Solute {
    Buffer<double> concentration;
    Tally tally;
  };

  void prepare_step() override {
    for_each_cheap(cells(), FindSheets{grid_});
    for_each_cheap(ports_.count(), DescribePorts{grid_, ports_});
  }

  void take_step() override {
    find_outflows(ports_, {1, 0, 0.5});
    for_each_cheap(static_cast<Index>(grid_.edges.size()) - ports_.count(), CrossEdges{grid_});
    for_each_cheap(ports_.count(), CrossPorts{grid_, ports_});
    reduce_cheap(cells(), Redistribute{grid_, update_.shares}, judge_.too_long);
    for_each(1, judge_);

    sources_.begin_step();
    const auto scalars = static_cast<Index>(solutes_.size());
    for (Index scalar = 0; scalar < scalars; ++scalar) {
      Solute& solute = solutes_[scalar];
      for_each_cheap(
          cells(), CarrySolute{grid_, update_.shares, ports_, sources_.for_cells(),
                               solute.concentration, spare_solute_, solute.tally, scalar, scalars});
      if (grid_.solute_waves) {
        add_waves(solute.concentration);
      }
      std::swap(solute.concentration, spare_solute_);
    }
    reduce_cheap(cells(), update_, clock_.limit());
    transects_.tally(flow_);
  }

  /// To the concentrations in spare_solute_.
  void add_waves(const Buffer<double>& before) {
    const SoluteWaves waves{grid_, update_.shares, solute_shares_, before, spare_solute_};
    for_each_cheap(cells(),
                   RedistributeSolute{waves, sources_.for_cells(), update_.redistributions});
    for_each_cheap(cells(), AddSoluteWaves{waves});
    if (!grid_.redistribute) {
      for_each_cheap(static_cast<Index>(grid_.edges.size()), LimitStepBySolute{grid_, before});
    }
  }

  void archive(const Archive& state) override {
    FlatBedDomain::archive(state);

    update_.grain_tally.archive(state, "bed");
    for (std::size_t number = 0; number < solutes_.size(); ++number) {
      const std::string name = "scalar_" + std::to_string(number);
      state.column(name + "/concentration", solutes_[number].concentration);
      solutes_[number].tally.archive(state, name);
    }
    state.column("upwind/rule", update_.rules);
    state.column("upwind/redistributions", update_.redistributions);
    state.on_host(judge_.counts, [&](Counts* counts) {
      state.numbers("upwind/limited_by", Archive::Per::run, counts->limited_by.data(),
                    counts->limited_by.size());
      state.number("upwind/halved", counts->halved);
      state.number("upwind/halved_in_a_row", counts->halved_in_a_row);
    });
  }

  void fill_water(const InitialState& water) override {
    fill_plain_water(water);
    reduce_to_largest(cells(), StartCells{grid_}, clock_.limit());
  }

  Buffer<double> concentrations(int scalar) const override {
    return solutes_[scalar].concentration;
  }

  Grid grid_;
  UpdateCells update_;
  JudgeStep judge_;
  Buffer<double> spare_solute_;
  Buffer<SoluteShares> solute_shares_;
  std::vector<Solute> solutes_;
};

}  // namespace upwind

DomainPointer make_upwind_domain(const Model& model, std::vector<Index> order, const Host& host) {
  MeshPlacement placement(model, std::move(order), 1);
  Plans plans(model, placement, host);
  const upwind::GridPlan plan(model, placement, plans.ports);
  plan.square_falls(plans.ports);
  return std::make_unique<upwind::UpwindDomain>(model, std::move(placement), plans, plan, host);
}

}  // namespace thalweg::kernels
