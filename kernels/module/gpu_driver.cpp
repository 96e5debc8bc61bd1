// The CUDA and HIP runtimes differ here only in their prefixes.
#ifdef __CUDACC__
#include <cuda_runtime.h>

#include <Kokkos_Macros.hpp>
#else
#include <hip/hip_runtime_api.h>
#endif

#include <cstdint>
#include <cstdio>

#include "module/driver.hpp"

namespace thalweg::kernels {
namespace {

std::string built_for_another(const std::string& present) {
  return "it is " + present + " and this module was built for " THALWEG_ARCHITECTURE;
}

#ifdef __CUDACC__
#define THALWEG_RUNTIME(name) cuda##name
using Properties = cudaDeviceProp;
constexpr const char* vendor = "NVIDIA";

__global__ void probe() {}

/// The driver compiles the module's PTX for a later generation, but Kokkos 3 aborts on one.
std::string mismatch(const Properties& properties) {
#if KOKKOS_VERSION >= 40000 || defined(THALWEG_ADAPTED_KOKKOS)
  constexpr bool serves_later_generations = true;
#else
  constexpr bool serves_later_generations = false;
#endif
  int oldest = 0;
  if (std::sscanf(THALWEG_ARCHITECTURE, "sm_%d", &oldest) != 1) {
    return "";  // The site's Kokkos does not say. Opening the device will show.
  }
  const int present = 10 * properties.major + properties.minor;
  return oldest <= present && (serves_later_generations || oldest / 10 == properties.major)
             ? ""
             : built_for_another("sm_" + std::to_string(present));
}
#else
#define THALWEG_RUNTIME(name) hip##name
using Properties = hipDeviceProp_t;
constexpr const char* vendor = "AMD";

/// The HIP runtime aborts when it is asked for a kernel that the GPU has no code for.
std::string mismatch(const Properties& properties) {
  const std::string built = "+" THALWEG_ARCHITECTURE "+";
  const std::string full_name = properties.gcnArchName;
  const std::string present = full_name.substr(0, full_name.find(':'));
  return built.find("+" + present + "+") != std::string::npos ? "" : built_for_another(present);
}
#endif

}  // namespace

DriverReport ask_driver() {
  DriverReport report;
  int count = 0;
  const auto status = THALWEG_RUNTIME(GetDeviceCount)(&count);
  if (status != THALWEG_RUNTIME(Success) || count == 0) {
    report.obstacle = std::string("no ") + vendor + " GPU with a working driver was found (" +
                      THALWEG_RUNTIME(GetErrorString)(status) + ")";
    return report;
  }
  report.has_seen_device = true;
  for (int device = 0; device < count; ++device) {
    Properties properties{};
    const auto asked = THALWEG_RUNTIME(GetDeviceProperties)(&properties, device);
    if (asked != THALWEG_RUNTIME(Success)) {
      report.obstacle = THALWEG_RUNTIME(GetErrorString)(asked);
      continue;
    }
    const std::string obstacle = mismatch(properties);
    if (obstacle.empty()) {
      report.devices.push_back({device, properties.name});
    } else {
      report.obstacle = std::string(properties.name) + " cannot be used: " + obstacle;
    }
  }
  static_cast<void>(THALWEG_RUNTIME(GetLastError)());  // Kokkos would take it for its own.
  return report;
}

std::string open_device(int number) {
  auto status = THALWEG_RUNTIME(SetDevice)(number);
#ifdef __CUDACC__
  // This fails too if the driver is too old for the PTX.
  cudaFuncAttributes kernel{};
  status = status == cudaSuccess ? cudaFuncGetAttributes(&kernel, probe) : status;
#endif
  static_cast<void>(THALWEG_RUNTIME(GetLastError)());
  return status == THALWEG_RUNTIME(Success) ? "" : THALWEG_RUNTIME(GetErrorString)(status);
}

std::size_t free_device_bytes() {
  std::size_t free = 0;
  std::size_t total = 0;
  return THALWEG_RUNTIME(MemGetInfo)(&free, &total) == THALWEG_RUNTIME(Success) ? free : SIZE_MAX;
}

}  // namespace thalweg::kernels
