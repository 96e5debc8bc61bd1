// Takes all the domains through the same time steps. It knows no scheme, and no law of a link.
#pragma once

#include <memory>
#include <vector>

#include "core/device_solver.hpp"
#include "core/domain.hpp"

namespace thalweg::kernels {

class Solver final : public DeviceSolver {
public:
  explicit Solver(std::vector<DomainPointer> domains,
                  std::vector<std::unique_ptr<DomainLink>> links = {});

  Progress advance_towards(double time, std::int64_t most_steps) override;
  Progress progress() const override;
  Balance balance() override;
  Domain& domain(std::size_t number) override { return *domains_[number]; }
  void save(StateWriter& writer) override;
  void restore(StateReader& reader) override;

  void set_field(std::size_t number, Field which, const PerCell& values) override {
    domains_[number]->set_field(which, values);
  }
  bool reload_series(std::size_t number) override { return domains_[number]->reload_series(); }

private:
  void queue_step();
  void wait_for_device();
  std::int64_t batch_towards(double target) const;

  /// The domains' clocks agree on the time and the step.
  const HostClock& clock() const { return domains_.front()->clock(); }

  std::vector<DomainPointer> domains_;
  std::vector<std::unique_ptr<DomainLink>> links_;
  DeviceMemory memory_{SIZE_MAX};
  Tick tick_;
};

/// For a domain that is on its own.
inline std::unique_ptr<Solver> solver_of(DomainPointer domain) {
  std::vector<DomainPointer> domains;
  domains.push_back(std::move(domain));
  return std::make_unique<Solver>(std::move(domains));
}

}  // namespace thalweg::kernels
