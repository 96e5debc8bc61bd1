// What every engine has: memory, clock, boundaries, sources, and the ways to look at it.
#pragma once

#include <algorithm>
#include <iomanip>
#include <memory>
#include <sstream>

#include "core/gauge_arrivals.hpp"
#include "core/own_totals.hpp"
#include "core/peaks.hpp"
#include "core/ports.hpp"
#include "core/stepper.hpp"
#include "core/transects.hpp"
#include "forcing/sources.hpp"
#include "schemes/shared/makers.hpp"
#include "schemes/shared/waking.hpp"

namespace thalweg::kernels {

/// What is worked out on the host before memory is set aside.
struct Plans {
  SeriesCollection series;
  PortPlan open;
  SourcePlan sources;
  bool local_steps;
  const Part& part;

  Plans(const Model& model, const Placement& placement, const Host& host, bool local = false)
      : open(model, placement, host.part, series),
        sources(model, placement, host.part, series),
        local_steps(local),
        part(host.part) {}
};

/// The sum over the cells of a depth, m, times the area.
template <class FlowView>
struct Soaked {
  FlowView view;
  Buffer<double> depths;

  THALWEG_INLINE double operator()(Index cell) const {
    return depths[cell] / view.template inverse_area<typename FlowView::Number>(cell);
  }
};

/// A field in the chosen places, or in all if none is chosen. `read(place)` gives its value.
template <class Reader, class Real>
struct ExtractField {
  static constexpr const char* label = "thalweg::observe::extract_field";
  Reader read;
  Buffer<Index> chosen;
  Buffer<Real> values;

  THALWEG_INLINE void operator()(Index item) const {
    values[item] = read(chosen.empty() ? item : chosen[item]);
  }
};

template <class Reader, class Real>
void extract_field(const Reader& read, const Buffer<Index>& chosen, const Buffer<Real>& values) {
  for_each_cheap(static_cast<Index>(values.size()),
                 ExtractField<Reader, Real>{read, chosen, values});
}

/// `Place` is the engine's kind of Placement.
template <class Real, class Place>
class GridDomain : public Engine {
public:
  Progress advance_towards(double time, std::int64_t most_steps) final {
    observe_start();
    stepper_.advance(
        time, most_steps,
        [this] {
          step();
          gauge_arrivals_.update();
        },
        [this] { relist(); });
    stepper_.require_sound([this](Index place) { return describe(placement_.cell(place)); });
    return progress();
  }

  Progress progress() const final { return stepper_.progress(); }
  Device device() const final { return device_; }
  std::vector<Passage> passages() final { return transects_.passages(); }

  Footprint footprint() const override { return {memory_.bytes(), memory_.bytes(), false}; }

  std::vector<StepLimiter> step_limiters() const final {
    std::vector<StepLimiter> limiters;
    for (const auto& [place, steps] : stepper_.limiters()) {
      limiters.push_back({placement_.cell(place), steps});
    }
    return limiters;
  }

  std::vector<double> field(Field which) final {
    require_field(which);
    if (which.kind == Field::max_flood_level) {
      std::vector<double> levels = field(Field::max_level);
      for_values(Field::max_depth,
                 [&](Index cell, Real depth) { levels[cell] = if_wet(levels[cell], depth); });
      return levels;
    }
    std::vector<double> values(model_.cell_count());
    for_values(which, [&](Index cell, Real value) { values[cell] = absolute(which, cell, value); });
    return values;
  }

  std::vector<double> at_gauges(Field which) final {
    const std::size_t count = model_.gauges.size();
    if (is_of_gauges(which)) {
      const bool of_wave = which.kind == Field::gauge_wave_arrival_time;
      observe_start();
      return gauge_arrivals_.gauges() > 0
                 ? gauge_arrivals_.read(of_wave)
                 : at_gauges(of_wave ? Field::wave_arrival_time : Field::arrival_time);
    }
    if (which.kind == Field::max_flood_level) {
      std::vector<double> levels = at_gauges(Field::max_level);
      const std::vector<double> depths = at_gauges(Field::max_depth);
      std::transform(levels.begin(), levels.end(), depths.begin(), levels.begin(), if_wet);
      return levels;
    }
    std::vector<double> values = at_gauge_cells(which);
    const bool of_time =
        which.kind == Field::arrival_time || which.kind == Field::wave_arrival_time;
    if (values.size() > count && !of_time) {
      const bool peak = which.kind == Field::max_level || which.kind == Field::max_depth;
      const std::vector<double> depths = at_gauge_cells(peak ? Field::max_depth : Field::depth);
      for (std::size_t gauge = 0; gauge < count; ++gauge) {
        if (std::min(depths[gauge], depths[count + gauge]) > dry_depth<double>()) {
          values[gauge] += model_.gauges[gauge].share * (values[count + gauge] - values[gauge]);
        }
      }
    }
    values.resize(count);
    return values;
  }

