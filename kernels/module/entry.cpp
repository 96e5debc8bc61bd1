#include <cstring>

#include "core/solver.hpp"
#include "links/junction.hpp"
#include "module/backend.hpp"
#include "module/driver.hpp"
#include "module/timing.hpp"
#include "schemes/shared/makers.hpp"

namespace thalweg::kernels {
namespace {

#ifdef THALWEG_KOKKOS_KERNELS
constexpr const char* linear_algebra = "";
#else
constexpr const char* linear_algebra = " without Kokkos Kernels";
#endif

DomainPointer make_domain(const Model& model, std::vector<Index> order, bool local_steps,
                          const Host& host) {
  const bool single = model.scheme.precision == Precision::single_precision;
  switch (model.scheme.method) {
    case Method::catella:
      return make_catella_domain(model, host);
    case Method::mast:
      return make_mast_domain(model, std::move(order), host);
    case Method::roe_upwind:
      return make_upwind_domain(model, std::move(order), host);
    default:
      if (model.raster) {
        return single ? make_raster_domain<float>(model, host)
                      : make_raster_domain<double>(model, host);
      }
      return single ? make_mesh_domain<float>(model, std::move(order), local_steps, host)
                    : make_mesh_domain<double>(model, std::move(order), local_steps, host);
  }
}

/// Walls have no port.
Index port_number(const Model& model, std::size_t boundary) {
  return static_cast<Index>(
      std::count_if(model.boundaries.data(), &model.boundaries[boundary],
                    [](const Boundary& one) { return one.type != BoundaryType::wall; }));
}

class Module final : public Backend {
public:
  Survey survey() const override {
    const auto part = [](int number) { return std::to_string(number % 100); };
    Survey result{"Kokkos " + part(KOKKOS_VERSION / 10000) + "." + part(KOKKOS_VERSION / 100) +
                      "." + part(KOKKOS_VERSION) + " " + ExecutionSpace::name() + linear_algebra +
                      ", " THALWEG_ARCHITECTURE,
                  {},
                  driver_.devices.empty() ? driver_.obstacle : "",
                  driver_.has_seen_device};
    for (const UsableDevice& device : driver_.devices) {
      result.devices.push_back(device.name);
    }
    return result;
  }

  std::string open(std::optional<int> rank_on_machine) const override {
    const std::size_t count = driver_.devices.size();
    std::string obstacle;
    for (std::size_t turn = 0; device_ == nullptr && turn < (rank_on_machine ? 1 : count); ++turn) {
      const UsableDevice& device = driver_.devices[(rank_on_machine.value_or(0) + turn) % count];
      const std::string cause = open_device(device.number);
      device_ = cause.empty() ? &device : nullptr;
      obstacle = device.name + " cannot be used: " + cause;
    }
    return device_ != nullptr ? "" : obstacle;
  }

  std::unique_ptr<DeviceSolver> make_solver(SolverPlan plan, int threads) const override {
    start_kokkos(threads, device_->number);
    std::vector<DomainPointer> domains;
    for (SolverPlan::Grid& grid : plan.domains) {
      const Host host{{THALWEG_BACKEND, device_->name, host_threads()},
                      free_device_bytes(),
                      std::move(grid.part),
                      plan.steerable,
                      plan.domains.size() > 1 ? std::optional<int>(domains.size()) : std::nullopt};
      domains.push_back(make_domain(*grid.model, std::move(grid.order), grid.local_steps, host));
    }
    std::vector<std::unique_ptr<DomainLink>> links;
    for (const auto& [from, to] : plan.links) {
      const Model& first = *plan.domains[from.domain].model;
      links.push_back(std::make_unique<Junction>(
          JoinFaces{domains[from.domain]->ports(), port_number(first, from.boundary),
                    domains[to.domain]->ports(),
                    port_number(*plan.domains[to.domain].model, to.boundary)},
          static_cast<Index>(first.boundaries[from.boundary].sides.size())));
    }
    return std::make_unique<Solver>(std::move(domains), std::move(links));
  }

  double measure_bandwidth(int threads) const override {
    start_kokkos(threads, device_->number);
    return kernels::measure_bandwidth(free_device_bytes(), device_->name);
  }

  std::map<std::string, double> time_kernels(const std::function<void()>& work) const override {
    return kernels::time_kernels(work);
  }

private:
  DriverReport driver_ = ask_driver();
  mutable const UsableDevice* device_ = nullptr;
};

}  // namespace
}  // namespace thalweg::kernels

extern "C" __attribute__((visibility("default"))) const thalweg::Backend* thalweg_backend(
    const char* version) {
  if (std::strcmp(version, THALWEG_VERSION) != 0) {
    return nullptr;
  }
  static const thalweg::kernels::Module module;
  return &module;
}
