// The base of domains whose cells have one bed elevation each, and are worked one to a thread in
// double precision.
#pragma once

#include "schemes/shared/grid_domain.hpp"
#include "storage/mesh_placement.hpp"

// For the call operator of a kernel made of many small functions, which GCC would leave as calls.
#ifdef THALWEG_DEVICE_FORM
#define THALWEG_FLATTENED THALWEG_INLINE
#else
#define THALWEG_FLATTENED __attribute__((flatten))
#endif

namespace thalweg::kernels {

/// What can be seen of a cell between steps.
struct CellWater {
  double volume;   ///< m3
  double depth;    ///< Above the cell's bed, m.
  double surface;  ///< The area of the water's surface, m2.
  Vector<double> velocity;

  THALWEG_INLINE double celerity(double gravity) const {
    return sqrt(gravity * volume / max(surface, tiny<double>()));
  }
};

/// The cells as observers see them. It is also the FlowView for transects.
struct CellStates {
  using Number = double;

  Buffer<CellWater> water;
  Buffer<double> lengths;          ///< Of a channel's cells, m.
  Buffer<double> peak_discharges;  ///< The greatest either way, in a channel, m3/s.
  Buffer<double> outflows;         ///< Four to a cell, m3/s; kept only for transects.
  Buffer<double> clamped;          ///< The water that not_overdrawn() has made, m3.
  Buffer<double> bed_changes;      ///< Since the start, m; empty for a fixed bed.
  Buffer<double> highest_levels;   ///< Above the bed at the start, m; likewise.
  Peaks<double> peaks;
  double gravity;

  THALWEG_INLINE const Buffer<Clock>& clock() const { return peaks.clock; }

  template <class Loaded>
  THALWEG_INLINE double volume_out(Index cell, int side) const {
    return outflows[4 * static_cast<std::size_t>(cell) + side];
  }

  THALWEG_INLINE void note_outflow(Index cell, int side, double discharge) const {
    if (!outflows.empty()) {
      outflows[4 * static_cast<std::size_t>(cell) + side] = discharge;
    }
  }

  /// The cell's new volume, or zero if that is negative. A NaN passes.
  THALWEG_INLINE double not_overdrawn(Index cell, double volume) const {
    if (volume < 0) {
      clamped[cell] -= volume;
      return 0;
    }
    return volume;
  }

  THALWEG_INLINE double bed_change(Index cell) const {
    return bed_changes.empty() ? 0 : bed_changes[cell];
  }

  THALWEG_INLINE double discharge(Index cell) const {
    return water[cell].velocity.x * water[cell].volume / lengths[cell];
  }

  /// Stores the state at the end of a step, and returns its speed.
  THALWEG_INLINE double publish(Index cell, const CellWater& now) const {
    const double speed = sqrt(dot(now.velocity, now.velocity));
    water[cell] = now;
    peaks.record(cell, now.depth, speed);
    if (!lengths.empty()) {
      peak_discharges[cell] = max(peak_discharges[cell], abs(discharge(cell)));
    }
    if (!bed_changes.empty()) {
      highest_levels[cell] = max(highest_levels[cell], bed_changes[cell] + now.depth);
    }
    return speed;
  }
};

/// A rate that is not finite counts as infinite.
THALWEG_INLINE void limit_step(double rate, Index cell, std::uint64_t& limit) {
  limit = max(limit, StepLimit::encode(rate < HUGE_VAL ? square(rate) : HUGE_VAL, cell));
}

/// For ReadField.
struct FlatBedCells {
  CellStates states;

  THALWEG_INLINE Water<double> water(Index cell) const {
    const CellWater& own = states.water[cell];
    return {own.depth, states.bed_change(cell) + own.depth, own.velocity};
  }

