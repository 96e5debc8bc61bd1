// `method: godunov` on unstructured meshes.
#pragma once

#include "scalars/transport.hpp"
#include "schemes/godunov/diffusion.hpp"
#include "schemes/godunov/face_fluxes.hpp"
#include "schemes/godunov/flow_view.hpp"
#include "schemes/godunov/infiltration.hpp"
#include "schemes/godunov/local_steps.hpp"
#include "schemes/godunov/observe.hpp"
#include "schemes/godunov/overdraft.hpp"
#include "schemes/godunov/ports.hpp"
#include "schemes/godunov/reconstruct.hpp"
#include "schemes/godunov/scalar_slopes.hpp"
#include "schemes/godunov/start.hpp"
#include "schemes/godunov/update.hpp"
#include "schemes/shared/grid_domain.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
class MeshDomain final : public GridDomain<Real, Layout> {
  using Base = GridDomain<Real, Layout>;
  using Base::blocks_, Base::memory_, Base::model_, Base::ports_, Base::peaks_, Base::placement_,
      Base::sources_, Base::clock_, Base::transects_;

public:
  MeshDomain(const Model& model, Layout&& layout, const Plans& plans, const Host& host)
      : Base(model, std::move(layout), plans, host),
        forces_(model.physics),
        cells_(memory_, placement_, model),
        faces_(memory_, placement_),
        flow_(memory_, placement_, model, clock_.substep_clock(), plans.local_steps),
        local_stepper_(memory_, flow_, blocks_, clock_),
        slopes_(memory_, placement_, model.scheme),
        diffusion_(memory_, placement_, model, flow_),
        velocity_gradients_(memory_, "flow::velocity_gradients",
                            model.physics.eddy_viscosity > 0 ? placement_.places() : 0),
        roughness_heights_(
            memory_, "flow::roughness_heights", placement_,
            model.friction.law == FrictionLaw::haaland ? model.friction.coefficient : PerCell()),
        soil_(memory_, placement_, model.infiltration),
        transport_(memory_, placement_, model, ports_.count(), plans.local_steps),
        supplied_(memory_, blocks_, placement_, plans.sources, sources_.for_cells(),
                  clock_.step_clock()),
        clamped_(memory_),
        linked_slots_(memory_.template allocate<Real>("flow::linked_slots",
                                                      ports_.linked() ? flow_.plane_size : 0)),
        halo_(memory_, host, halo_fields()) {
    this->fill_shared(plans);
    supplied_.fill();
    fill_grid(cells_, faces_, placement_);
    flow_.roughness.fill(placement_, model.friction.coefficient,
                         [&](double value) { return roughness_of(model, value); });
    roughness_heights_.fill(placement_, model.friction.coefficient);
    slopes_.fill(placement_);
    local_stepper_.fill(flow_.times, placement_, plans.ports, plans.series);
    const double diffusion_rate = host.part.largest(diffusion_.fill(placement_, model, host.part));
    if (plans.local_steps && model.disperses()) {
      clock_.shorten_to(model.scheme.courant / diffusion_rate);
    }
    fill_from_host(linked_slots_, [&](Real* linked) {
      for (const PortFace& face : plans.ports.faces) {
        if (face.link_share > 0) {
          linked[face.shape.slot] = 1;
        }
      }
    });
    transport_.fill(placement_);
    halo_.fill(placement_, host.part);
    if (!host.steerable) {
      placement_.forget_set_up();
    }
    this->fill_scalars();
    fill_water(model.initial);
    this->start_clock();
  }

  void relist() override { relist_blocks(cells_, flow_, blocks_, false); }

  /// Each array counts once for each kernel that reads it, and once for each that writes it.
  Footprint footprint() const override {
    const std::size_t slopes = model_.scheme.order == 2 ? bytes_in(cells_.slope_weights) : 0;
    return {memory_.bytes(),
            4 * flow_.slots.records.bytes() + 3 * flow_.water.records.bytes() + slopes +
                2 * bytes_in(cells_.inverse_area, cells_.scales, cells_.corners, cells_.heights,
                             flow_.push_x, flow_.push_x, flow_.push_y) +
                bytes_in(cells_.bed_steps, cells_.neighbours, faces_.left_slots, faces_.right_slots,
                         faces_.squared_lengths, flow_.roughness.values, peaks_.values),
            true};
  }

