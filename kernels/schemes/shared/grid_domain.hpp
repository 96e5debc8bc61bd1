// What the domains of all schemes share: memory, the clock, ports, sources, and the ways to read,
// set, save and restore the state.
#pragma once

#include <algorithm>
#include <iomanip>
#include <memory>
#include <sstream>

#include "core/fields.hpp"
#include "core/gauge_arrivals.hpp"
#include "core/own_totals.hpp"
#include "core/transects.hpp"
#include "forcing/sources.hpp"
#include "links/port_fluxes.hpp"
#include "scalars/entering.hpp"
#include "schemes/shared/makers.hpp"
#include "schemes/shared/steering.hpp"
#include "schemes/shared/waking.hpp"

namespace thalweg::kernels {

/// What is worked out on the host before memory is set aside.
struct Plans {
  SeriesCollection series;
  PortPlan ports;
  SourcePlan sources;
  bool local_steps;
  const Part& part;

  Plans(const Model& model, const Placement& placement, const Host& host, bool local = false)
      : ports(plan_ports(model, placement, host.part, series)),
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

/// `Place` is the scheme's kind of Placement.
template <class Real, class Place>
class GridDomain : public SteppedDomain {
public:
  HostClock& clock() final { return clock_; }
  const Ports& ports() const final { return ports_; }
  Progress progress() const final { return clock_.progress(); }
  Device device() const final { return host_.device; }
  std::vector<Passage> passages() final { return transects_.passages(); }
  Footprint footprint() const override { return {memory_.bytes(), memory_.bytes(), false}; }

  void begin_step() final {
    prepare_step();
    for (Index scalar = 0; ports_.linked() && scalar < scalars(); ++scalar) {
      for_each_cheap(ports_.count(),
                     DescribeScalar<Real>{ports_, concentrations(scalar), scalar, scalars()});
    }
  }

  void finish_step() final {
    take_step();
    gauge_arrivals_.update();
  }

  void require_sound() const final {
    clock_.require_sound([this](Index place) { return describe(placement_.cell(place)); });
  }

  Balance balance() final { return steered_.added_to(balance_over({sum_, blocks_, face_roles_})); }

  Balance outer_balance() final {
    return ports_.linked() ? steered_.added_to(balance_over({sum_, blocks_, link_roles_}))
                           : balance();
  }

