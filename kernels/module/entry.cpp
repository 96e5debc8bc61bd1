#include <cstring>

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

  std::unique_ptr<Engine> make_engine(const Model& model, std::vector<Index> order,
                                      bool local_steps, int threads, Part part) const override {
    start_kokkos(threads, device_->number);
    const Host host{
        {THALWEG_BACKEND, device_->name, host_threads()}, free_device_bytes(), std::move(part)};
    if (model.scheme.method == Method::catella) {
      return make_catella_engine(model, host);
    }
    if (model.scheme.method == Method::mast) {
      return make_mast_engine(model, std::move(order), host);
    }
    if (model.scheme.method == Method::roe_upwind) {
      return make_upwind_engine(model, std::move(order), host);
    }
    const bool single = model.scheme.precision == Precision::single_precision;
    if (model.raster) {
      return single ? make_raster_engine<float>(model, host)
                    : make_raster_engine<double>(model, host);
    }
    return single ? make_mesh_engine<float>(model, std::move(order), local_steps, host)
                  : make_mesh_engine<double>(model, std::move(order), local_steps, host);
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
