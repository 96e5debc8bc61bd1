// The time and the step live on the device, so that the host can queue many steps without waiting.
#pragma once

#include <cstdint>

#include "core/series.hpp"
#include "storage/active_blocks.hpp"

namespace thalweg::kernels {

/// The cell that limits the step and its squared rate, 1/s2, in one integer: a plain maximum then
/// finds both, in any order. A rate is the inverse of a stable step.
struct StepLimit {
  std::uint64_t code = 0;

  template <class Real>
  static THALWEG_INLINE std::uint64_t encode(Real squared_rate, Index cell) {
    const auto high = same_bits<std::uint32_t>(static_cast<float>(squared_rate));
    return std::uint64_t{high} << 32U | static_cast<std::uint32_t>(cell);
  }

  /// The inverse of the largest stable step, 1/s; infinite if the cell's state is not finite.
  THALWEG_INLINE double rate() const {
    return sqrt(static_cast<double>(same_bits<float>(static_cast<std::uint32_t>(code >> 32U))));
  }
  THALWEG_INLINE Index cell() const { return static_cast<Index>(code & 0xFFFFFFFFU); }
};

/// The largest squared rate, and its cell, over packs at `offset`s from some first cell.
template <class Value>
class FastestCell {
public:
  THALWEG_INLINE void consider(const Value& squared_rate, int offset) {
    // A NaN would slip through every comparison, so it counts as infinite.
    const Value infinity = constant<Value>(HUGE_VAL);
    const Value rate = select(squared_rate < infinity, squared_rate, infinity);
    place_ = select(rate >= largest_, constant<Value>(offset), place_);
    largest_ = max(largest_, rate);
  }

  THALWEG_INLINE void report(Index first_cell, std::uint64_t& limit) const {
    for (int number = 0; number < lanes_of<Value>; ++number) {
      const Index cell = first_cell + static_cast<Index>(lane(place_, number)) + number;
      limit = max(limit, StepLimit::encode(lane(largest_, number), cell));
    }
  }

private:
  Value largest_ = constant<Value>(0);
  Value place_ = constant<Value>(0);
};

enum class Health : int { sound, not_finite, step_collapsed, step_unstable };

struct Clock {
  double start;    ///< Of the step under way, s.
  double time;     ///< At its end, s.
  double step;     ///< s; 0 while no step is under way.
  double allowed;  ///< The step before it was cut to land on a time, s.
  std::int64_t steps;
  std::int64_t substeps;  ///< Only with local steps.
  std::int64_t cell_updates;
  StepLimit limit;
  Health health;
  bool under_way;  ///< With local steps: the step has substeps to come.
};

/// With local steps, how many the fastest cell takes in a global step unless it speeds up.
inline constexpr int usual_substeps = 32;

inline constexpr int longest_batch = 32;

/// The most that one step of an implicit scheme is longer than the last, as a factor.
inline constexpr double implicit_growth = 1.1;

/// The clock, and after it the cell that limited each step of the batch, or `none`.
struct ClockRecord {
  Clock clock;
  Array<Index, longest_batch> limiters;
};

struct StepRule {
  double courant;
  double fixed;     ///< s; 0 for an adaptive step.
  double shortest;  ///< s
  double longest;   ///< s
  bool implicit;    ///< No fixed step is too long.
  bool local;

  /// The global step over the fastest cell's stable one. That cell is left some room to speed up.
  THALWEG_INLINE double step_ratio() const { return local ? usual_substeps - 2 : 1; }
};

/// One domain's copy of the clock, and what limits its step.
struct DomainClock {
  Buffer<ClockRecord> log;
  Buffer<std::uint64_t> reduced_limit;
  Buffer<BlockList::Counts> blocks;
  StepRule rule;
  SeriesTable series;
  Buffer<InflowLimit> inflow_limits;
  /// With local steps: each inflow limit's rate in this step, 1/s, and then their greatest.
  Buffer<double> inflow_rates;

  /// Returns whether the solution is sound.
  THALWEG_INLINE bool close_step() const {
    Clock& now = log[0].clock;
    if (now.step > 0) {
      now.limit.code = reduced_limit[0];
      now.health = diagnose(now);
    }
    now.step = 0;
    blocks[0].in_step = 0;
    return now.health == Health::sound;
  }

  THALWEG_INLINE Health diagnose(const Clock& now) const {
    const double rate = now.limit.rate();
    if (rate == HUGE_VAL) {
      return Health::not_finite;
    }
    if (rule.fixed > 0) {
      // The rate before the first step is only a cautious guess.
      return now.steps > 0 && rate * rule.fixed > 1 && !rule.implicit ? Health::step_unstable
                                                                      : Health::sound;
    }
    return rate * rule.shortest > rule.courant ? Health::step_collapsed : Health::sound;
  }

