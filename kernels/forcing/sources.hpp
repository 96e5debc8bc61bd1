// Rain, inflows over a region, and infiltration. Cells that get the same rain and inflows form a
// zone, so a step's supply is worked out once per zone.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "core/clock.hpp"
#include "core/combined_series.hpp"
#include "core/ordered_sum.hpp"
#include "physics/infiltration.hpp"
#include "storage/archive.hpp"
#include "storage/part.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

struct Supply {
  SeriesPlace series;
  double factor;  ///< Makes the series a depth per second.
  Index inflow;   ///< `none` for rain.
};

struct Zone {
  Index begin;  ///< Of its supplies.
  Index end;
  double area;  ///< Without its ghosts, m2.
};

struct SourcePlan {
  std::vector<Zone> zones;
  std::vector<Supply> supplies;
  std::vector<Index> zone_of_cell;          ///< Empty if there is just one zone.
  std::vector<SeriesPlace> concentrations;  ///< Per inflow and scalar.

  SourcePlan(const Model& model, const Placement& placement, const Part& part,
             SeriesCollection& series) {
    const Rain& rain = model.rain;
    if (rain.series.empty() && model.inflows.empty()) {
      return;
    }
    std::vector<std::vector<Supply>> lists;
    for (const Series& one : rain.series) {
      lists.push_back({{series.add(one), 1, none}});
    }
    if (!rain.series_of_cell.empty() || !model.inflows.empty()) {
      const auto dry = static_cast<Index>(lists.size());
      lists.emplace_back();
      zone_of_cell = rain.series_of_cell;
      zone_of_cell.resize(model.cell_count(), 0);
      std::replace(zone_of_cell.begin(), zone_of_cell.end(), none, dry);
    }
    for (std::size_t inflow = 0; inflow < model.inflows.size(); ++inflow) {
      add_inflow(model, static_cast<Index>(inflow), placement, part, series, lists);
    }
    for (const std::vector<Supply>& list : lists) {
      zones.push_back({static_cast<Index>(supplies.size()),
                       static_cast<Index>(supplies.size() + list.size()), 0});
      supplies.insert(supplies.end(), list.begin(), list.end());
    }
    measure(model, placement, part, series);
  }

  Index zone(Index cell) const { return zone_of_cell.empty() ? 0 : zone_of_cell[cell]; }
  bool supplies_water(Index cell) const {
    return !zones.empty() && zones[zone(cell)].begin < zones[zone(cell)].end;
  }

private:
  /// A step may not bring more water than its waves could carry off: depth = rate t and
  /// t = radius / sqrt(g depth).
  static double limit_scale(const Model& model, double inverse_radius) {
    return model.physics.gravity * square(inverse_radius);
  }

  void add_inflow(const Model& model, Index number, const Placement& placement, const Part& part,
                  SeriesCollection& series, std::vector<std::vector<Supply>>& lists) {
    const Inflow& inflow = model.inflows[number];
    const double area = part.inflow_areas.at(number);
    double inverse_radius = 0;
    for (const Index cell : inflow.cells) {
      inverse_radius = std::max(inverse_radius, placement.inverse_radius(cell));
    }
    const Supply supply{series.add(inflow.discharge), 1 / area, number};
    series.add_limit({InflowLimit::Kind::inflow, supply.series,
                      limit_scale(model, part.largest(inverse_radius)) / area},
                     inflow.cells);
    series.add_each(inflow.concentrations, model.scalars.size(), concentrations);
    std::map<Index, Index> with_inflow;
    for (const Index cell : inflow.cells) {
      const auto [entry, added] =
          with_inflow.emplace(zone_of_cell[cell], static_cast<Index>(lists.size()));
      if (added) {
        lists.push_back(lists[zone_of_cell[cell]]);
        lists.back().push_back(supply);
      }
      zone_of_cell[cell] = entry->second;
    }
  }

  /// Rain may come in thousands of series, so the heaviest at each time sets one inflow limit.
  void measure(const Model& model, const Placement& placement, const Part& part,
               SeriesCollection& series) {
    std::vector<long double> areas(zones.size());
    double inverse_radius = 0;
    for (Index cell = 0; cell < model.cell_count(); ++cell) {
      areas[zone(cell)] += part.owns(cell) ? model.area(cell) : 0;
      inverse_radius = std::max(inverse_radius, placement.inverse_radius(cell));
    }
    for (std::size_t number = 0; number < zones.size(); ++number) {
      zones[number].area = static_cast<double>(areas[number]);
    }
    const Series heaviest =
        combined_series(model.rain.series, part, [](const std::vector<double>& rates) {
          return rates.empty() ? 0 : *std::max_element(rates.begin(), rates.end());
        });
    if (!heaviest.empty()) {
      series.add_limit({InflowLimit::Kind::rain, series.add(heaviest),
                        limit_scale(model, part.largest(inverse_radius))},
                       {});
    }
  }
};

