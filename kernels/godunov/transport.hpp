// The scalars of a model: their memory, their dispersion and reactions, and their part of a step.
#pragma once

#include <vector>

#include "common/ordered_sum.hpp"
#include "godunov/advection.hpp"
#include "godunov/diffusion.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels::godunov {

/// Stores (concentration, its gradient, depth), so that Disperse can work in place.
template <class Real, int Sides>
struct ScalarGradients {
  static constexpr const char* label = "thalweg::godunov::scalar_gradients";
  using Value = Pack<Real>;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Columns<Real, 1> concentration;
  Records<Real> gradients;

  THALWEG_INLINE void operator()(Share<Real> share) const {
    share.for_cells([&](Index cell) {
      const Vector<Value> slope = gradient(
          concentration_jumps(cells, flow.water, concentration, cell), cells.weights_of(cell));
      gradients.store(cell, Array<Value, 4>{{concentration.load(cell), slope.x, slope.y,
                                             flow.water_in(cell).depth}});
    });
  }
};

/// Begnudelli and Sanders (2006), Eq. 7, through the lesser depth of a face's two cells.
template <class Real, int Sides>
struct Disperse {
  static constexpr const char* label = "thalweg::godunov::disperse";
  using Value = Pack<Real>;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Columns<Real, 2 * Sides> spans;
  Columns<Real, 1> concentration;
  Records<Real> gradients;
  Real xx, xy, yy;

  THALWEG_INLINE void operator()(Share<Real> share) const {
    share.for_cells([&](Index cell) { disperse(cell); });
  }

  THALWEG_INLINE void disperse(Index cell) const {
    const Tensor<Value> tensor{{Value(xx), Value(xy)}, {Value(xy), Value(yy)}};
    const Array<Value, 4> own = gradients.load(cell);
    const auto corners = cells.corners_of(cell);
    Value gain = constant<Value>(0);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const Array<Value, 4> other = gradients.gather(cells.neighbours.lanes(cell, side));
      const Vector<Value> normal = normal_of(corners, side);
      const Vector<Value> slope =
          face_gradient<Value>({own[1], own[2]}, {other[1], other[2]}, other[0] - own[0],
                               spans.load_vector(cell, 2 * side), normal);
      const Value depth = min(own[3], other[3]);
      gain =
          gain + zero_unless(depth > dry_depth<Value>(), depth) * dot(dot(tensor, slope), normal);
    }
    concentration.store(cell, 0,
                        own[0] + flow.step() * cells.inverse_area.load(cell) * gain /
                                     max(own[3], dry_depth<Value>()));
  }
};

/// dc/dt = source - decay c, solved exactly over the step.
template <class Real>
struct React {
  static constexpr const char* label = "thalweg::godunov::react";
  using Value = Pack<Real>;

  Flow<Real> flow;
  Columns<Real, 1> inverse_area;
  Columns<Real, 1> concentration;
  Columns<Real, 1> source;
  Buffer<double> produced;
  double decay;

  THALWEG_INLINE void operator()(Share<Real> share) const {
    const double step = flow.clock[0].step;
    const Value span = constant<Value>(decay > 0 ? -::expm1(-decay * step) / decay : step);
    share.for_cells([&](Index cell) {
      const Value depth = flow.water_in(cell).depth;
      const Value before = concentration.load(cell);
      const Value rate = source.load(cell) - constant<Value>(decay) * before;
      const Value after = before + zero_unless(depth > constant<Value>(0), span * rate);
      concentration.store(cell, 0, after);
      const Value mass = (after - before) * depth / inverse_area.load(cell);
      for (int number = 0; number < lanes_of<Value>; ++number) {
        produced[cell + number] += lane(mass, number);
      }
    });
  }
};

/// The volume of a cell's water or, with a concentration, the mass of a scalar in it.
template <class Real>
struct CellContent {
  Records<Real> water;
  Columns<Real, 1> inverse_area;
  Columns<Real, 1> concentration;

  THALWEG_INLINE double operator()(Index cell) const {
    const double depth = Water<Real>::from(water.template load<Real>(cell)).depth;
    return depth / inverse_area.at(cell) * (concentration.empty() ? 1 : concentration.at(cell));
  }
};