  std::vector<StepLimiter> step_limiters() const final {
    std::vector<StepLimiter> limiters;
    for (const auto& [place, steps] : clock_.limiters()) {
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

  void set_field(Field which, const PerCell& values) final {
    const Balance before = balance();
    if (which.kind == Field::concentration) {
      fill_scalar(concentrations(which.scalar), values);
    } else {
      // A dry cell may still hold an old concentration, which must not show when it is made wet.
      const bool wets = which.kind == Field::depth || which.kind == Field::level;
      for (Index scalar = 0; wets && scalar < scalars(); ++scalar) {
        fill_scalar(concentrations(scalar), field({Field::concentration, scalar}));
      }
      fill_water(water_with(*this, model_, which, values));
      clock_.take_limit();
      gauge_arrivals_.update();
    }
    steered_.count(before, balance());
  }

  bool reload_series() final {
    const Plans plans(model_, placement_, host_);
    const bool fits = plans.series.knots.size() <= knots_.size();
    if (fits) {
      fill_series(plans);
    }
    return fits;
  }

  void save(StateWriter& writer) final { archive_all(archive_for(&writer, nullptr)); }
  void restore(StateReader& reader) final { archive_all(archive_for(nullptr, &reader)); }

protected:
  GridDomain(const Model& model, Place&& placement, const Plans& plans, const Host& host)
      : model_(model),
        placement_(std::move(placement)),
        memory_(host.free_bytes),
        blocks_(memory_, placement_.places() / block_size, placement_.blocks_per_unit(),
                host.part.peers != nullptr),
        knots_(memory_.allocate<Series::Knot>(
            "series::knots", plans.series.knots.size() + (host.steerable ? spare_knots : 0))),
        clock_(memory_, blocks_, model, {knots_.items}, plans.series.inflow_limits,
               plans.local_steps),
        ports_(memory_, model, plans.ports, {knots_.items}, clock_.substep_clock()),
        sources_(memory_, model, placement_, plans.sources, {knots_.items}, clock_.step_clock()),
        peaks_(memory_, placement_.places(), model, clock_.substep_clock()),
        transects_(memory_, model),
        sum_(memory_, std::max({placement_.places(), ports_.count(),
                                static_cast<Index>(plans.sources.zones.size())})),
        host_(host),
        steered_(model.scalars.size()),
        face_roles_(
            memory_.allocate<Role>("ports::roles", blocks_.roles.empty() ? 0 : ports_.count())),
        link_roles_(memory_.allocate<Role>("ports::link_roles", ports_.transfers.size())),
        gauge_cells_(gauge_cells_of(model)),
        gauge_places_(memory_.allocate<Index>("gauges::places", gauge_cells_.size())),
        gauge_values_(memory_.allocate<Real>("gauges::values", gauge_cells_.size())),
        gauge_arrivals_(memory_, model, peaks_, gauge_places_) {}

  /// Call once all memory has been asked for, and before any is used.
  void fill_shared(const Plans& plans) {
    memory_.require_enough(host_.device.name);
    fill_series(plans);
    upload(ports_.faces, plans.ports.faces);
    sources_.fill(model_, placement_, plans.sources);
    transects_.fill(placement_);
    fill_from_host(gauge_places_, [&](Index* places) {
      for (const Index cell : gauge_cells_) {
        *places++ = placement_.place(cell);
      }
    });
    gauge_arrivals_.fill(model_);
    const std::vector<Role> roles = roles_of(blocks_, placement_, plans.part);
    pin_units(blocks_, placement_, roles, plans.ports, plans.local_steps);
    if (!blocks_.roles.empty()) {
      upload(blocks_.roles, roles);
    }
    const auto fill_roles = [&](const Buffer<Role>& buffer, const auto& role_of) {
      fill_from_host(buffer, [&](Role* of_faces) {
        std::transform(plans.ports.faces.data(), plans.ports.faces.data() + buffer.size(), of_faces,
                       role_of);
      });
    };
    fill_roles(face_roles_,
               [&](const PortFace& face) { return roles[blocks_.unit_of(face.cell)]; });
    fill_roles(link_roles_, [](const PortFace& face) {
      return face.link_share > 0 ? Role::ghost : Role::inner;
    });
  }

  /// With their initial values.
  void fill_scalars() const {
    for (Index scalar = 0; scalar < scalars(); ++scalar) {
      fill_scalar(concentrations(scalar), model_.scalars[scalar].initial);
    }
  }

  /// Call last, when the water is there.
  void start_clock() {
    gauge_arrivals_.update();
    clock_.start();
  }

  /// The balance of water alone, with no soil.
  Balance balance_with(double stored, const OwnTotals& totals) const {
    return {stored,
            totals.of_port_faces(ports_.tally.entered),
            totals.of_port_faces(ports_.tally.left),
            {},
            sources_.rained(sum_),
            sources_.poured(sum_)};
  }

  template <class FlowView, class Transport>
  Balance balance_of(const FlowView& view, const Transport& transport, double clamped,
                     const OwnTotals& totals) const {
    const Buffer<double>& soaked = sources_.for_cells().soaked;
    Balance whole = balance_with(transport.volume(view, totals), totals);
    whole.scalars = transport.balances(view, sources_, totals);
    whole.infiltration =
        totals.of_cells(static_cast<Index>(soaked.size()), Soaked<FlowView>{view, soaked});
    whole.clamped = clamped;
    return whole;
  }

  /// For extract(). See ReadField.
  template <class Cells>
  void read_field(const Cells& cells, Field which, const Buffer<Index>& chosen,
                  const Buffer<Real>& values) const {
    const Buffer<Real> scalar =
        which.kind == Field::concentration ? concentrations(which.scalar) : Buffer<Real>{};
    for_each_cheap(static_cast<Index>(values.size()),
                   ReadField<Cells, Real>{cells, peaks_, scalar, which.kind, chosen, values});
  }

  /// The two parts of a step, before the links between domains and after them.
  virtual void prepare_step() {}
  virtual void take_step() = 0;

  /// Replaces the water in all cells, and leaves the limit of the next step with the clock.
  virtual void fill_water(const InitialState& water) = 0;

  /// By place.
  virtual Buffer<Real> concentrations(int /*scalar*/) const { return {}; }

  virtual Balance balance_over(const OwnTotals& totals) = 0;

  /// The state that is the scheme's own. The clock has had its turn already.
  virtual void archive(const Archive& state) = 0;

  /// Fills `values` from the chosen places, or from all. Levels are above the cell's mean bed.
  virtual void extract(Field which, const Buffer<Index>& chosen, const Buffer<Real>& values) = 0;

  /// Lends a buffer with a number for every place.
  virtual void with_spare(const std::function<void(const Buffer<Real>&)>& use) = 0;

  // NOLINTBEGIN(readability-identifier-naming): the domains' own members, kept in one place.
  const Model& model_;
  Place placement_;
  DeviceMemory memory_;
  ActiveBlocks blocks_;
  Buffer<Series::Knot> knots_;
  HostClock clock_;
  Ports ports_;
  SourceSet<Real> sources_;
  Peaks<Real> peaks_;
  Transects transects_;
  OrderedSum sum_;
  // NOLINTEND(readability-identifier-naming)

private:
  static constexpr std::size_t spare_knots = 1024;

  Index scalars() const { return static_cast<Index>(model_.scalars.size()); }

  void fill_series(const Plans& plans) const {
    upload(knots_.part(0, plans.series.knots.size()), plans.series.knots);
    upload(ports_.list, plans.ports.ports);
    upload(ports_.concentrations, plans.ports.concentrations);
    upload(clock_.on_device().inflow_limits, plans.series.inflow_limits);
    sources_.point_to_series(plans.sources);
  }

  void fill_scalar(const Buffer<Real>& buffer, const PerCell& values) const {
    fill_from_host(buffer, [&](Real* by_place) {
      placement_.for_cells([&](Index cell, Index place) {
        by_place[place] = static_cast<Real>(value_in(values, cell));
      });
    });
  }

  Archive archive_for(StateWriter* writer, StateReader* reader) const {
    return {placement_, model_.cell_count(),
            host_.number ? "domain_" + std::to_string(*host_.number) + "/" : "", writer, reader};
  }

  void archive_all(const Archive& state) {
    clock_.archive(state);
    peaks_.archive(state);
    ports_.tally.archive(state, "water");
    sources_.archive(state);
    transects_.archive(state);
    if (host_.steerable) {
      steered_.archive(state);
    }
    archive(state);
    if (state.lacks(Peaks<Real>::saved_wave_arrivals)) {
      peaks_.infer_wave_arrivals(state);
      gauge_arrivals_.take_from_cells(*this);
      return;
    }
    state.column(Peaks<Real>::saved_wave_arrivals, peaks_.wave_arrivals.numbers);
    if (GaugeArrivals<Real>::applies_to(model_)) {
      gauge_arrivals_.archive(state);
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
    if (which.kind == Field::concentration && (which.scalar < 0 || which.scalar >= scalars())) {
      throw InputError("the model has no scalar number " + std::to_string(which.scalar));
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
    text << std::setprecision(9) << "cell " << host_.part.whole_number(cell)
         << (host_.number ? " of domain " + std::to_string(*host_.number) : "")
         << " (x = " << where.x << ", y = " << where.y << ")";
    return text.str();
  }

  Host host_;
  SteeredTotals steered_;
  Buffer<Role> face_roles_;
  Buffer<Role> link_roles_;  ///< A linked face is a ghost to the balance of the whole system.
  std::vector<Index> gauge_cells_;
  Buffer<Index> gauge_places_;
  Buffer<Real> gauge_values_;
  GaugeArrivals<Real> gauge_arrivals_;
};

}  // namespace thalweg::kernels