template <class Real>
struct SetSupplies {
  static constexpr const char* label = "thalweg::sources::set_supplies";
  Buffer<Zone> zones;
  Buffer<Supply> supplies;
  Buffer<SeriesPlace> concentrations;
  SeriesTable series;
  Buffer<Clock> clock;
  Index scalars;
  Buffer<Real> depths;     ///< Per zone: what this step brings, m.
  Buffer<Real> mixes;      ///< Per scalar and zone: the concentration of that.
  Buffer<double> rained;   ///< Per zone since the start, m.
  Buffer<double> poured;   ///< The same for inflows.
  Buffer<double> brought;  ///< Per scalar and zone since the start.

  THALWEG_INLINE void operator()(Index number) const {
    const double start = clock[0].start;
    const double end = clock[0].time;
    const double step = clock[0].step;
    if (step == 0 || clock[0].under_way) {
      return;
    }
    const Zone zone = zones[number];
    const auto depth_of = [&](const Supply& supply) {
      return supply.factor * step * series.mean(supply.series, start, end);
    };
    double depth = 0;
    for (Index entry = zone.begin; entry < zone.end; ++entry) {
      const double part = depth_of(supplies[entry]);
      (supplies[entry].inflow == none ? rained : poured)[number] += part;
      depth += part;
    }
    depths[number] = static_cast<Real>(depth);
    for (Index scalar = 0; scalar < scalars; ++scalar) {
      double mix = 0;
      for (Index entry = zone.begin; entry < zone.end && depth > 0; ++entry) {
        const Supply supply = supplies[entry];
        mix += supply.inflow == none
                   ? 0
                   : depth_of(supply) / depth *
                         series.weighted_mean(concentrations[supply.inflow * scalars + scalar],
                                              supply.series, start, end);
      }
      mixes[scalar * zones.size() + number] = static_cast<Real>(mix);
      brought[scalar * zones.size() + number] += mix * depth;
    }
  }
};

struct OverZone {
  Buffer<Zone> zones;
  Buffer<double> depths;

  THALWEG_INLINE double operator()(Index zone) const { return depths[zone] * zones[zone].area; }
};

/// Totals that accumulate() keeps, one to a lane.
template <class Value>
THALWEG_INLINE Value load_totals(const Buffer<double>& totals, Index cell) {
  return from_lanes<Value>(
      [&](int number) { return static_cast<RealOf<Value>>(totals[cell + number]); });
}

/// What a cell's update needs of the sources.
template <class Real>
struct Sources {
  using Value = Pack<Real>;

  IndexColumns<Real, 1> zones;
  Buffer<Real> depths;
  Buffer<Real> mixes;
  /// Round-off not yet added to the depth, m. A step's rain may be below a float's last digit.
  Columns<Real, 1> carry;
  Parameter<Real> conductivity;
  Parameter<Real> suction;
  Parameter<Real> deficit;
  Buffer<double> soaked;   ///< Per cell since the start, m.
  Columns<Real, 1> taken;  ///< By the ground in the latest step, m; kept only for scalars.

  THALWEG_INLINE bool present() const { return !carry.empty(); }

  /// m in this step. Places that are no cell have it too.
  template <class Loaded = Value>
  THALWEG_INLINE Loaded gain(Index cell) const {
    return in_zone<Loaded>(depths, 0, cell);
  }

  /// A scalar's concentration in that water.
  template <class Loaded = Value>
  THALWEG_INLINE Loaded mix(Index scalar, Index cell) const {
    return in_zone<Loaded>(mixes, scalar, cell);
  }

  template <class Loaded>
  THALWEG_INLINE Loaded in_zone(const Buffer<Real>& table, Index row, Index cell) const {
    if (depths.empty()) {
      return constant<Loaded>(0);
    }
    const std::size_t first = row * depths.size();
    return zones.empty() ? Loaded(table[first]) : from_lanes<Loaded>([&](int number) {
      return table[first + zones.at(cell + number)];
    });
  }

  THALWEG_INLINE Value soaked_so_far(Index cell) const { return load_totals<Value>(soaked, cell); }

  /// The depth that ground which has taken `so_far` can take in `step` from under `ponded`, m.
  THALWEG_INLINE Value capacity_of(Index cell, const Value& step, const Value& so_far,
                                   const Value& ponded) const {
    return infiltration_capacity(conductivity.load(cell) * step, so_far,
                                 (suction.load(cell) + ponded) * deficit.load(cell));
  }

  /// after_soaking() for a cell with a flat bed, all of which any water covers.
  THALWEG_INLINE Value settle(Index cell, const Value& before, const Value& loss,
                              const Value& step) const {
    return after_soaking(
        cell, before, loss,
        soaked.empty() ? constant<Value>(0) : capacity_of(cell, step, soaked_so_far(cell), before));
  }

