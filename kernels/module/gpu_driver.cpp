// The CUDA and HIP runtimes differ here only in their prefixes.
#ifdef __CUDACC__
#include <cuda_runtime.h>
#else
#include <hip/hip_runtime_api.h>
#endif

#include <cstdint>

#include "module/driver.hpp"

namespace thalweg::kernels {
namespace {

#ifdef __CUDACC__
#define THALWEG_RUNTIME(name) cuda##name
using Properties = cudaDeviceProp;
constexpr const char* vendor = "NVIDIA";

__global__ void probe() {}

/// Kokkos aborts on a GPU of another generation than it was built for.
std::string mismatch(const Properties& properties, const cudaFuncAttributes& kernel) {
  const int built = kernel.ptxVersion;
  const int present = 10 * properties.major + properties.minor;
  return built / 10 == present / 10 && built <= present
             ? ""
             : "it is sm_" + std::to_string(present) + " and this module was built for sm_" +
                   std::to_string(built);
}
#else
#define THALWEG_RUNTIME(name) hip##name
using Properties = hipDeviceProp_t;
constexpr const char* vendor = "AMD";

/// The HIP runtime aborts when it is asked for a kernel that the GPU has no code for.
std::string mismatch(const Properties& properties) {
  const std::string built = THALWEG_ARCHITECTURE;
  const std::string full_name = properties.gcnArchName;
  const std::string present = full_name.substr(0, full_name.find(':'));
  return present == built ? "" : "it is " + present + " and this module was built for " + built;
}
#endif

/// Empty if the module's kernels can run on the device.
std::string obstacle_on(int device, const Properties& properties) {
  auto status = THALWEG_RUNTIME(SetDevice)(device);
#ifdef __CUDACC__
  cudaFuncAttributes kernel{};
  if (status == cudaSuccess) {
    status = cudaFuncGetAttributes(&kernel, probe);
  }
  return status == cudaSuccess ? mismatch(properties, kernel) : cudaGetErrorString(status);
#else
  return status == hipSuccess ? mismatch(properties) : hipGetErrorString(status);
#endif
}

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
  for (int device = 0; device < count; ++device) {
    Properties properties{};
    if (THALWEG_RUNTIME(GetDeviceProperties)(&properties, device) != THALWEG_RUNTIME(Success)) {
      continue;
    }
    const std::string obstacle = obstacle_on(device, properties);
    if (obstacle.empty()) {
      report.devices.push_back({device, properties.name});
    } else {
      report.obstacle = std::string(properties.name) + " cannot be used: " + obstacle;
    }
  }
  static_cast<void>(THALWEG_RUNTIME(GetLastError)());  // Kokkos would take it for its own.
  return report;
}

std::size_t free_device_bytes() {
  std::size_t free = 0;
  std::size_t total = 0;
  return THALWEG_RUNTIME(MemGetInfo)(&free, &total) == THALWEG_RUNTIME(Success) ? free : SIZE_MAX;
}

}  // namespace thalweg::kernels
