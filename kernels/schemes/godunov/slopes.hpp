// Limited slopes. The default ones are found on the way to the faces and never stored. The papers'
// variants, some of which need a wider stencil, have kernels of their own and are stored.
#pragma once

#include "physics/limiter.hpp"
#include "schemes/godunov/nodes.hpp"
#include "schemes/godunov/stencil.hpp"

namespace thalweg::kernels::godunov {

template <class Value>
struct Slopes {
  Vector<Value> level;
  Tensor<Value> velocity;

  static THALWEG_INLINE Slopes flat() {
    return {Vector<Value>::zero(), {Vector<Value>::zero(), Vector<Value>::zero()}};
  }
};

template <class Value>
THALWEG_INLINE Value velocity_damping(const Tensor<Value>& slope, const Value& inverse_area,
                                      const Value& squared_celerity) {
  return shear_damping(slope.of_y.x - slope.of_x.y, inverse_area, squared_celerity);
}

/// Least squares, held in bounds at the sides' midpoints by Barth and Jespersen's limiter.
template <class Real, int Sides, bool Submerged>
THALWEG_INLINE Slopes<Pack<Real>> default_slopes(const Cells<Real, Sides>& cells, Index cell,
                                                 const Stencil<Real, Sides, Submerged>& stencil,
                                                 Real gravity) {
  using Value = Pack<Real>;
  const auto jumps = stencil.jumps(cells, cell);
  const auto weights = cells.weights_of(cell);
  const Value stretch = cells.scales.load(cell, Cells<Real, Sides>::stretch);
  const auto midpoints = along_sides(cells.corners_of(cell), 0.5);
  const Vector<Value> level = gradient(jumps.level, weights);
  const Tensor<Value> velocity = gradient(jumps.velocity, weights);
  const Value level_factor = barth_jespersen(jumps.level, changes_at(level, midpoints), stretch);
  const Value factor =
      velocity_damping(velocity, cells.inverse_area.load(cell), gravity * stencil.own.depth) *
      barth_jespersen(jumps.velocity, changes_at(velocity, midpoints), stretch);
  return {level_factor * level,
          (Submerged ? factor : zero_unless(!stencil.shore, factor)) * velocity};
}

/// Where the reconstruction gets its slopes.
enum class SlopeSource { none, found, stored };

template <class Real>
struct StoredSlopes {
  using Value = Pack<Real>;
  Records<Real> of_level;
  Records<Real> of_velocity;

  StoredSlopes(DeviceMemory& memory, std::size_t cells)
      : of_level(memory, "slopes::level", cells), of_velocity(memory, "slopes::velocity", cells) {}

  THALWEG_INLINE bool empty() const { return of_level.records.empty(); }

  THALWEG_INLINE void store(Index cell, const Slopes<Value>& slopes) const {
    const Value zero = constant<Value>(0);
    of_level.store(cell, Array<Value, 4>{{slopes.level.x, slopes.level.y, zero, zero}});
    of_velocity.store(cell, slopes.velocity.record());
  }
  THALWEG_INLINE Slopes<Value> load(Index cell) const {
    return unpack(of_level.load(cell), of_velocity.load(cell));
  }
  THALWEG_INLINE Slopes<Value> gather(const Index* cells) const {
    return unpack(of_level.gather(cells), of_velocity.gather(cells));
  }

private:
  static THALWEG_INLINE Slopes<Value> unpack(const Array<Value, 4>& level,
                                             const Array<Value, 4>& velocity) {
    return {{level[0], level[1]}, Tensor<Value>::from(velocity)};
  }
};

template <class Real, int Sides>
struct FindSlopes {
  static constexpr const char* label = "thalweg::godunov::find_slopes";
  using Value = Pack<Real>;

  Cells<Real, Sides> cells;
  Flow<Real> flow;
  Nodes<Real, Sides> nodes;
  bool from_nodes;
  Bounding bounding;
  StoredSlopes<Real> slopes;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) { slopes.store(cell, find(cell)); });
  }

  THALWEG_INLINE Slopes<Value> find(Index cell) const {
    const Stencil<Real, Sides> stencil(cells, flow, cell, flow.water_in(cell));
    const auto jumps = stencil.jumps(cells, cell);
    const auto weights = cells.weights_of(cell);
    const auto corners = cells.corners_of(cell);
    const auto inner = inner_sides(weights);
    const Slopes<Value> raw = from_nodes ? from_vertices(cell, stencil, corners)
                                         : Slopes<Value>{gradient(jumps.level, weights),
                                                         gradient(jumps.velocity, weights)};
    const Value stretch = cells.scales.load(cell, Cells<Real, Sides>::stretch);
    const auto wet = stencil.own.depth > trace_depth<Value>();
    Value factor = bounding.factor(jumps.velocity, raw.velocity, corners, inner, stretch);
    if (bounding.limiter == Limiter::barth) {
      factor = factor * velocity_damping(raw.velocity, cells.inverse_area.load(cell),
                                         flow.gravity * stencil.own.depth);
    }
    return {zero_unless(wet, bounding.factor(jumps.level, raw.level, corners, inner, stretch)) *
                raw.level,
            zero_unless(wet && !stencil.shore, factor) * raw.velocity};
  }

  THALWEG_INLINE Slopes<Value> from_vertices(Index cell, const Stencil<Real, Sides>& stencil,
                                             const Array<Vector<Value>, Sides>& corners) const {
    const Array<Value, Sides> heights = cells.heights_of(cell);
    Array<Value, Sides> level_jumps;
    Array<Vector<Value>, Sides> velocity_jumps;
    THALWEG_UNROLL
    for (int corner = 0; corner < Sides; ++corner) {
      const auto node = Water<Value>::from(nodes.water.gather(nodes.of_cells.lanes(cell, corner)));
      level_jumps[corner] = stencil.blend((node.surface + heights[corner]) - stencil.own.surface,
                                          node.depth - stencil.own.depth);
      velocity_jumps[corner] = node.velocity - stencil.own.velocity;
    }
    const auto weights = corner_weights(corners, cells.inverse_area.load(cell));
    return {gradient(level_jumps, weights), gradient(velocity_jumps, weights)};
  }
};

