// The flux through each face of a tile, from the Riemann problem between its two cells' predicted
// states, with the forces of the step in the bed there and of viscosity.
#pragma once

#include "physics/joining.hpp"
#include "portable/passes.hpp"
#include "schemes/raster/workspace.hpp"

namespace thalweg::kernels::raster {

template <class Real, Flux Solver>
struct TileFaces {
  using Value = Pack<Real>;
  using Space = Workspace<Real>;

  const Laws<Real>& laws;
  const Vector<Real>& per_size;

  /// A face, before any step in the bed is allowed for.
  struct Sides {
    FaceState<Value> left;
    FaceState<Value> right;
    Value rise;  ///< The right bed less the left, m.
  };

  /// The flux through the west sides (axis 0) or the south sides (axis 1) of cells in a row.
  /// `over(visit)` calls visit(column) for them.
  template <int Axis, class Over>
  THALWEG_INLINE void exchange(int row, const Over& over, Space& space) const {
    struct Nothing {};
    in_passes<Nothing, most_packs<Real>>(
        over,
        [&](int column, Nothing /*state*/) { return !exchange_if_plain<Axis>(row, column, space); },
        [&](int column, Nothing /*state*/) { exchange_over_step<Axis>(row, column, space); });
  }

  template <int Axis>
  THALWEG_INLINE Sides sides_of(int row, int column, const Space& space) const {
    const auto before = [&] { return space.raster_cell(row - Axis, column - 1 + Axis); };
    const auto after = [&] { return space.raster_cell(row, column); };
    const Value rise = after().bed - before().bed;
    if (!laws.second_order) {
      return {along_axis(Axis, before().depth, before().velocity),
              along_axis(Axis, after().depth, after().velocity), rise};
    }
    const Prediction<Value> behind = space.prediction(row - Axis, column - 1 + Axis);
    const Prediction<Value> ahead = space.prediction(row, column);
    return {behind.at_side(Axis, 1), ahead.at_side(Axis, -1),
            rise - (behind.profiles[Axis].bed + ahead.profiles[Axis].bed)};
  }

  /// The short path, for faces that are dry, or wet with no step, overdraft or viscosity. It gives
  /// the bits of the general one. Returns whether it served.
  template <int Axis>
  THALWEG_INLINE bool exchange_if_plain(int row, int column, Space& space) const {
    const Value zero = constant<Value>(0);
    const Sides face = sides_of<Axis>(row, column, space);
    if (Solver == Flux::hllc && !laws.viscous &&
        all(face.rise == zero && min(face.left.h, face.right.h) > dry_depth<Value>())) {
      const FaceFlux<Value> flux = hllc<true>(face.left, face.right, Value(laws.gravity));
      space.store(Axis, row, column,
                  StepFlux<Value>{flux.volume,
                                  {flux.normal_left, flux.tangential},
                                  {flux.normal_right, flux.tangential}});
      return !any(abs(flux.volume) > budget_of<Axis>(row, column, space, flux.volume));
    }
    const bool dry = all(face.left.h + face.right.h == zero);
    if (dry) {
      space.store(Axis, row, column, StepFlux<Value>{zero, {zero, zero}, {zero, zero}});
    }
    return dry;
  }

  /// That of the cell which gives the `volume`.
  template <int Axis>
  static THALWEG_INLINE Value budget_of(int row, int column, const Space& space,
                                        const Value& volume) {
    return select(
        volume > constant<Value>(0),
        space.predicted.load(Space::budgets + 2 * Axis + 1, row - Axis, column - 1 + Axis),
        space.predicted.load(Space::budgets + 2 * Axis, row, column));
  }

  template <int Axis>
  THALWEG_INLINE void exchange_over_step(int row, int column, Space& space) const {
    const Value zero = constant<Value>(0);
    const Value gravity = laws.gravity;
    Sides face = sides_of<Axis>(row, column, space);
    const Step<Value> step(face.rise, face.left, face.right, gravity,
                           [&] { return space.contour(Axis, row, column); });
    FaceFlux<Value> flux =
        step.with_bypass(riemann_flux<Solver, false>(face.left, face.right, gravity));
    const Value budget = budget_of<Axis>(row, column, space, flux.volume);
    const auto dry = max(face.left.h, face.right.h) <= dry_depth<Value>();
    if (any(abs(flux.volume) > budget || dry)) {
      const Value share = zero_unless(
          !dry, granted_share(abs(flux.volume), budget, flux.speed * (face.left.h + face.right.h)));
      flux = {zero_unless(!dry, clamp(flux.volume, -budget, budget)), share * flux.normal_left,
              share * flux.normal_right, share * flux.tangential, zero};
    }
    if (laws.viscous) {
      const Vector<Value> stress = stress_at<Axis>(row, column, space);
      flux = {flux.volume, flux.normal_left - stress.x, flux.normal_right - stress.x,
              flux.tangential - stress.y, zero};
    }
    space.store(Axis, row, column, step.with_forces(flux));
  }

  /// The stress h nu (grad u + its transpose), through the joining depth: across the face and along
  /// it. A wall takes no shear.
  template <int Axis>
  THALWEG_INLINE Vector<Value> stress_at(int row, int column, const Space& space) const {
    const auto normal = [](const RasterCell<Value>& cell) {
      return Axis == 0 ? cell.velocity.x : cell.velocity.y;
    };
    const auto tangential = [](const RasterCell<Value>& cell) {
      return Axis == 0 ? cell.velocity.y : cell.velocity.x;
    };
    const auto change_along_face = [&](int at_row, int at_column) {
      const Value own = normal(space.raster_cell(at_row, at_column));
      const auto jump = [&](int sign) {
        const RasterCell<Value> other =
            space.raster_cell(at_row + sign * (1 - Axis), at_column + sign * Axis);
        return zero_unless(other.depth > dry_depth<Value>(), normal(other) - own);
      };
      return jump(1) - jump(-1);
    };
    const RasterCell<Value> left = space.raster_cell(row - Axis, column - 1 + Axis);
    const RasterCell<Value> right = space.raster_cell(row, column);
    const Real per_across = Axis == 0 ? per_size.x : per_size.y;
    const Real per_along = Axis == 0 ? per_size.y : per_size.x;
    const Value joining =
        joining_depth(space.raster_cell(row - 2 * Axis, column - 2 + 2 * Axis), left, right,
                      space.raster_cell(row + Axis, column + 1 - Axis));
    const Value viscosity = laws.viscosity * zero_unless(joining > dry_depth<Value>(), joining);
    const Value wall_viscosity =
        2 * laws.viscosity *
        zero_unless(!(left.inside() && right.inside()), left.depth + right.depth);
    return {2 * per_across * (viscosity + wall_viscosity) * (normal(right) - normal(left)),
            viscosity * (per_across * (tangential(right) - tangential(left)) +
                         per_along / 4 *
                             (change_along_face(row, column) +
                              change_along_face(row - Axis, column - 1 + Axis)))};
  }
};

}  // namespace thalweg::kernels::raster
