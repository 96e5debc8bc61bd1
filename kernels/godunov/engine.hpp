// `method: godunov` on unstructured meshes.
#pragma once

#include <iomanip>
#include <memory>
#include <sstream>

#include "common/stepper.hpp"
#include "godunov/observe.hpp"
#include "godunov/open_fluxes.hpp"
#include "godunov/overdraft.hpp"
#include "godunov/reconstruct.hpp"
#include "godunov/start.hpp"
#include "godunov/transport.hpp"
#include "godunov/update.hpp"
#include "module/engines.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
class MeshEngine final : public Engine {
public:
  MeshEngine(const Model& model, Layout& layout, const OpenPlan& plan, const Host& host)
      : model_(model),
        device_(host.device),
        memory_(host.free_bytes),
        blocks_(memory_, layout.blocks()),
        open_(memory_, plan),
        stepper_(memory_, blocks_, model, open_.series, plan.paces),
        cells_(memory_, layout),
        faces_(memory_, layout),
        flow_(memory_, layout, model, stepper_.clock()),
        slopes_(memory_, layout, model.scheme),
        diffusion_(memory_, layout, model),
        velocity_gradients_(memory_, "flow::velocity_gradients",
                            model.physics.eddy_viscosity > 0 ? layout.places() : 0),
        roughness_heights_(memory_, "flow::roughness_heights",
                           model.friction.law == FrictionLaw::haaland ? layout.places() : 0),
        transport_(memory_, layout, model, plan.faces.size()),
        tally_(memory_, plan.faces.size()),
        sum_(memory_, std::max(layout.places(), static_cast<Index>(plan.faces.size()))),
        gauge_places_(memory_.allocate<Index>("gauges::places", model.gauges.size())),
        extracted_(memory_.allocate<Real>(
            "observe::values", std::max<std::size_t>(layout.cells(), model.gauges.size()))) {
    memory_.require_enough(device_.name);
    fill_grid(cells_, faces_, layout);
    fill_flow(flow_, model, layout);
    fill_field(roughness_heights_, layout, model.friction.coefficient);
    open_.fill(plan, blocks_);
    slopes_.fill(layout);
    diffusion_.fill(layout, model);
    transport_.fill(layout);
    fill_from_host(gauge_places_, [&](Index* places) {
      for (const Gauge& gauge : model.gauges) {
        *places++ = layout.place_of[gauge.cell];
      }
    });
    reduce_to_largest(layout.cells(), Settle<Real, Sides>{cells_, flow_, diffusion_.rates},
                      stepper_.limit());
    relist_blocks(cells_, flow_, blocks_, true);
    stepper_.start(plan.paces);
    cell_at_ = std::move(layout.cell_at);
  }

  Progress advance_towards(double time, std::int64_t most_steps) override {
    stepper_.advance(
        time, most_steps, [this] { step(); },
        [this] { relist_blocks(cells_, flow_, blocks_, false); });
    stepper_.require_sound([this](Index place) { return describe(place); });
    return progress();
  }

  Progress progress() const override { return stepper_.progress(); }
  Device device() const override { return device_; }

  Balance balance() override {
    return {sum_(model_.mesh.cell_count(), CellContent<Real>{flow_.water, cells_.inverse_area, {}}),
            sum_(tally_.entered), sum_(tally_.left), transport_.balances(cells_, flow_, sum_)};
  }

  std::vector<double> field(Field which) override {
    const std::vector<Real> by_place = extract(which, {}, cell_at_.size());
    std::vector<double> values(by_place.size());
    for (std::size_t place = 0; place < by_place.size(); ++place) {
      values[cell_at_[place]] = absolute(which, cell_at_[place], by_place[place]);
    }
    return values;
  }

  std::vector<double> at_gauges(Field which) override {
    std::vector<double> values;
    for (const Real value : extract(which, gauge_places_, gauge_places_.size())) {
      values.push_back(absolute(which, model_.gauges[values.size()].cell, value));
    }
    return values;
  }

private:
  void step() {
    if (!roughness_heights_.empty()) {
      over_cells(HaalandDrag<Real>{flow_, roughness_heights_});
    }
    if (model_.scheme.stepping == Stepping::hancock) {
      stage({1, model_.scheme.order == 2 ? 0.5 : 0, 0.5});
    } else {
      // Huang, Zhang and Pei (2013), Eq. 32.
      over_cells(RememberStart<Real>{flow_.water, flow_.at_start});
      stage({1.0 / 4, 0, 0});
      stage({1.0 / 3, 0, 1.0 / 4});
      stage({1.0 / 2, 0, 1.0 / 3});
      stage({1, 0, 1.0 / 2});
    }
    transport_.mix_and_react(cells_, flow_, diffusion_, blocks_);
  }