template <class Real, int Sides>
struct LimitByWbap {
  static constexpr const char* label = "thalweg::godunov::limit_by_wbap";
  using Value = Pack<Real>;

  Cells<Real, Sides> cells;
  StoredSlopes<Real> raw;
  StoredSlopes<Real> limited;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) { limit(cell); });
  }

  static THALWEG_INLINE Value overlap(const Tensor<Value>& a, const Tensor<Value>& b) {
    return dot(a.of_x, b.of_x) + dot(a.of_y, b.of_y);
  }

  THALWEG_INLINE void limit(Index cell) const {
    const Slopes<Value> own = raw.load(cell);
    const Value per_level = 1.0F / (dot(own.level, own.level) + tiny<Value>());
    const Value per_velocity = 1.0F / (overlap(own.velocity, own.velocity) + tiny<Value>());
    Array<Value, Sides> level_thetas;
    Array<Value, Sides> velocity_thetas;
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const Slopes<Value> other = raw.gather(cells.neighbours.lanes(cell, side));
      level_thetas[side] = per_level * dot(other.level, own.level);
      velocity_thetas[side] = per_velocity * overlap(other.velocity, own.velocity);
    }
    const auto inner = inner_sides(cells.weights_of(cell));
    limited.store(
        cell, {wbap(level_thetas, inner) * own.level, wbap(velocity_thetas, inner) * own.velocity});
  }
};

/// The kernels and the memory that a scheme's slopes need beyond the default.
template <class Real, int Sides>
class SlopeVariants {
public:
  static bool is_default(const Scheme& scheme) {
    return scheme.order == 2 && scheme.limiter == Limiter::barth && !scheme.slopes_from_vertices &&
           !scheme.limit_at_vertices && !scheme.fluxes_at_end_points;
  }

  static SlopeSource source_of(const Scheme& scheme) {
    if (scheme.order == 1 && !scheme.fluxes_at_end_points) {
      return SlopeSource::none;
    }
    return is_default(scheme) ? SlopeSource::found : SlopeSource::stored;
  }

  SlopeVariants(DeviceMemory& memory, const Layout& layout, const Scheme& scheme)
      : bounding_{scheme.limiter, scheme.limit_at_vertices},
        from_vertices_(scheme.order == 2 && scheme.slopes_from_vertices),
        nodes_(memory, layout,
               from_vertices_ || (scheme.order == 2 && scheme.scalar_slopes_from_vertices)),
        limited_(memory, scheme.order == 2 && !is_default(scheme) ? layout.places() : 0),
        raw_(memory, scheme.order == 2 && scheme.limiter == Limiter::wbap ? layout.places() : 0) {}

  void fill(const Layout& layout) const { nodes_.fill(layout); }

  const Nodes<Real, Sides>& nodes() const { return nodes_; }

  /// Empty for a first-order scheme.
  const StoredSlopes<Real>& find(const Cells<Real, Sides>& cells, const Flow<Real>& flow,
                                 const BlockList& blocks) const {
    if (!limited_.empty()) {
      if (from_vertices_) {
        nodes_.interpolate(flow.water);
      }
      for_active_blocks<Real>(
          blocks, FindSlopes<Real, Sides>{cells, flow, nodes_, from_vertices_, bounding_,
                                          raw_.empty() ? limited_ : raw_});
    }
    if (!raw_.empty()) {
      for_active_blocks<Real>(blocks, LimitByWbap<Real, Sides>{cells, raw_, limited_});
    }
    return limited_;
  }

private:
  Bounding bounding_;
  bool from_vertices_;
  Nodes<Real, Sides> nodes_;
  StoredSlopes<Real> limited_;
  StoredSlopes<Real> raw_;
};

}  // namespace thalweg::kernels::godunov
