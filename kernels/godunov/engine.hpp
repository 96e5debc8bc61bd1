// `method: godunov` on unstructured meshes.
#pragma once

#include <iomanip>
#include <memory>
#include <sstream>

#include "common/ordered_sum.hpp"
#include "common/stepper.hpp"
#include "godunov/face_fluxes.hpp"
#include "godunov/observe.hpp"
#include "godunov/open_faces.hpp"
#include "godunov/overdraft.hpp"
#include "godunov/reconstruct.hpp"
#include "godunov/start.hpp"
#include "godunov/update.hpp"
#include "module/engines.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
class MeshEngine final : public Engine {
public:
  MeshEngine(const Model& model, Layout&& layout, const Host& host)
      : model_(model),
        device_(host.device),
        memory_(host.free_bytes),
        blocks_(memory_, layout.blocks()),
        stepper_(memory_, blocks_, layout.cells(),
                 {model.scheme.courant, model.scheme.fixed_step.value_or(0),
                  model.scheme.shortest_step}),
        cells_(memory_, layout),
        faces_(memory_, layout, Sides),
        open_(memory_, layout),
        flow_(memory_, layout, model, stepper_.clock()),
        sum_(memory_, std::max(layout.cells(), layout.open_faces)),
        gauge_places_(memory_.allocate<Index>("gauges::places", model.gauges.size())),
        extracted_(memory_.allocate<Real>(
            "observe::values", std::max<std::size_t>(layout.cells(), model.gauges.size()))) {
    memory_.require_enough(device_.name);
    fill_grid(cells_, faces_, layout);
    fill_flow(flow_, model, layout);
    open_.template fill<Sides>(model, layout);
    fill_from_host(gauge_places_, [&](Index* places) {
      for (const Gauge& gauge : model.gauges) {
        *places++ = layout.place_of[gauge.cell];
      }
    });
    reduce_to_largest(layout.cells(), Settle<Real, Sides>{cells_, flow_, layout.cells()},
                      stepper_.limit());
    relist_blocks(cells_, flow_, blocks_, true);
    stepper_.start();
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
    return {sum_(model_.mesh.cell_count(), CellVolume<Real>{flow_.water, cells_.inverse_area}),
            sum_(open_.count(), OrderedSum::Stored{open_.entered}),
            sum_(open_.count(), OrderedSum::Stored{open_.left})};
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
    for_active_blocks<Real>(blocks_, Reconstruct<Real, Sides>{cells_, flow_});
    for_active_blocks<Real>(blocks_, FaceFluxes<Real, Sides>{faces_, flow_});
    for_each(open_.count(), OpenFluxes<Real, Sides>{open_, flow_});
    for_active_blocks<Real>(
        blocks_, CorrectOverdrafts<Real, Sides>{cells_.inverse_area, cells_.facing_slots, flow_});
    for_each(open_.count(), TallyOpenFaces<Real, Sides>{open_, flow_});
    if (model_.friction.law == FrictionLaw::frictionless) {
      update<FrictionLaw::frictionless>();
    } else {
      update<FrictionLaw::manning>();
    }
  }

  template <FrictionLaw Law>
  void update() {
    reduce_active_blocks<Real>(blocks_, Update<Real, Sides, Law>{cells_, flow_, blocks_},
                               stepper_.limit());
  }

  std::vector<Real> extract(Field which, const Buffer<Index>& chosen, std::size_t count) {
    for_each(static_cast<Index>(count),
             ExtractField<Real, Sides>{cells_, flow_, which, chosen, extracted_});
    return download(extracted_, count);
  }

  double absolute(Field which, Index cell, Real value) const {
    const bool is_level = which == Field::level || which == Field::max_level;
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
  Stepper stepper_;
  Cells<Real, Sides> cells_;
  Faces<Real> faces_;
  OpenFaces<Real> open_;
  Flow<Real, Sides> flow_;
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
  const auto& cells = model.mesh.cells;
  if (std::all_of(cells.begin(), cells.end(), [](const auto& cell) { return cell[3] == none; })) {
    return std::make_unique<godunov::MeshEngine<Real, 3>>(model, std::move(layout), host);
  }
  return std::make_unique<godunov::MeshEngine<Real, 4>>(model, std::move(layout), host);
}

}  // namespace thalweg::kernels