  THALWEG_INLINE double allowed_step(double target) const {
    if (rule.fixed > 0) {
      return rule.fixed;
    }
    const Clock& now = log[0].clock;
    const double remaining = target - now.time;
    const double rate = now.limit.rate();
    double step =
        min(rate > 0 ? rule.step_ratio() * rule.courant / rate : max(remaining, now.allowed),
            rule.longest);
    if (rule.implicit) {
      // A long step would freeze the steep surface of a dam break, so the step grows gradually.
      step =
          min(step, now.steps == 0 ? step / max(rule.courant, 1.0) : implicit_growth * now.allowed);
    }
    if (!inflow_limits.empty() && now.steps > 0) {
      step = min(step, 2 * now.allowed);  // Keeps the look ahead short.
    }
    for (const InflowLimit& inflow : inflow_limits) {
      step = keep_within(inflow, now, step);
    }
    return step;
  }

  /// What comes late in a long step need not limit a shorter one, so the step is halved until the
  /// water that comes within it allows at least half of it.
  THALWEG_INLINE double keep_within(const InflowLimit& inflow, const Clock& now,
                                    double step) const {
    double allowed = allowed_by(inflow, now, step);
    for (int halving = 0; halving < 64 && 2 * allowed < step; ++halving) {
      step /= 2;
      allowed = allowed_by(inflow, now, step);
    }
    return min(step, allowed);
  }

  /// The step that suits the water which comes in the next `span` seconds.
  THALWEG_INLINE double allowed_by(const InflowLimit& inflow, const Clock& now, double span) const {
    double rate = inflow.rate(series, now.time, now.time + span, now.steps == 0);
    if (rule.local && inflow.kind == InflowLimit::Kind::inflow) {
      // An inflow enters at its mean over the global step, and may misplace one substep's water.
      rate = max(rate, usual_substeps * inflow.rate_of_change(series, now.time, now.time + span));
    }
    // Rain falls on cells that take the whole step at once.
    const double reach = inflow.kind == InflowLimit::Kind::rain ? 1 : rule.step_ratio();
    return rate > 0 ? rule.courant * reach / rate : HUGE_VAL;
  }

  THALWEG_INLINE void note_inflow_rates(const Clock& now) const {
    double greatest = 0;
    for (std::size_t number = 0; number < inflow_limits.size(); ++number) {
      inflow_rates[number] =
          inflow_limits[number].rate(series, now.start, now.time, now.steps == 0);
      greatest = max(greatest, inflow_rates[number]);
    }
    inflow_rates[inflow_limits.size()] = greatest;
  }

  /// `stop`, or when a supercritical inflow starts or jumps before it. In a step across that time
  /// it would enter too slowly, and what follows would pile up behind it.
  THALWEG_INLINE double next_stop(double stop, double allowed) const {
    const double time = log[0].clock.time;
    for (std::size_t number = 0; number < inflow_limits.size() && rule.fixed == 0; ++number) {
      stop = min(stop, series.next_jump(inflow_limits[number].jet, time, time + allowed));
    }
    return stop;
  }

  /// The step is at most `allowed`, and does not go beyond `stop`.
  THALWEG_INLINE void open_step(double allowed, double stop) const {
    Clock& now = log[0].clock;
    now.allowed = allowed;
    const double remaining = stop - now.time;
    now.start = now.time;
    if (remaining <= now.allowed * (1 + 1e-6)) {
      now.step = remaining;
      now.time = stop;
    } else {
      // The last steps are cut alike: one short one would disturb a steady flow at output time.
      const double count = ::ceil(remaining / now.allowed - 1e-6);
      now.step = rule.fixed > 0 || count > longest_batch ? now.allowed : remaining / count;
      now.time += now.step;
    }
    if (!inflow_rates.empty()) {
      note_inflow_rates(now);
    }
    ++now.steps;
    blocks[0].in_step = blocks[0].listed;
    now.cell_updates += blocks[0].cells;
    const bool limited =
        rule.fixed == 0 && allowed * now.limit.rate() > 0.999 * rule.courant * rule.step_ratio();
    log[0].limiters[now.steps % longest_batch] = limited ? now.limit.cell() : none;
  }
};

/// Closes the step under way and opens the next, as long as all the domains allow. It opens none if
/// `target` is reached or the run has failed: the kernels that are already queued then do nothing.
struct Tick {
  static constexpr const char* label = "thalweg::clock::tick";
  Buffer<DomainClock> domains;
  double target;
  std::int64_t last_step;

  THALWEG_INLINE void operator()(Index /*only*/) const {
    const Clock& now = domains[0].log[0].clock;
    if (now.under_way) {
      return;
    }
    bool go = now.time < target && now.steps < last_step;
    for (const DomainClock& domain : domains) {
      go = domain.close_step() && go;
    }
    if (!go) {
      return;
    }
    double allowed = HUGE_VAL;
    for (const DomainClock& domain : domains) {
      allowed = min(allowed, domain.allowed_step(target));
    }
    double stop = target;
    for (const DomainClock& domain : domains) {
      stop = domain.next_stop(stop, allowed);
    }
    for (const DomainClock& domain : domains) {
      domain.open_step(allowed, stop);
    }
  }
};

}  // namespace thalweg::kernels
