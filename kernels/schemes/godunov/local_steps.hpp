// Local time stepping: each cell takes the global step over a power of two, so that a few small or
// fast cells do not set the step of all. See step_classes.hpp.
//
// A cell's step suits its neighbours too, and is cut short when a faster wave comes near. The cut
// runs two cells ahead of a front and spreads by a cell each substep, so no front overtakes it.
#pragma once

#include "core/host_clock.hpp"
#include "core/ports.hpp"
#include "schemes/godunov/fill_grid.hpp"
#include "schemes/godunov/flow.hpp"
#include "storage/halo.hpp"

namespace thalweg::kernels::godunov {

/// The shortest share of a global step that a float can add to any other.
inline constexpr double finest_share = 0x1p-23;

/// Lists the blocks with a cell that is due at the substep's start or, if `at_end`, at its end.
/// Ghosts are told their times cell by cell, so their blocks are always listed.
template <class Real>
struct ListDueBlocks {
  static constexpr const char* label = "thalweg::local::list_due_blocks";
  StepClasses<Real> times;
  ActiveBlocks blocks;
  BlockList due;
  Buffer<Index> updates;
  Buffer<Clock> clock;
  bool at_end;

  THALWEG_INLINE void operator()(Index block, Index& listed, bool last_pass) const {
    const double time = at_end ? times.substep[0].end : times.substep[0].start;
    const bool wanted = times.substep[0].whole > 0 && blocks.awake[block] != 0 &&
                        (time == 0 || times.block_due_at[block] <= time || blocks.is_ghost(block));
    if (last_pass && wanted) {
      due.list[listed] = block;
      if (!at_end) {
        times.block_due_at[block] = 1;
      } else if (time == 1 && updates[block] > 0) {
        Kokkos::atomic_add(&clock[0].cell_updates,
                           std::int64_t{blocks.is_ghost(block) ? 0 : updates[block]});
        updates[block] = 0;
      }
    }
    listed += wanted ? 1 : 0;
    if (last_pass && block == blocks.total - 1) {
      due.counts[0].in_step = listed;
    }
  }
};

/// The rate that water from outside is about to give a cell, whose own state does not show it yet.
template <class Real>
struct InflowRates {
  using Value = Pack<Real>;

  IndexColumns<Real, 1> inflow_limits;  ///< Each cell's place in `rates`, or `none`.
  Buffer<double> rates;                 ///< See DomainClock::inflow_rates.

  THALWEG_INLINE Value squared_rate(Index cell) const {
    if (inflow_limits.empty()) {
      return constant<Value>(0);
    }
    return from_lanes<Value>([&](int number) {
      const Index inflow = inflow_limits.at(cell + number);
      return static_cast<Real>(inflow == none ? 0 : square(rates[inflow]));
    });
  }

  /// A cell under several inflow limits takes the greatest rate of all.
  void fill(const Layout& layout, const std::vector<std::vector<Index>>& limited_cells) const {
    if (inflow_limits.empty()) {
      return;
    }
    const auto count = static_cast<Index>(limited_cells.size());
    std::vector<Index> of_place(layout.places(), none);
    for (Index inflow = 0; inflow < count; ++inflow) {
      for (const Index cell : limited_cells[inflow]) {
        Index& own = of_place[layout.place(cell)];
        own = own == none || own == inflow ? inflow : count;
      }
    }
    upload(inflow_limits.numbers, of_place);
  }
};

/// Gives each cell that is due its time-step class: the longest stable step that is a power of two
/// and divides the time. Finds the greatest number of such steps in a global one.
template <class Real, int Sides>
struct ChooseSteps {
  static constexpr const char* label = "thalweg::local::choose_steps";
  using Value = Pack<Real>;

  StepClasses<Real> times;
  IndexColumns<Real, Sides> across;
  InflowRates<Real> inflows;
  Buffer<Index> updates;
  double courant;

  THALWEG_INLINE void operator()(BlockPart<Real> part, std::uint64_t& most) const {
    const double start = times.substep[0].start;
    const auto ticks = static_cast<std::uint32_t>(start / finest_share);
    const Value longest = constant<Value>(ticks == 0 ? 1 : (ticks & (0U - ticks)) * finest_share);
    Value shortest = longest;
    Value earliest = constant<Value>(1);
    const Value zero = constant<Value>(0);
    Value count = zero;
    part.for_cells([&](Index cell) {
      const auto due = times.due_at.load(cell) <= times.start() || times.start() == zero;
      Value step = zero;
      if (any(due)) {
        step = zero_unless(due, choose(cell, due, longest));
        shortest = min(shortest, select(due, step, longest));
        count = count + zero_unless(due, constant<Value>(1));
      }
      times.steps_ahead.store(cell, 0, step);  // For now, just a mark.
      earliest = min(earliest, times.due_at.load(cell));
    });
    most = max(most, static_cast<std::uint64_t>(1 / least_lane(shortest)));
    lower_in_block(times.block_due_at[part.block], least_lane(earliest));
    if (start > 0) {
      // The clock has counted each cell's first.
      add_in_block(updates[part.block], static_cast<Index>(sum_of_lanes(count)));
    }
  }