  /// The depth after `loss`, which is net of the gain, and after the ground has had its share of at
  /// most `capacity`, m.
  THALWEG_INLINE Value after_soaking(Index cell, const Value& before, const Value& loss,
                                     const Value& capacity) const {
    const Value zero = constant<Value>(0);
    Value change = carry.load(cell) - loss;
    if (!soaked.empty()) {
      const Value available = positive_part(before + change);
      const Value share = min(capacity, available);
      change = select(capacity >= available, -before, change - share);
      accumulate(soaked, cell, share);
      if (!taken.empty()) {
        taken.store(cell, 0, share);
      }
    }
    const Value after = zero_unless(!(before + change < zero), before + change);
    carry.store(cell, 0, zero_unless(after > zero, change - (after - before)));
    return after;
  }
};

/// A model's sources: their memory, their kernel and their totals.
template <class Real>
class SourceSet {
public:
  SourceSet(DeviceMemory& memory, const Model& model, const Placement& placement,
            const SourcePlan& plan, const SeriesTable& series, const Buffer<Clock>& clock)
      : kernel_{memory.allocate<Zone>("sources::zones", plan.zones.size()),
                memory.allocate<Supply>("sources::supplies", plan.supplies.size()),
                memory.allocate<SeriesPlace>("sources::concentrations", plan.concentrations.size()),
                series,
                clock,
                static_cast<Index>(model.scalars.size()),
                memory.allocate<Real>("sources::depths", plan.zones.size()),
                memory.allocate<Real>("sources::mixes", plan.zones.size() * model.scalars.size()),
                memory.allocate<double>("sources::rained", plan.zones.size()),
                memory.allocate<double>("sources::poured", plan.zones.size()),
                memory.allocate<double>("sources::brought",
                                        plan.zones.size() * model.scalars.size())},
        for_cells_{
            {memory, "sources::zone_of_cell", places_if(!plan.zone_of_cell.empty(), placement)},
            kernel_.depths,
            kernel_.mixes,
            {memory, "sources::carry",
             places_if(!plan.zones.empty() || model.infiltration.present(), placement)},
            {memory, "soil::conductivity", placement, model.infiltration.conductivity},
            {memory, "soil::suction", placement, model.infiltration.suction},
            {memory, "soil::deficit", placement, model.infiltration.moisture_deficit},
            memory.allocate<double>("soil::soaked",
                                    places_if(model.infiltration.present(), placement)),
            {memory, "soil::taken",
             places_if(model.infiltration.present() && !model.scalars.empty(), placement)}} {}

  void point_to_series(const SourcePlan& plan) const {
    upload(kernel_.supplies, plan.supplies);
    upload(kernel_.concentrations, plan.concentrations);
  }

  void fill(const Model& model, const Placement& placement, const SourcePlan& plan) {
    upload(kernel_.zones, plan.zones);
    fill_column(for_cells_.zones, placement, [&](Index cell) { return plan.zone(cell); });
    for_cells_.conductivity.fill(placement, model.infiltration.conductivity);
    for_cells_.suction.fill(placement, model.infiltration.suction);
    for_cells_.deficit.fill(placement, model.infiltration.moisture_deficit);
  }

  void begin_step() const { for_each_cheap(zones(), kernel_); }

  const Sources<Real>& for_cells() const { return for_cells_; }

  double rained(const OrderedSum& sum) const { return total(kernel_.rained, sum); }
  double poured(const OrderedSum& sum) const { return total(kernel_.poured, sum); }
  double brought(int scalar, const OrderedSum& sum) const { return total(brought_of(scalar), sum); }

  void archive(const Archive& state) const {
    state.column("sources/carry", for_cells_.carry.numbers);
    state.column("sources/soaked", for_cells_.soaked);
    if (zones() > 0) {
      archive_zones(state, "sources/rained", kernel_.rained);
      archive_zones(state, "sources/poured", kernel_.poured);
      for (int scalar = 0; scalar < kernel_.scalars; ++scalar) {
        archive_zones(state, "sources/brought_" + std::to_string(scalar), brought_of(scalar));
      }
    }
  }

private:
  /// Zones are numbered by each domain for itself, so their totals go cell by cell.
  void archive_zones(const Archive& state, const std::string& name,
                     const Buffer<double>& totals) const {
    state.on_host(totals, [&](double* depths) {
      if (for_cells_.zones.empty()) {
        state.number(name, depths[0]);
        return;
      }
      read_on_host(for_cells_.zones.numbers, [&](const Index* zone) {
        state.cells(name, [&](Index place) -> double& { return depths[zone[place]]; });
      });
    });
  }

  Buffer<double> brought_of(int scalar) const {
    return kernel_.brought.part(scalar * zones(), zones());
  }
  double total(const Buffer<double>& depths, const OrderedSum& sum) const {
    return sum(zones(), OverZone{kernel_.zones, depths});
  }
  static std::size_t places_if(bool needed, const Placement& placement) {
    return needed ? placement.places() : 0;
  }
  Index zones() const { return static_cast<Index>(kernel_.zones.size()); }

  SetSupplies<Real> kernel_;
  Sources<Real> for_cells_;
};

}  // namespace thalweg::kernels