  void stage(const Stage& which) {
    flow_.stage = which;
    reconstruct();
    if (model_.physics.eddy_viscosity > 0) {
      over_cells(VelocityGradients<Real, Sides>{cells_, flow_, velocity_gradients_});
      over_cells(ViscousStress<Real, Sides>{cells_, flow_, diffusion_.spans, velocity_gradients_,
                                            static_cast<Real>(model_.physics.eddy_viscosity)});
    }
    find_face_fluxes(model_.scheme.flux, faces_, flow_, blocks_);
    for_each(static_cast<Index>(open_.boundaries.size()), SetDemands<Real>{open_, flow_});
    for_each(open_.count(), OpenFluxes<Real>{open_, flow_});
    over_cells(CorrectOverdrafts<Real, Sides>{cells_.inverse_area, cells_.facing_slots, flow_});
    if (which.last()) {
      for_each(open_.count(), TallyOpenFaces<Real>{open_.faces, flow_, tally_});
      transport_.advect(cells_, flow_, open_, blocks_);
    }
    reduce_active_blocks<Real>(
        blocks_,
        Update<Real, Sides>{cells_, flow_, blocks_, diffusion_.rates, !model_.physics.windy()},
        stepper_.limit());
  }

  void reconstruct() {
    const Physics& physics = model_.physics;
    const BodyForces<Real> forces{
        static_cast<Real>(physics.coriolis),
        {static_cast<Real>(physics.wind_stress.x), static_cast<Real>(physics.wind_stress.y)}};
    const StoredSlopes<Real>& stored = slopes_.find(cells_, flow_, blocks_);
    if (slopes_.is_default(model_.scheme)) {
      over_cells(Reconstruct<Real, Sides, true>{cells_, flow_, stored, forces});
    } else {
      over_cells(Reconstruct<Real, Sides, false>{cells_, flow_, stored, forces});
    }
  }

  template <class Kernel>
  void over_cells(const Kernel& kernel) {
    for_active_blocks<Real>(blocks_, kernel);
  }

  std::vector<Real> extract(Field which, const Buffer<Index>& chosen, std::size_t count) {
    const Columns<Real, 1> concentration = which.kind == Field::concentration
                                               ? transport_.concentration(which.scalar)
                                               : Columns<Real, 1>{};
    for_each(static_cast<Index>(count), ExtractField<Real, Sides>{cells_, flow_, concentration,
                                                                  which.kind, chosen, extracted_});
    return download(extracted_, count);
  }

  double absolute(Field which, Index cell, Real value) const {
    const bool is_level = which.kind == Field::level || which.kind == Field::max_level;
    return static_cast<double>(value) + (is_level ? model_.mesh.mean_bed(cell) : 0);
  }

  std::string describe(Index place) const {
    const Index cell = cell_at_[std::min<std::size_t>(place, cell_at_.size() - 1)];
    const Point where = model_.mesh.origin + model_.mesh.centroid(cell);
    std::ostringstream text;
    text << std::setprecision(9) << "cell " << cell << " (x = " << where.x << ", y = " << where.y
         << ")";
    return text.str();
  }

  const Model& model_;
  Device device_;
  DeviceMemory memory_;
  ActiveBlocks blocks_;
  OpenFaces open_;
  Stepper stepper_;
  Cells<Real, Sides> cells_;
  Faces<Real> faces_;
  Flow<Real> flow_;
  SlopeVariants<Real, Sides> slopes_;
  Diffusion<Real, Sides> diffusion_;
  Records<Real> velocity_gradients_;
  Columns<Real, 1> roughness_heights_;
  Transport<Real, Sides> transport_;
  Tally tally_;
  OrderedSum sum_;
  Buffer<Index> gauge_places_;
  Buffer<Real> extracted_;
  std::vector<Index> cell_at_;
};

}  // namespace thalweg::kernels::godunov

namespace thalweg::kernels {

template <class Real>
std::unique_ptr<Engine> make_mesh_engine(const Model& model, std::vector<Index> order,
                                         const Host& host) {
  godunov::Layout layout(model, std::move(order));
  const auto plan = godunov::OpenPlan::of<Real>(model, layout);
  if (layout.sides == 3) {
    return std::make_unique<godunov::MeshEngine<Real, 3>>(model, layout, plan, host);
  }
  return std::make_unique<godunov::MeshEngine<Real, 4>>(model, layout, plan, host);
}

}  // namespace thalweg::kernels