template <class Real, int Sides>
class Transport {
public:
  Transport(DeviceMemory& memory, const Layout& layout, const Model& model, std::size_t open_faces)
      : model_(model),
        offers_(memory, "scalars::offers", model.scalars.empty() ? 0 : layout.places()) {
    const auto places = static_cast<std::size_t>(layout.places());
    for (const Scalar& scalar : model.scalars) {
      carried_.push_back(
          {{memory, "scalars::concentration", places},
           {memory, "scalars::source", scalar.reacts() ? places : 0},
           memory.allocate<double>("scalars::produced", scalar.reacts() ? places : 0),
           {memory, "scalars::gradients", scalar.disperses() ? places : 0},
           {memory, open_faces}});
    }
  }

  void fill(const Layout& layout) const {
    for (std::size_t number = 0; number < carried_.size(); ++number) {
      fill_field(carried_[number].concentration, layout, model_.scalars[number].initial);
      fill_field(carried_[number].source, layout, model_.scalars[number].source);
    }
  }

  /// Between the fluxes and the update of the water.
  void advect(const Cells<Real, Sides>& cells, const Flow<Real>& flow, const OpenFaces& open,
              const ActiveBlocks& blocks) const {
    const Scheme& scheme = model_.scheme;
    // WBAP does not keep values in range, which a concentration must be.
    const Bounding bounding{scheme.limiter == Limiter::lcd ? Limiter::lcd : Limiter::barth,
                            scheme.limit_at_vertices};
    const auto count = static_cast<Index>(carried_.size());
    for (Index number = 0; number < count; ++number) {
      const Carried& scalar = carried_[number];
      for_active_blocks<Real>(
          blocks, OfferScalar<Real, Sides>{cells, flow, scalar.concentration, offers_, bounding,
                                           scheme.order == 2});
      for_each(open.count(), CrossOpenFaces<Real>{open, flow, scalar.concentration, offers_.numbers,
                                                  scalar.tally, number, count});
      for_active_blocks<Real>(
          blocks, AdvectScalar<Real, Sides>{cells, flow, scalar.concentration, offers_});
    }
  }

  /// After the update of the water.
  void mix_and_react(const Cells<Real, Sides>& cells, const Flow<Real>& flow,
                     const Diffusion<Real, Sides>& diffusion, const ActiveBlocks& blocks) const {
    for (std::size_t number = 0; number < carried_.size(); ++number) {
      const Scalar& given = model_.scalars[number];
      const Carried& scalar = carried_[number];
      if (given.disperses()) {
        for_active_blocks<Real>(blocks, ScalarGradients<Real, Sides>{
                                            cells, flow, scalar.concentration, scalar.gradients});
        for_active_blocks<Real>(
            blocks, Disperse<Real, Sides>{cells, flow, diffusion.spans, scalar.concentration,
                                          scalar.gradients, static_cast<Real>(given.dispersion_xx),
                                          static_cast<Real>(given.dispersion_xy),
                                          static_cast<Real>(given.dispersion_yy)});
      }
      if (given.reacts()) {
        for_active_blocks<Real>(blocks, React<Real>{flow, cells.inverse_area, scalar.concentration,
                                                    scalar.source, scalar.produced, given.decay});
      }
    }
  }

  const Columns<Real, 1>& concentration(int scalar) const {
    return carried_.at(scalar).concentration;
  }

  std::vector<ScalarBalance> balances(const Cells<Real, Sides>& cells, const Flow<Real>& flow,
                                      const OrderedSum& sum) const {
    std::vector<ScalarBalance> result;
    for (const Carried& scalar : carried_) {
      result.push_back(
          {sum(model_.mesh.cell_count(),
               CellContent<Real>{flow.water, cells.inverse_area, scalar.concentration}),
           sum(scalar.tally.entered), sum(scalar.tally.left), sum(scalar.produced)});
    }
    return result;
  }

private:
  struct Carried {
    Columns<Real, 1> concentration;
    Columns<Real, 1> source;
    Buffer<double> produced;
    Records<Real> gradients;
    Tally tally;
  };

  const Model& model_;
  Columns<Real, Sides> offers_;
  std::vector<Carried> carried_;
};

}  // namespace thalweg::kernels::godunov
