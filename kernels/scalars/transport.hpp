// The scalars of a model: their memory, and their part of a step.
#pragma once

#include <functional>
#include <vector>

#include "core/own_totals.hpp"
#include "scalars/mixing.hpp"
#include "storage/halo.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

/// The largest of the model's, m2/s. The viscous stress along a flow has twice the viscosity.
inline double diffusivity(const Model& model) {
  double largest = 2 * model.physics.eddy_viscosity;
  for (const Scalar& scalar : model.scalars) {
    const double half_gap = (scalar.dispersion_xx - scalar.dispersion_yy) / 2;
    largest = std::max(
        largest, scalar.dispersion_yy + half_gap + std::hypot(half_gap, scalar.dispersion_xy));
  }
  return largest;
}

/// The volume of a cell's water or, with a concentration, the mass of a scalar in it.
template <class FlowView, class Real = typename FlowView::Number>
struct CellContent {
  FlowView view;
  Columns<Real, 1> concentration;

  THALWEG_INLINE double operator()(Index cell) const {
    const double depth = view.template depth<Real>(cell, Moment::end);
    return depth / view.template inverse_area<Real>(cell) *
           (concentration.empty() ? 1 : concentration.at(cell));
  }
};

template <class FlowView, class Real = typename FlowView::Number>
class Transport {
public:
  Transport(DeviceMemory& memory, const Placement& placement, const Model& model,
            std::size_t port_faces, bool local_steps)
      : model_(model),
        places_(placement.places()),
        raw_slopes_(
            memory, "scalars::raw_slopes",
            model.scheme.order == 2 && model.scheme.scalar_slopes_from_vertices ? places_ : 0) {
    const auto places = static_cast<std::size_t>(places_);
    for (const Scalar& scalar : model.scalars) {
      // Only with local steps must each scalar keep its side values between substeps.
      const bool shares = !local_steps && !carried_.empty();
      carried_.push_back(
          {{memory, "scalars::concentration", places},
           shares ? carried_.front().side_values
                  : SideValues(memory, "scalars::side_values", places),
           {memory, "scalars::source", placement, scalar.source},
           memory.allocate<double>("scalars::produced", scalar.reacts() ? places : 0),
           memory.allocate<double>("scalars::soaked", model.infiltration.present() ? places : 0),
           {memory, "scalars::gradients", scalar.disperses() ? places : 0},
           {memory, port_faces}});
    }
  }

  void fill(const Placement& placement) {
    for (std::size_t number = 0; number < carried_.size(); ++number) {
      carried_[number].source.fill(placement, model_.scalars[number].source);
    }
  }

  /// From a concentration, stores its unlimited slopes.
  using SlopeFinder = std::function<void(const Columns<Real, 1>&, const Columns<Real, 2>&)>;

  /// Once the fluxes are known. Only a mesh has slopes `from_vertices`.
  void advect(const FlowView& view, const Ports& ports, const Sources<Real>& sources,
              const BlockLists& lists, const SlopeFinder& from_vertices = {}) const {
    const Scheme& scheme = model_.scheme;
    // WBAP does not keep values in range, which a concentration must be.
    const Bounding bounding{scheme.scalar_limiter.value_or(
                                scheme.limiter == Limiter::lcd ? Limiter::lcd : Limiter::barth),
                            scheme.scalar_limit_at_vertices.value_or(scheme.limit_at_vertices)};
    const auto count = static_cast<Index>(carried_.size());
    for (Index number = 0; number < count; ++number) {
      const Carried& scalar = carried_[number];
      if (!raw_slopes_.empty()) {
        from_vertices(scalar.concentration, raw_slopes_);
      }
      for_active_blocks<Real>(lists.starting, ReconstructScalar<FlowView>{
                                                  view, scalar.concentration, scalar.side_values,
                                                  raw_slopes_, bounding, scheme.order == 2});
      for_each_cheap(ports.count(),
                     CrossPorts<FlowView>{view, ports, scalar.concentration,
                                          scalar.side_values.numbers, scalar.tally, number, count});
      for_active_blocks<Real>(
          lists.ending,
          AdvectScalar<FlowView>{view, sources, scalar.concentration, scalar.side_values, number});
    }
  }

  /// After the update of the water, and over the whole step.
  void mix_and_react(const FlowView& view, const Sources<Real>& sources,
                     const BlockList& blocks) const {
    for (std::size_t number = 0; number < carried_.size(); ++number) {
      const Scalar& given = model_.scalars[number];
      const Carried& scalar = carried_[number];
      if (!scalar.soaked.empty()) {
        for_active_blocks<Real>(blocks, TallySoaked<FlowView>{view, scalar.concentration,
                                                              sources.taken, scalar.soaked});
      }
      if (given.disperses()) {
        for_active_blocks<Real>(
            blocks, ScalarGradients<FlowView>{view, scalar.concentration, scalar.gradients});
        for_active_blocks<Real>(blocks,
                                Disperse<FlowView>{view, scalar.concentration, scalar.gradients,
                                                   static_cast<Real>(given.dispersion_xx),
                                                   static_cast<Real>(given.dispersion_xy),
                                                   static_cast<Real>(given.dispersion_yy)});
      }
      if (given.reacts()) {
        for_active_blocks<Real>(blocks, React<FlowView>{view, scalar.concentration, scalar.source,
                                                        scalar.produced, given.decay});
      }
    }
  }

  Buffer<Real> concentrations(int scalar) const { return carried_[scalar].concentration.numbers; }

  double volume(const FlowView& view, const OwnTotals& total) const {
    return total.of_cells(places_, CellContent<FlowView>{view, {}});
  }

  std::vector<ScalarBalance> balances(const FlowView& view, const SourceSet<Real>& sources,
                                      const OwnTotals& total) const {
    std::vector<ScalarBalance> result;
    for (const Carried& scalar : carried_) {
      result.push_back({total.of_cells(places_, CellContent<FlowView>{view, scalar.concentration}),
                        total.of_port_faces(scalar.tally.entered) +
                            sources.brought(static_cast<int>(result.size()), total.sum),
                        total.of_port_faces(scalar.tally.left) + total.of_cells(scalar.soaked),
                        total.of_cells(scalar.produced)});
    }
    return result;
  }

  void archive(const Archive& state) const {
    for (std::size_t number = 0; number < carried_.size(); ++number) {
      const std::string name = "scalar_" + std::to_string(number);
      state.column(name + "/concentration", carried_[number].concentration.numbers);
      state.column(name + "/produced", carried_[number].produced);
      state.column(name + "/soaked", carried_[number].soaked);
      carried_[number].tally.archive(state, name);
    }
  }

  void add_halo_fields(std::vector<HaloField<Real>>& halo_fields, bool local_steps) const {
    for (const Carried& scalar : carried_) {
      halo_fields.push_back({scalar.concentration.numbers});
      if (local_steps) {
        halo_fields.push_back({scalar.side_values.numbers, FlowView::sides});
      }
    }
  }

private:
  using SideValues = Columns<Real, FlowView::sides>;

  struct Carried {
    Columns<Real, 1> concentration;
    SideValues side_values;
    Parameter<Real> source;
    Buffer<double> produced;
    Buffer<double> soaked;
    Records<Real> gradients;
    Tally tally;
  };

  const Model& model_;
  Index places_;
  Columns<Real, 2> raw_slopes_;
  std::vector<Carried> carried_;
};

}  // namespace thalweg::kernels
