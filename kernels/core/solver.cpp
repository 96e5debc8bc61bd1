#include "core/solver.hpp"

#include <algorithm>
#include <cmath>

namespace thalweg::kernels {

Solver::Solver(std::vector<DomainPointer> domains, std::vector<std::unique_ptr<DomainLink>> links)
    : domains_(std::move(domains)),
      links_(std::move(links)),
      tick_{memory_.allocate<DomainClock>("clock::domains", domains_.size()), 0, 0} {
  memory_.require_enough(domains_.front()->device().name);
  fill_from_host(tick_.domains, [&](DomainClock* clocks) {
    for (const DomainPointer& domain : domains_) {
      *clocks++ = domain->clock().on_device();
    }
  });
  wait_for_device();
}

/// With local steps, a substep.
void Solver::queue_step() {
  for_each(1, tick_);
  for (const DomainPointer& domain : domains_) {
    domain->begin_step();
  }
  for (const std::unique_ptr<DomainLink>& link : links_) {
    link->evaluate();
  }
  for (const DomainPointer& domain : domains_) {
    domain->finish_step();
  }
}

/// Steps are queued in batches, and the host waits only after each batch. The active blocks are
/// relisted at step numbers that do not depend on how the caller slices the run.
Progress Solver::advance_towards(double time, std::int64_t most_steps) {
  const Clock& now = clock().now();
  for (;;) {
    for (const DomainPointer& domain : domains_) {
      domain->require_sound();
    }
    if (now.health != Health::sound || !(now.time < time) || most_steps <= 0) {
      return progress();
    }
    const std::int64_t before = now.steps;
    const std::int64_t counted = progress().steps;
    tick_.last_step = before + std::min(clock().rule().local ? 1 : most_steps,
                                        longest_batch - before % longest_batch);
    do {
      tick_.target = time;
      for (std::int64_t queued = batch_towards(time); queued > 0; --queued) {
        queue_step();
      }
      wait_for_device();
    } while (now.under_way);
    most_steps -= progress().steps - counted;
    if (before / longest_batch != now.steps / longest_batch) {
      for (const DomainPointer& domain : domains_) {
        domain->relist();
      }
    }
  }
}

std::int64_t Solver::batch_towards(double target) const {
  const Clock& now = clock().now();
  if (clock().rule().local) {
    // Only the device knows how many substeps are left. To ask a CPU costs nothing.
    return !device_form ? 1 : (now.under_way ? usual_substeps / 4 : usual_substeps);
  }
  const double expected = now.allowed > 0 ? std::ceil((target - now.time) / now.allowed) : 1;
  return std::min(tick_.last_step - now.steps,
                  static_cast<std::int64_t>(std::clamp<double>(expected, 1, longest_batch)));
}

/// Closes the last step, and opens none.
void Solver::wait_for_device() {
  tick_.target = -HUGE_VAL;
  for_each(1, tick_);
  for (const DomainPointer& domain : domains_) {
    domain->clock().read();
  }
}

Progress Solver::progress() const {
  Progress all = clock().progress();
  for (std::size_t number = 1; number < domains_.size(); ++number) {
    all.cell_updates += domains_[number]->progress().cell_updates;
  }
  return all;
}

Balance Solver::balance() {
  Balance all = domains_.front()->outer_balance();
  const std::vector<double*> sums = numbers_of(all);
  for (std::size_t number = 1; number < domains_.size(); ++number) {
    Balance one = domains_[number]->outer_balance();
    auto sum = sums.begin();
    for (const double* term : numbers_of(one)) {
      **sum++ += *term;
    }
  }
  return all;
}

void Solver::save(StateWriter& writer) {
  for (const DomainPointer& domain : domains_) {
    domain->save(writer);
  }
}

void Solver::restore(StateReader& reader) {
  if (progress().steps > 0) {
    throw InputError("only an engine that has taken no step can be restored");
  }
  for (const DomainPointer& domain : domains_) {
    domain->restore(reader);
  }
}

}  // namespace thalweg::kernels