  THALWEG_INLINE Value choose(Index cell, const MaskOf<Value>& due, const Value& longest) const {
    CellTiming<Value> own = times.timing(cell);
    // An inflow counts as a neighbour, so that the cells round it shorten their steps in time.
    Value nearby = inflows.squared_rate(cell);
    Value governing_rate = max(own.governing_rate, nearby);
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      governing_rate =
          max(governing_rate, times.timings.template gather_number<3>(across.lanes(cell, side)));
      nearby = max(nearby, times.timings.template gather_number<2>(across.lanes(cell, side)));
    }
    const Value stable =
        constant<Value>(courant) / (times.whole() * sqrt(governing_rate) + tiny<Value>());
    const auto open = own.until == constant<Value>(0);
    const Value bound = select(open, min(longest, constant<Value>(1.0 / usual_substeps)), longest);
    const Value step = clamp(power_of_two_below(stable), constant<Value>(finest_share), bound);
    own.until = select(due && !open, times.start() + step, own.until);
    // Neighbours are reading this record, but only its two rates, which stay as they are.
    times.timings.template store_number<1>(cell, own.record());
    times.nearby_rates.store(cell, 0, select(due, nearby, times.nearby_rates.load(cell)));
    times.due_at.store(cell, 0, select(due, own.until, times.due_at.load(cell)));
    return step;
  }
};

/// Moves on to where the last substep ended. A cell that cannot go on ends the global step.
struct StartSubstep {
  static constexpr const char* label = "thalweg::local::start_substep";
  Buffer<Substep> substep;
  Buffer<Clock> clock;
  Buffer<std::uint64_t> reduced_limit;
  StepRule rule;

  THALWEG_INLINE void operator()(Index /*only*/) const {
    Clock& whole = clock[0];
    Substep& part = substep[0];
    part.start = whole.under_way ? part.end : 0;
    if (whole.under_way) {
      const StepLimit limit{reduced_limit[0]};
      if (limit.rate() * max(rule.shortest, finest_share * whole.step) > rule.courant) {
        whole.limit = limit;
        whole.health = limit.rate() == HUGE_VAL ? Health::not_finite : Health::step_collapsed;
        whole.time = whole.start + part.start * whole.step;
        whole.step = 0;
        whole.under_way = false;
      }
    }
    part.whole = whole.step;
    part.usual_rate = 0.75 * usual_substeps * rule.courant / max(whole.allowed, tiny<double>());
  }
};

/// Ends the substep where the first cell is due, and sets the clock that boundaries go by.
struct BoundSubstep {
  static constexpr const char* label = "thalweg::local::bound_substep";
  Buffer<Substep> substep;
  Buffer<Clock> clock;
  Buffer<Clock> substep_clock;
  Buffer<std::uint64_t> most_steps;
  Buffer<BlockList::Counts> active;
  Buffer<BlockList::Counts> closing;

  THALWEG_INLINE void operator()(Index /*only*/) const {
    Clock& whole = clock[0];
    Substep& part = substep[0];
    substep_clock[0].step = 0;
    closing[0].in_step = 0;
    if (whole.step > 0) {
      part.end = part.start + 1 / static_cast<double>(max(most_steps[0], std::uint64_t{1}));
      ++whole.substeps;
      whole.under_way = part.end < 1;
      substep_clock[0].start = whole.start + part.start * whole.step;
      substep_clock[0].time = whole.under_way ? whole.start + part.end * whole.step : whole.time;
      substep_clock[0].step = (part.end - part.start) * whole.step;
      closing[0].in_step = whole.under_way ? 0 : active[0].listed;
    }
  }
};

/// Finds how long each side's flux will hold, and cuts short a neighbour's step that is too long.
template <class Real, int Sides>
struct PlanSides {
  static constexpr const char* label = "thalweg::local::plan_sides";
  using Value = Pack<Real>;

  Flow<Real> flow;
  IndexColumns<Real, Sides> across;
  ActiveBlocks blocks;
  Real courant;

  THALWEG_INLINE void operator()(BlockPart<Real> part) const {
    part.for_cells([&](Index cell) {
      if (const MaskOf<Value> due = flow.times.starts(cell); any(due)) {
        plan(cell, due);
      }
    });
  }