  std::vector<Statistic> statistics() override {
    if (!flow_.times.local()) {
      return {};
    }
    return {{"whole_steps", static_cast<double>(clock_.now().steps)}};
  }

private:
  void fill_water(const InitialState& water) override {
    fill_flow(flow_, water, placement_);
    reduce_to_largest(placement_.cells(),
                      StartCells<Real, Sides>{cells_, flow_, peaks_, diffusion_.rates, blocks_},
                      clock_.limit());
    halo_.agree_on_limit(clock_.limit());
    halo_.exchange(halo_fields());
    relist_blocks(cells_, flow_, blocks_, true);
  }

  /// With local steps, these two take a substep.
  void prepare_step() override {
    sources_.begin_step();
    supplied_.wake();
    if (flow_.times.local()) {
      local_stepper_.plan_substep(flow_, halo_);
    }
    if (model_.friction.law == FrictionLaw::haaland) {
      over_cells(HaalandDrag<Real>{flow_, roughness_heights_});
    }
    if (soil_.present()) {
      for_active_blocks<Real>(
          local_stepper_.lists().closing,
          FindCapacities<Real, Sides>{cells_, flow_, sources_.for_cells(), soil_});
    }
    if (model_.scheme.stepping == Stepping::hancock) {
      begin_stage({1, model_.scheme.order == 2 ? 0.5 : 0, 0.5});
    } else {
      over_cells(RememberStart<Real>{flow_.water, flow_.at_start});
      begin_stage({1.0 / 4, 0, 0});
    }
  }

  void take_step() override {
    finish_stage();
    if (model_.scheme.stepping == Stepping::rk4) {
      // Huang, Zhang and Pei (2013), Eq. 32.
      for (const Stage stage :
           {Stage{1.0 / 3, 0, 1.0 / 4}, {1.0 / 2, 0, 1.0 / 3}, {1, 0, 1.0 / 2}}) {
        begin_stage(stage);
        finish_stage();
      }
    }
    MeshFlowView<Real, Sides> over_whole_step = view();
    over_whole_step.flow.clock = clock_.step_clock();
    transport_.mix_and_react(over_whole_step, sources_.for_cells(), local_stepper_.lists().closing);
  }

  void begin_stage(const Stage& which) {
    flow_.stage = which;
    reconstruct();
    if (!diffusion_.side_depths.empty() && !flow_.times.local()) {
      over_cells(KeepSideDepths<Real>{flow_, diffusion_.side_depths});
    }
    if (model_.physics.eddy_viscosity > 0) {
      over_cells(VelocityGradients<Real, Sides>{view(), velocity_gradients_});
      over_cells(ViscousStress<Real, Sides>{view(), velocity_gradients_,
                                            static_cast<Real>(model_.physics.eddy_viscosity)});
    }
    find_face_fluxes(model_.scheme.flux, faces_, flow_, local_stepper_.lists().starting);
    for_each_cheap(ports_.count(), DescribePorts<Real, Sides>{ports_, flow_, cells_});
  }

  void finish_stage() {
    find_outflows(ports_, flow_.stage);
    for_each_cheap(ports_.count(), DeliverOutflows<Real>{ports_, flow_});
    over_cells(CorrectOverdrafts<Real, Sides>{cells_, flow_, linked_slots_});
    if (flow_.stage.last()) {
      for_each_cheap(ports_.count(), TallyPorts<Real>{ports_, flow_.slots});
      transects_.tally(view());
      transport_.advect(
          view(), ports_, sources_.for_cells(), local_stepper_.lists(),
          [this](const Columns<Real, 1>& concentration, const Columns<Real, 2>& slopes) {
            find_scalar_slopes(cells_, slopes_.nodes(), flow_.at_start, concentration, slopes,
                               local_stepper_.lists().starting);
          });
    }
    halo_.update_and_exchange(
        local_stepper_.lists().ending, clock_.limit(),
        [&](const BlockList& block_list, const Buffer<std::uint64_t>& limit) {
          reduce_active_blocks<Real>(
              block_list,
              Update<Real, Sides>{cells_, flow_, forces_, sources_.for_cells(), peaks_, blocks_,
                                  diffusion_.rates, soil_.capacities, clamped_},
              limit);
        },
        [&] { return halo_fields(); });
  }

