#include <cstring>

#include "module/backend.hpp"
#include "module/driver.hpp"
#include "module/engines.hpp"
#include "module/timing.hpp"

namespace thalweg::kernels {
namespace {

class Module final : public Backend {
public:
  Survey survey() const override {
    const auto part = [](int number) { return std::to_string(number % 100); };
    Survey result{"Kokkos " + part(KOKKOS_VERSION / 10000) + "." + part(KOKKOS_VERSION / 100) +
                      "." + part(KOKKOS_VERSION) + " " + ExecutionSpace::name() +
                      ", " THALWEG_ARCHITECTURE,
                  {},
                  driver_.devices.empty() ? driver_.obstacle : ""};
    for (const UsableDevice& device : driver_.devices) {
      result.devices.push_back(device.name);
    }
    return result;
  }

  std::unique_ptr<Engine> make_engine(const Model& model, std::vector<Index> order,
                                      bool local_steps, int threads, Part part) const override {
    const int turn = part.peers != nullptr ? part.peers->rank_on_machine() : 0;
    const UsableDevice& device = driver_.devices.at(turn % driver_.devices.size());
    start_kokkos(threads, device.number);
    const Host host{
        {THALWEG_BACKEND, device.name, host_threads()}, free_device_bytes(), std::move(part)};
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
    start_kokkos(threads, driver_.devices.at(0).number);
    return kernels::measure_bandwidth(free_device_bytes(), driver_.devices.at(0).name);
  }

  std::map<std::string, double> time_kernels(const std::function<void()>& work) const override {
    return kernels::time_kernels(work);
  }

private:
  DriverReport driver_ = ask_driver();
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
