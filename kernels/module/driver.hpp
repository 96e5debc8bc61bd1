// Questions for the machine that Kokkos cannot answer before it has started.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace thalweg::kernels {

struct UsableDevice {
  int number = 0;  ///< In the driver's list.
  std::string name;
};

struct DriverReport {
  std::vector<UsableDevice> devices;
  std::string obstacle;  ///< Why there is none.
};

DriverReport ask_driver();

/// On the device that Kokkos runs on.
std::size_t free_device_bytes();

}  // namespace thalweg::kernels