  /// All that outlasts a stage. With local steps that includes the fluxes that go on.
  std::vector<HaloField<Real>> halo_fields() const {
    std::vector<HaloField<Real>> all{HaloField<Real>::of(flow_.water), {flow_.damping().numbers}};
    const StepClasses<Real>& times = flow_.times;
    if (times.local()) {
      all.insert(all.end(), {{flow_.push_y.numbers},
                             HaloField<Real>::of(flow_.slots, Sides),
                             HaloField<Real>::of(velocity_gradients_),
                             HaloField<Real>::of(times.timings),
                             {times.nearby_rates.numbers},
                             {times.due_at.numbers},
                             {times.face_depths, Sides}});
    } else if (model_.disperses()) {
      all.push_back({diffusion_.side_depths, Sides});
    }
    transport_.add_halo_fields(all, times.local());
    return all;
  }

  void archive(const Archive& state) override {
    state.members({"water/depth", "water/surface", "water/velocity_x", "water/velocity_y"},
                  flow_.water.records, [](Record<Real>& water) {
                    return std::array{&water.numbers[0], &water.numbers[1], &water.numbers[2],
                                      &water.numbers[3]};
                  });
    state.column("water/damping", flow_.damping().numbers);
    if (flow_.times.local()) {
      state.members({"local/squared_rate", "local/urgency"}, flow_.times.timings.records,
                    [](Record<Real>& timing) {
                      return std::array{&timing.numbers[2], &timing.numbers[3]};
                    });
    }
    clamped_.archive(state);
    soil_.archive(state);
    transport_.archive(state);
    archive_units(state, blocks_);
  }

  void reconstruct() {
    const StoredSlopes<Real>& stored = slopes_.find(cells_, flow_, local_stepper_.lists().starting);
    switch (slopes_.source_of(model_.scheme)) {
      case SlopeSource::none:
        return over_cells(
            Reconstruct<Real, Sides, SlopeSource::none>{cells_, flow_, stored, forces_});
      case SlopeSource::found:
        return over_cells(
            Reconstruct<Real, Sides, SlopeSource::found>{cells_, flow_, stored, forces_});
      case SlopeSource::stored:
        return over_cells(
            Reconstruct<Real, Sides, SlopeSource::stored>{cells_, flow_, stored, forces_});
    }
  }

  template <class Kernel>
  void over_cells(const Kernel& kernel) {
    for_active_blocks<Real>(local_stepper_.lists().starting, kernel);
  }

  MeshFlowView<Real, Sides> view() const {
    return {cells_, flow_, diffusion_.spans, diffusion_.side_depths};
  }

  Balance balance_over(const OwnTotals& totals) override {
    return this->balance_of(view(), transport_, clamped_.volume(), totals);
  }

  Buffer<Real> concentrations(int scalar) const override {
    return transport_.concentrations(scalar);
  }

  void extract(Field which, const Buffer<Index>& chosen, const Buffer<Real>& values) override {
    this->read_field(MeshCells<Real, Sides>{cells_, flow_.water}, which, chosen, values);
  }

  void with_spare(const std::function<void(const Buffer<Real>&)>& use) override {
    use(flow_.push_y.numbers);
  }

  BodyForces<Real> forces_;
  Cells<Real, Sides> cells_;
  Faces<Real> faces_;
  Flow<Real> flow_;
  LocalStepper<Real, Sides> local_stepper_;
  SlopeVariants<Real, Sides> slopes_;
  Diffusion<Real, Sides> diffusion_;
  Records<Real> velocity_gradients_;
  Parameter<Real> roughness_heights_;
  Soil<Real> soil_;
  Transport<MeshFlowView<Real, Sides>> transport_;
  SuppliedUnits<Real> supplied_;
  ClampedWater clamped_;
  Buffer<Real> linked_slots_;  ///< See CorrectOverdrafts.
  Halo<Real> halo_;
};

}  // namespace thalweg::kernels::godunov

namespace thalweg::kernels {

template <class Real>
DomainPointer make_mesh_domain(const Model& model, std::vector<Index> order, bool local_steps,
                               const Host& host) {
  godunov::Layout layout(model, std::move(order), tile_size<Real>,
                         godunov::RoundedBed(model, host.part, epsilon<Real>()));
  layout.sides = static_cast<int>(host.part.largest(layout.sides));
  const Plans plans(model, layout, host, local_steps);
  if (layout.sides == 3) {
    return std::make_unique<godunov::MeshDomain<Real, 3>>(model, std::move(layout), plans, host);
  }
  return std::make_unique<godunov::MeshDomain<Real, 4>>(model, std::move(layout), plans, host);
}

}  // namespace thalweg::kernels