  THALWEG_INLINE double own_field(Field::Kind which, Index cell, double peak) const {
    const CellWater& own = states.water[cell];
    switch (which) {
      case Field::discharge:
        return states.discharge(cell);
      case Field::max_discharge:
        return states.peak_discharges[cell];
      case Field::flow_area:
        return own.volume / states.lengths[cell];
      case Field::top_width:
        return own.volume > 0 ? own.surface / states.lengths[cell] : 0;
      case Field::froude:
        return abs(own.velocity.x) / max(own.celerity(states.gravity), tiny<double>());
      case Field::bed:
        return states.bed_changes[cell];
      default:
        return which == Field::max_level && !states.highest_levels.empty()
                   ? states.highest_levels[cell]
                   : peak;
    }
  }
};

struct StoredVolume {
  Buffer<CellWater> water;
  THALWEG_INLINE double operator()(Index cell) const { return water[cell].volume; }
};

class FlatBedDomain : public GridDomain<double, MeshPlacement> {
public:
  void relist() final {}

protected:
  FlatBedDomain(const Model& model, MeshPlacement&& placement, const Plans& plans, const Host& host)
      : GridDomain(model, std::move(placement), plans, host),
        flow_{per_cell<CellWater>("cells::water"),
              per_cell<double>("cells::lengths", model.channel ? 1 : 0),
              per_cell<double>("cells::peak_discharges", model.channel ? 1 : 0),
              per_cell<double>("cells::outflows", model.transects.empty() ? 0 : 4),
              per_cell<double>("cells::clamped"),
              per_cell<double>("cells::bed_changes", model.sediment ? 1 : 0),
              per_cell<double>("cells::highest_levels", model.sediment ? 1 : 0),
              peaks_,
              model.physics.gravity},
        plan_areas_(per_cell<double>("cells::plan_areas")),
        spare_(per_cell<double>("observe::values")) {}

  Index cells() const { return placement_.cells(); }

  template <class Item>
  Buffer<Item> per_cell(const std::string& label, std::size_t count = 1) {
    return memory_.allocate<Item>(label, count * cells());
  }

  /// Call once all memory has been asked for. All cells are always active.
  void fill_cells(const Plans& plans) {
    fill_shared(plans);
    upload(blocks_.counts, {{blocks_.total, cells(), 0}});
    fill_from_host(plan_areas_, [&](double* areas) {
      placement_.for_cells([&](Index cell, Index place) { areas[place] = model_.area(cell); });
    });
    fill_from_host(flow_.lengths, [&](double* lengths) {
      for (Index cell = 0; model_.channel && cell < cells(); ++cell) {
        lengths[cell] = model_.channel->length(cell);
      }
    });
  }

  void extract(Field which, const Buffer<Index>& chosen, const Buffer<double>& values) override {
    read_field(FlatBedCells{flow_}, which, chosen, values);
  }

  Balance balance_over(const OwnTotals& totals) override {
    Balance whole = balance_with(sum_(cells(), StoredVolume{flow_.water}), totals);
    whole.clamped = sum_(flow_.clamped);
    return whole;
  }

  /// For cells whose surface is their plan.
  void fill_plain_water(const InitialState& given) const {
    fill_from_host(flow_.water, [&](CellWater* water) {
      placement_.for_cells([&](Index cell, Index place) {
        const double depth = depth_of(model_, given, cell);
        water[place] = {depth * model_.area(cell), depth, model_.area(cell), {}};
        if (depth > dry_depth<double>()) {
          const double per_discharge =
              model_.channel ? model_.channel->length(cell) / water[place].volume : 0;
          water[place].velocity = {
              value_in(given.velocity_x, cell) + per_discharge * value_in(given.discharge, cell),
              value_in(given.velocity_y, cell)};
        }
      });
    });
  }

  void archive(const Archive& state) override {
    state.members({"water/volume", "water/depth", "water/surface_area", "water/velocity_x",
                   "water/velocity_y"},
                  flow_.water, [](CellWater& water) {
                    return std::array{&water.volume, &water.depth, &water.surface,
                                      &water.velocity.x, &water.velocity.y};
                  });
    state.column("peaks/discharge", flow_.peak_discharges);
    state.column("bed/change", flow_.bed_changes);
    state.column("peaks/level", flow_.highest_levels);
    if (!state.lacks("water/clamped")) {
      state.column("water/clamped", flow_.clamped);
    }
  }

  // NOLINTBEGIN(readability-identifier-naming): the domains' own members.
  CellStates flow_;
  Buffer<double> plan_areas_;  ///< On which rain falls, m2.
  // NOLINTEND(readability-identifier-naming)

private:
  void with_spare(const std::function<void(const Buffer<double>&)>& use) final { use(spare_); }

  Buffer<double> spare_;
};

}  // namespace thalweg::kernels
