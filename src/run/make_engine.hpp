#pragma once

#include <span>

#include "core/device_solver.hpp"
#include "storage/part.hpp"
#include "thalweg/solver.hpp"

namespace thalweg {

/// One domain of a solver as an Engine. Its owner may put another solver in the same pointer.
class EngineFront final : public Engine {
public:
  using Shared = std::shared_ptr<std::unique_ptr<DeviceSolver>>;

  EngineFront(Shared solver, std::size_t number) : solver_(std::move(solver)), number_(number) {}

  Progress advance_towards(double time, std::int64_t most_steps) override {
    return (*solver_)->advance_towards(time, most_steps);
  }
  void save(StateWriter& writer) override { (*solver_)->save(writer); }
  void restore(StateReader& reader) override { (*solver_)->restore(reader); }

  Progress progress() const override { return domain().progress(); }
  Balance balance() override { return domain().balance(); }
  std::vector<double> field(Field which) override { return domain().field(which); }
  std::vector<double> at_gauges(Field which) override { return domain().at_gauges(which); }
  std::vector<Passage> passages() override { return domain().passages(); }
  std::vector<StepLimiter> step_limiters() const override { return domain().step_limiters(); }
  Device device() const override { return domain().device(); }
  std::vector<Statistic> statistics() override { return domain().statistics(); }
  Footprint footprint() const override { return domain().footprint(); }

private:
  Domain& domain() const { return (*solver_)->domain(number_); }

  Shared solver_;
  std::size_t number_;
};

/// The models must outlive it.
std::unique_ptr<DeviceSolver> start_solver(std::span<const Model> domains,
                                           const std::vector<Link>& links,
                                           const DeviceRequest& request, bool steerable);

/// make_engine() for one process's part of a model. All of them must call it together. `order`
/// lists a mesh's cells along the whole mesh's curve.
std::unique_ptr<Engine> make_part_engine(const Model& model, const DeviceRequest& request,
                                         std::vector<Index> order, bool local_steps, Part part);

}  // namespace thalweg