  THALWEG_INLINE void plan(Index cell, const MaskOf<Value>& due) const {
    const StepClasses<Real>& times = flow.times;
    const CellTiming<Value> own = times.timing(cell);
    const Value step = times.time_left(own);
    const Value rate = governing_rate_of(own.rate, times.nearby_rates.load(cell));
    times.steps_ahead.store(cell, 0, zero_unless(due, step));
    THALWEG_UNROLL
    for (int side = 0; side < Sides; ++side) {
      const auto other = CellTiming<Value>::from(times.timings.gather(across.lanes(cell, side)));
      const Value hold = zero_unless(due, max(step, times.time_left(other)));
      store_to(&times.holds[flow.template first_slot<Sides>(cell, side)],
               select(other.since == times.start(), hold, -hold));
      const auto late = hold > step && square(hold) * rate > Value(square(courant));
      if (any(late)) {
        const Value at = zero_unless(late, max(own.until, times.end()));
        for (int number = 0; number < lanes_of<Value>; ++number) {
          cut_step(across.at(cell + number, side), lane(at, number));
        }
      }
    }
  }

  THALWEG_INLINE void cut_step(Index cell, Real at) const {
    if (at > 0) {
      lower_atomically(flow.times.due_at.at(cell), at);
      lower_atomically(flow.times.block_due_at[block_of(cell)], at);
      blocks.wake(block_of(cell));
    }
  }
};

/// Says which blocks each kernel works on. Without local steps, that is all the active ones.
template <class Real, int Sides>
class LocalStepper {
public:
  LocalStepper(DeviceMemory& memory, const Flow<Real>& flow, const ActiveBlocks& blocks,
               const HostClock& clock)
      : clock_(clock), blocks_(blocks), lists_{blocks, blocks, blocks} {
    if (flow.times.local()) {
      const std::size_t places = static_cast<std::size_t>(blocks.total) * block_size;
      across_ = {memory, "local::across", places};
      inflow_rates_.rates = clock.inflow_rates();
      inflow_rates_.inflow_limits = {memory, "local::inflow_limits",
                                     inflow_rates_.rates.empty() ? 0 : places};
      updates_ = memory.allocate<Index>("local::updates", blocks.total);
      most_steps_ = memory.allocate<std::uint64_t>("local::most_steps", 1);
      for (BlockList* block_list : {&lists_.starting, &lists_.ending}) {
        block_list->list = memory.allocate<Index>("local::list", blocks.total);
      }
      for (BlockList* block_list : {&lists_.starting, &lists_.ending, &lists_.closing}) {
        block_list->counts = memory.allocate<BlockList::Counts>("local::counts", 1);
      }
    }
  }

  void fill(const StepClasses<Real>& times, const Layout& layout, const PortPlan& ports,
            const SeriesCollection& series) const {
    if (!times.local()) {
      return;
    }
    fill_per_side(across_, layout, [&](Index place, int /*side*/, Side facing) {
      return facing.cell == none ? place : layout.place_of[facing.cell];
    });
    fill_from_host(times.timings.records, [&](Record<Real>* timings) {
      std::fill_n(timings, layout.places(), Record<Real>{CellTiming<Real>{0, 1, 0, 0}.record()});
      for (const PortFace& face : ports.faces) {
        timings[face.cell] = {};
      }
    });
    inflow_rates_.fill(layout, series.limited_cells);
    upload(times.due_at.numbers, std::vector<Real>(layout.places(), 1));
    upload(times.block_due_at, std::vector<Real>(layout.blocks(), 1));
  }

  const BlockLists& lists() const { return lists_; }

  /// Queues what comes before the physics of a substep.
  void plan_substep(const Flow<Real>& flow, const Halo<Real>& halo) const {
    const StepClasses<Real>& times = flow.times;
    const Buffer<Clock> clock = clock_.step_clock();
    const double courant = clock_.rule().courant;
    for_each(1, StartSubstep{times.substep, clock, clock_.limit(), clock_.rule()});
    scan_cheap(blocks_.total,
               ListDueBlocks<Real>{times, blocks_, lists_.starting, updates_, clock, false});
    reduce_active_blocks<Real>(
        lists_.starting, ChooseSteps<Real, Sides>{times, across_, inflow_rates_, updates_, courant},
        most_steps_);
    halo.agree_on_largest(most_steps_);
    for_each(1, BoundSubstep{times.substep, clock, clock_.substep_clock(), most_steps_,
                             blocks_.counts, lists_.closing.counts});
    for_active_blocks<Real>(lists_.starting, PlanSides<Real, Sides>{flow, across_, blocks_,
                                                                    static_cast<Real>(courant)});
    scan_cheap(blocks_.total,
               ListDueBlocks<Real>{times, blocks_, lists_.ending, updates_, clock, true});
  }

private:
  const HostClock& clock_;
  ActiveBlocks blocks_;
  BlockLists lists_;
  IndexColumns<Real, Sides> across_;  ///< The cell itself at a boundary.
  InflowRates<Real> inflow_rates_;
  Buffer<Index> updates_;  ///< Per block, in this global step.
  Buffer<std::uint64_t> most_steps_;
};

}  // namespace thalweg::kernels::godunov