  void save(StateWriter& writer) final {
    const Archive state{placement_, model_.cell_count(), &writer, nullptr};
    observe_start();
    archive_all(state);
    archive_arrivals(state);
  }

  void restore(StateReader& reader) final {
    if (progress().steps > 0) {
      throw InputError("only an engine that has taken no step can be restored");
    }
    const Archive state{placement_, model_.cell_count(), nullptr, &reader};
    archive_all(state);
    if (reader.has(Peaks<Real>::saved_wave_arrivals)) {
      archive_arrivals(state);
    } else {
      peaks_.infer_wave_arrivals(state);
      gauge_arrivals_.take_from_cells(*this);
    }
  }

protected:
  GridDomain(const Model& model, Place&& placement, const Plans& plans, const Host& host)
      : model_(model),
        placement_(std::move(placement)),
        device_(host.device),
        memory_(host.free_bytes),
        blocks_(memory_, placement_.places() / block_size, placement_.blocks_per_unit(),
                host.part.peers != nullptr),
        series_{memory_.allocate<Series::Knot>("series::knots", plans.series.knots.size())},
        stepper_(memory_, blocks_, model, series_, plans.series.inflow_limits, plans.local_steps),
        open_(memory_, model, plans.open, series_, stepper_.substep_clock()),
        sources_(memory_, model, placement_, plans.sources, series_, stepper_.clock()),
        peaks_(memory_, placement_.places(), model, stepper_.substep_clock()),
        transects_(memory_, model),
        sum_(memory_, std::max({placement_.places(), open_.count(),
                                static_cast<Index>(plans.sources.zones.size())})),
        whole_number_(host.part.whole_number),
        face_roles_(
            memory_.allocate<Role>("open::roles", blocks_.roles.empty() ? 0 : open_.count())),
        gauge_cells_(gauge_cells_of(model)),
        gauge_places_(memory_.allocate<Index>("gauges::places", gauge_cells_.size())),
        gauge_values_(memory_.allocate<Real>("gauges::values", gauge_cells_.size())),
        gauge_arrivals_(memory_, model, peaks_, gauge_places_) {}

  /// Call once all memory has been asked for, and before any is used.
  void fill_shared(const Plans& plans) {
    memory_.require_enough(device_.name);
    upload(series_.knots, plans.series.knots);
    open_.fill(plans.open);
    sources_.fill(model_, placement_, plans.sources);
    transects_.fill(placement_);
    fill_from_host(gauge_places_, [&](Index* places) {
      for (const Index cell : gauge_cells_) {
        *places++ = placement_.place(cell);
      }
    });
    gauge_arrivals_.fill(model_);
    const std::vector<Role> roles = roles_of(blocks_, placement_, plans.part);
    pin_units(blocks_, placement_, roles, plans.open, plans.local_steps);
    if (!blocks_.roles.empty()) {
      upload(blocks_.roles, roles);
      fill_from_host(face_roles_, [&](Role* of_faces) {
        for (const PortFace& face : plans.open.faces) {
          *of_faces++ = roles[blocks_.unit_of(face.cell)];
        }
      });
    }
  }

  /// The balance of water alone, with no soil.
  Balance balance_with(double stored) const {
    return {stored,
            totals().of_open_faces(open_.tally.entered),
            totals().of_open_faces(open_.tally.left),
            {},
            sources_.rained(sum_),
            sources_.poured(sum_)};
  }

  template <class FlowView, class Transport>
  Balance balance_of(const FlowView& view, const Transport& transport, double clamped) const {
    const Buffer<double>& soaked = sources_.for_cells().soaked;
    Balance whole = balance_with(transport.volume(view, totals()));
    whole.scalars = transport.balances(view, sources_, totals());
    whole.infiltration =
        totals().of_cells(static_cast<Index>(soaked.size()), Soaked<FlowView>{view, soaked});
    whole.clamped = clamped;
    return whole;
  }

  /// Queues the kernels of one step.
  virtual void step() = 0;
  virtual void relist() = 0;

  /// The state that is the engine's own. The clock has had its turn already.
  virtual void archive(const Archive& state) = 0;

