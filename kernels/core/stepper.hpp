// The host's side of the clock.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>
#include <string>

#include "core/clock.hpp"
#include "storage/archive.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

class Stepper {
public:
  Stepper(DeviceMemory& memory, const ActiveBlocks& blocks, const Model& model,
          const SeriesTable& series, const std::vector<InflowLimit>& inflow_limits, bool local)
      : tick_{memory.allocate<ClockRecord>("clock::log", 1),
              memory.allocate<std::uint64_t>("clock::limit", 1),
              blocks,
              rule_for(model, local),
              series,
              memory.allocate<InflowLimit>("clock::inflow_limits", inflow_limits.size()),
              memory.allocate<double>("clock::inflow_rates", local && !inflow_limits.empty()
                                                                 ? inflow_limits.size() + 1
                                                                 : 0),
              0,
              0},
        substep_clock_(local ? memory.allocate<Clock>("clock::substep", 1) : clock()) {}

  Buffer<Clock> clock() const {
    return {reinterpret_cast<Clock*>(tick_.log.items), tick_.log.size()};
  }

  /// The same as clock() without local steps.
  const Buffer<Clock>& substep_clock() const { return substep_clock_; }

  const StepRule& rule() const { return tick_.rule; }
  void shorten_to(double longest) { tick_.rule.longest = std::min(tick_.rule.longest, longest); }

  /// See Tick::inflow_rates.
  const Buffer<double>& inflow_rates() const { return tick_.inflow_rates; }

  /// How many steps each place has limited.
  const std::map<Index, std::int64_t>& limiters() const { return limiters_; }

  /// Where a step's last kernel leaves the StepLimit for the next.
  const Buffer<std::uint64_t>& limit() const { return tick_.reduced_limit; }

  /// Call once, when limit() holds that of the initial state.
  void start(const std::vector<InflowLimit>& inflow_limits) {
    upload(tick_.inflow_limits, inflow_limits);
    now_.step = 1;  // Makes the tick take up the limit.
    upload(clock(), {now_});
    pause();
  }

  /// Queues steps, or substeps, in batches and waits for the device only after each batch. `relist`
  /// tidies the active blocks, at step numbers that do not depend on how the caller slices the run.
  template <class Step, class Relist>
  void advance(double target, std::int64_t most_steps, const Step& step, const Relist& relist) {
    while (now_.health == Health::sound && now_.time < target && most_steps > 0) {
      const std::int64_t before = now_.steps;
      const std::int64_t counted = progress().steps;
      tick_.last_step = before + std::min(tick_.rule.local ? 1 : most_steps,
                                          longest_batch - before % longest_batch);
      do {
        tick_.target = target;
        for (std::int64_t queued = batch_towards(target); queued > 0; --queued) {
          for_each(1, tick_);
          step();
        }
        pause();
      } while (now_.under_way);
      most_steps -= progress().steps - counted;
      if (before / longest_batch != now_.steps / longest_batch) {
        relist();
      }
    }
  }

  Progress progress() const {
    return {now_.time, now_.allowed / rule().reach(), rule().local ? now_.substeps : now_.steps,
            now_.cell_updates};
  }
  std::int64_t whole_steps() const { return now_.steps; }

  /// Between steps.
  void archive(const Archive& state) {
    auto squared_rate = same_bits<float>(static_cast<std::uint32_t>(now_.limit.code >> 32U));
    state.number("clock/time", now_.time);
    state.number("clock/allowed_step", now_.allowed);
    state.number("clock/squared_rate", squared_rate);
    state.number("clock/steps", now_.steps);
    state.number("clock/substeps", now_.substeps);
    state.number("clock/cell_updates", now_.cell_updates, Archive::Per::share);
    Index limiting = state.restoring() ? none : now_.limit.cell();
    state.cells(
        "clock/limiting", [&](Index place) { return static_cast<std::uint8_t>(place == limiting); },
        [&](Index place, std::uint8_t flag) { limiting = flag != 0 ? place : limiting; });
    state.cells(
        "clock/steps_limited",
        [&](Index place) {
          const auto found = limiters_.find(place);
          return found != limiters_.end() ? found->second : 0;
        },
        [&](Index place, std::int64_t steps) {
          if (steps > 0) {
            limiters_[place] = steps;
          }
        });
    if (state.restoring()) {
      now_.limit.code = StepLimit::encode(squared_rate, limiting);
      upload(clock(), {now_});
    }
  }

  /// `describe(cell)` names a cell for the user. Of several processes, the one that has it throws.
  template <class Describe>
  void require_sound(const Describe& describe) const {
    if (now_.health == Health::sound || now_.limit.cell() == none) {
      return;
    }
    std::ostringstream text;
    if (now_.health == Health::not_finite) {
      text << "the solution is no longer finite";
    } else if (now_.health == Health::step_collapsed) {
      text << "the time step collapsed to " << tick_.rule.courant / now_.limit.rate() << " s";
    } else {
      text << "time.step, " << tick_.rule.fixed << " s, is longer than the stable step of "
           << 1 / now_.limit.rate() << " s";
    }
    text << " in " << describe(now_.limit.cell()) << ", at t = " << now_.time << " s";
    throw RunError(text.str());
  }

private:
  /// A step may turn the flow by a twentieth of a radian, or the Coriolis force would speed it up.
  static StepRule rule_for(const Model& model, bool local) {
    const double coriolis = std::abs(model.physics.coriolis);
    return {model.scheme.courant,
            model.scheme.fixed_step.value_or(0),
            model.scheme.shortest_step,
            coriolis > 0 ? 0.05 / coriolis : HUGE_VAL,
            model.scheme.method == Method::mast,
            local};
  }

  std::int64_t batch_towards(double target) const {
    if (tick_.rule.local) {
      // Only the device knows how many substeps are left. To ask a CPU costs nothing.
      return !device_form ? 1 : (now_.under_way ? usual_substeps / 4 : usual_substeps);
    }
    const double expected = now_.allowed > 0 ? std::ceil((target - now_.time) / now_.allowed) : 1;
    return std::min(tick_.last_step - now_.steps,
                    static_cast<std::int64_t>(std::clamp<double>(expected, 1, longest_batch)));
  }

  void pause() {
    tick_.target = -HUGE_VAL;
    for_each(1, tick_);
    const ClockRecord log = download_first(tick_.log);
    for (std::int64_t step = now_.steps + 1; step <= log.clock.steps; ++step) {
      if (const Index place = log.limiters[step % longest_batch]; place != none) {
        ++limiters_[place];
      }
    }
    now_ = log.clock;
  }

  Tick tick_;
  Buffer<Clock> substep_clock_;
  Clock now_{};
  std::map<Index, std::int64_t> limiters_;
};

}  // namespace thalweg::kernels
