// Eddy viscosity, div(h nu (grad u + its transpose)), and the geometry it shares with dispersion.
#pragma once

#include "scalars/transport.hpp"
#include "schemes/godunov/fill_grid.hpp"
#include "schemes/godunov/flow_view.hpp"
#include "schemes/godunov/stencil.hpp"

namespace thalweg::kernels::godunov {

template <class Real, int Sides>
struct Diffusion {
  using Value = Pack<Real>;

  Columns<Real, 2 * Sides> spans;  ///< To each neighbour's centroid; back from a wall; else zero.
  Columns<Real, 1> rates;          ///< What diffusion adds to the inverse of the stable step, 1/s.
  /// By slot: the depth of the cell's face state, m. Local steps keep these anyway.
  Buffer<Real> side_depths;

  Diffusion(DeviceMemory& memory, const Layout& layout, const Model& model, const Flow<Real>& flow)
      : spans(memory, "diffusion::spans", diffusivity(model) > 0 ? layout.places() : 0),
        rates(memory, "diffusion::rates", diffusivity(model) > 0 ? layout.places() : 0),
        side_depths(flow.times.local()
                        ? flow.times.face_depths
                        : memory.allocate<Real>("diffusion::side_depths",
                                                rates.empty() ? 0 : flow.plane_size)) {}

  /// Returns the greatest of the rates of the part's own cells.
  double fill(const Layout& layout, const Model& model, const Part& part) const {
    double greatest = 0;
    if (rates.empty()) {
      return greatest;
    }
    const Mesh& mesh = layout.mesh;
    const auto span = [&](Index cell, int side) {
      if (const Index other = mesh.across({cell, side}).cell; other != none) {
        return mesh.centroid(other) - mesh.centroid(cell);
      }
      const bool wall = side < mesh.corner_count(cell) && !layout.is_open({cell, side});
      return wall ? mesh.centroid(cell) - mesh.corner(cell, side) : Point{};
    };
    fill_per_cell(spans, layout, [&](Index cell, const auto& set) {
      for (int side = 0; side < Sides; ++side) {
        set(2 * side, span(cell, side).x);
        set(2 * side + 1, span(cell, side).y);
      }
    });
    // The bound for the two-point part, with a half more for the part along the face.
    const double scale = 1.5 * diffusivity(model);
    fill_column(rates, layout, [&](Index cell) {
      double sum = 0;
      for (int side = 0; side < Sides; ++side) {
        const Point edge = edge_of(mesh, {cell, side});
        const double reach = std::abs(cross(span(cell, side), edge));
        sum += reach > 0 ? dot(edge, edge) / reach : 0;
      }
      greatest = std::max(greatest, part.owns(cell) ? scale * sum / mesh.area(cell) : 0);
      return scale * sum / mesh.area(cell);
    });
    return greatest;
  }
};

/// Keeps the depths of the face states, which the fluxes are about to overwrite.
template <class Real>
struct KeepSideDepths {
  static constexpr const char* label = "thalweg::godunov::keep_side_depths";
  using Value = Pack<Real>;

  Flow<Real> flow;
  Buffer<Real> depths;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    const Index count = block_size * flow.sides;
    part.for_items(part.block * count, (part.block + 1) * count, [&](Index slot) {
      const auto at_point = [&](int point) {
        return SideState<Value>::from(flow.slots.load(slot + point * flow.plane_size)).state.h;
      };
      store_to(&depths[slot], 0.5F * (at_point(0) + at_point(flow.points - 1)));
    });
  }
};

template <class Real, int Sides>
struct VelocityGradients {
  static constexpr const char* label = "thalweg::godunov::velocity_gradients";
  using Value = Pack<Real>;

  MeshFlowView<Real, Sides> view;
  Records<Real> gradients;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    const Cells<Real, Sides>& cells = view.cells;
    const Flow<Real>& flow = view.flow;
    part.for_cells([&](Index cell) {
      const Water<Value> own = flow.water_in(cell);
      Array<Vector<Value>, Sides> jumps;
      THALWEG_UNROLL
      for (int side = 0; side < Sides; ++side) {
        const auto other =
            Water<Value>::from(flow.water.gather(cells.neighbours.lanes(cell, side)));
        const Value joining = view.joining_depth(cell, side, own.depth, other.depth);
        jumps[side] =
            joined_share(joining, own.depth, other.depth) * (other.velocity - own.velocity);
      }
      Array<Value, 4> slope = gradient(jumps, cells.weights_of(cell)).record();
      if (flow.times.local()) {
        slope = select_each(flow.times.starts(cell), slope, gradients.load(cell));
      }
      gradients.store(cell, slope);
    });
  }
};

/// Adds the viscous stress to each cell's force, over the depth that joins a face's two cells.
template <class Real, int Sides>
struct ViscousStress {
  static constexpr const char* label = "thalweg::godunov::viscous_stress";
  using Value = Pack<Real>;

  MeshFlowView<Real, Sides> view;
  Records<Real> gradients;
  Real viscosity;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) { add_stress(cell); });
  }

  THALWEG_INLINE void add_stress(Index cell) const {
    const Cells<Real, Sides>& cells = view.cells;
    const Flow<Real>& flow = view.flow;
    const Water<Value> own = flow.water_in(cell);
    const auto own_slope = Tensor<Value>::from(gradients.load(cell));
    const auto corners = cells.corners_of(cell);
    Vector<Value> push = flow.push(cell);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const Index* neighbours = cells.neighbours.lanes(cell, side);
      const auto other = Water<Value>::from(flow.water.gather(neighbours));
      const auto other_slope = Tensor<Value>::from(gradients.gather(neighbours));
      const Vector<Value> span = view.span(cell, side);
      const Vector<Value> normal = normal_of(corners, side);
      const Vector<Value> jump = other.velocity - own.velocity;
      const Tensor<Value> slope{
          face_gradient(own_slope.of_x, other_slope.of_x, jump.x, span, normal),
          face_gradient(own_slope.of_y, other_slope.of_y, jump.y, span, normal)};
      const Value depth = view.joining_depth(cell, side, own.depth, other.depth);
      push = push - zero_unless(depth > dry_depth<Value>(), Value(viscosity) * depth) *
                        (dot(slope, normal) + normal.x * slope.of_x + normal.y * slope.of_y);
      // A slippery wall takes no shear, but the normal velocity falls to zero on it.
      const Value reach = -dot(span, normal);
      const Value strain = zero_unless(reach > constant<Value>(0),
                                       dot(own.velocity, normal) / max(reach, tiny<Value>()));
      push = push + (Value(2 * viscosity) * own.depth * strain) * normal;
    }
    flow.store_push(cell, push);
  }
};

}  // namespace thalweg::kernels::godunov
