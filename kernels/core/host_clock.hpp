// The host's side of a domain's clock.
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

class HostClock {
public:
  HostClock(DeviceMemory& memory, const ActiveBlocks& blocks, const Model& model,
            const SeriesTable& series, const std::vector<InflowLimit>& inflow_limits, bool local)
      : device_{memory.allocate<ClockRecord>("clock::log", 1),
                memory.allocate<std::uint64_t>("clock::limit", 1),
                blocks.counts,
                rule_for(model, local),
                series,
                memory.allocate<InflowLimit>("clock::inflow_limits", inflow_limits.size()),
                memory.allocate<double>("clock::inflow_rates", local && !inflow_limits.empty()
                                                                   ? inflow_limits.size() + 1
                                                                   : 0)},
        substep_clock_(local ? memory.allocate<Clock>("clock::substep", 1) : step_clock()) {}

  const DomainClock& on_device() const { return device_; }

  /// As it was last read.
  const Clock& now() const { return now_; }

  Buffer<Clock> step_clock() const {
    return {reinterpret_cast<Clock*>(device_.log.items), device_.log.size()};
  }

  /// The same as step_clock() without local steps.
  const Buffer<Clock>& substep_clock() const { return substep_clock_; }

  const StepRule& rule() const { return device_.rule; }
  void shorten_to(double longest) {
    device_.rule.longest = std::min(device_.rule.longest, longest);
  }

  /// See DomainClock::inflow_rates.
  const Buffer<double>& inflow_rates() const { return device_.inflow_rates; }

  /// How many steps each place has limited.
  const std::map<Index, std::int64_t>& limiters() const { return limiters_; }

  /// Where a step's last kernel leaves the StepLimit for the next.
  const Buffer<std::uint64_t>& limit() const { return device_.reduced_limit; }

  /// Call once, when limit() holds that of the initial state.
  void start() {
    now_.step = 1;  // Makes the first tick take up the limit.
    upload(step_clock(), {now_});
  }

  /// Call when limit() holds that of a state which has been set between steps.
  void take_limit() {
    now_.limit.code = download_first(limit());
    if (rule().implicit) {
      // The next step has a Courant number of 1, as a first step has.
      now_.allowed = std::min(now_.allowed, 1 / (implicit_growth * now_.limit.rate()));
    }
    write();
  }

  /// Between batches. Waits for the device.
  void read() {
    const ClockRecord log = download_first(device_.log);
    for (std::int64_t step = now_.steps + 1; step <= log.clock.steps; ++step) {
      if (const Index place = log.limiters[step % longest_batch]; place != none) {
        ++limiters_[place];
      }
    }
    now_ = log.clock;
  }

  Progress progress() const {
    return {now_.time, now_.allowed / rule().step_ratio(),
            rule().local ? now_.substeps : now_.steps, now_.cell_updates};
  }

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
      write();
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
      text << "the time step collapsed to " << device_.rule.courant / now_.limit.rate() << " s";
    } else {
      text << "time.step, " << device_.rule.fixed << " s, is longer than the stable step of "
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

  void write() const {
    upload(step_clock(), {now_});
    upload(substep_clock_, {now_});
  }

  DomainClock device_;
  Buffer<Clock> substep_clock_;
  Clock now_{};
  std::map<Index, std::int64_t> limiters_;
};

}  // namespace thalweg::kernels