  /// Fills `values` from the chosen places, or from all. Levels are above the cell's mean bed.
  virtual void extract(Field which, const Buffer<Index>& chosen, const Buffer<Real>& values) = 0;

  /// Lends a buffer with a number for every place.
  virtual void with_spare(const std::function<void(const Buffer<Real>&)>& use) = 0;

  // NOLINTBEGIN(readability-identifier-naming): the engines' own members, kept in one place.
  const Model& model_;
  Place placement_;
  Device device_;
  DeviceMemory memory_;
  ActiveBlocks blocks_;
  SeriesTable series_;
  Stepper stepper_;
  Ports open_;
  SourceSet<Real> sources_;
  Peaks<Real> peaks_;
  Transects transects_;
  OrderedSum sum_;
  // NOLINTEND(readability-identifier-naming)

private:
  OwnTotals totals() const { return {sum_, blocks_, face_roles_}; }

  void archive_all(const Archive& state) {
    stepper_.archive(state);
    peaks_.archive(state);
    open_.tally.archive(state, "water");
    sources_.archive(state);
    transects_.archive(state);
    archive(state);
  }

  void archive_arrivals(const Archive& state) {
    state.column(Peaks<Real>::saved_wave_arrivals, peaks_.wave_arrivals.numbers);
    if (GaugeArrivals<Real>::applies_to(model_)) {
      gauge_arrivals_.archive(state);
    }
  }

  /// The initial state is there only once the derived engine has been constructed.
  void observe_start() const {
    if (progress().steps == 0) {
      gauge_arrivals_.update();
    }
  }

  /// Calls `use(cell, value)` with what extract() gives for each cell.
  template <class Use>
  void for_values(Field which, const Use& use) {
    with_spare([&](const Buffer<Real>& spare) {
      extract(which, {}, spare);
      read_on_host(spare, [&](const Real* by_place) {
        placement_.for_cells([&](Index cell, Index place) { use(cell, by_place[place]); });
      });
    });
  }

  static bool is_of_gauges(Field which) {
    return which.kind == Field::gauge_arrival_time || which.kind == Field::gauge_wave_arrival_time;
  }

  static double if_wet(double level, double depth) {
    return depth > dry_depth<double>() ? level : std::nan("");
  }

  /// Each gauge's own cell and then, in a channel, the one beside each.
  static std::vector<Index> gauge_cells_of(const Model& model) {
    std::vector<Index> cells((model.channel ? 2 : 1) * model.gauges.size());
    for (std::size_t number = 0; number < cells.size(); ++number) {
      const Gauge& gauge = model.gauges[number % model.gauges.size()];
      cells[number] =
          number < model.gauges.size() || gauge.beside == none ? gauge.cell : gauge.beside;
    }
    return cells;
  }

  std::vector<double> at_gauge_cells(Field which) {
    require_field(which);
    extract(which, gauge_places_, gauge_values_);
    std::vector<double> values;
    for (const Real value : download(gauge_values_, gauge_values_.size())) {
      values.push_back(absolute(which, gauge_cells_[values.size()], value));
    }
    return values;
  }

  void require_field(Field which) const {
    if (which.kind >= Field::discharge && which.kind <= Field::top_width && !model_.channel) {
      throw InputError("only a channel has this field");
    }
    if (which.kind == Field::bed && !model_.sediment) {
      throw InputError("only a bed that moves is a field; a fixed one is in the model");
    }
    if (is_of_gauges(which)) {
      throw InputError("only gauges have this field");
    }
  }

  double absolute(Field which, Index cell, Real value) const {
    const bool is_level =
        which.kind == Field::level || which.kind == Field::max_level || which.kind == Field::bed;
    if (!is_level) {
      return value;
    }
    // A dry cell's level is its bed, as the model has it.
    return (value + (value != 0 ? placement_.bed_rounding(cell) : 0)) + model_.bed(cell);
  }

  std::string describe(Index cell) const {
    const Point where = model_.origin() + model_.centroid(cell);
    std::ostringstream text;
    text << std::setprecision(9) << "cell " << whole_number_(cell) << " (x = " << where.x
         << ", y = " << where.y << ")";
    return text.str();
  }

  std::function<Index(Index)> whole_number_;
  Buffer<Role> face_roles_;
  std::vector<Index> gauge_cells_;
  Buffer<Index> gauge_places_;
  Buffer<Real> gauge_values_;
  GaugeArrivals<Real> gauge_arrivals_;
};

}  // namespace thalweg::kernels
