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
  bool has_seen_device = false;
};

/// Takes up no memory on any device: other processes may be at work on them.
DriverReport ask_driver();

/// Makes this process's context on the device. Returns why it could not, or nothing.
std::string open_device(int number);

/// On the device that Kokkos runs on.
std::size_t free_device_bytes();

}  // namespace thalweg::kernels
