#include <algorithm>
#include <fstream>
#include <limits>

#include "module/driver.hpp"

namespace thalweg::kernels {
namespace {

/// The text after the colon on the first line that starts with `key`.
std::string entry_of(const char* path, const std::string& key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    const std::size_t colon = line.find(':');
    if (line.rfind(key, 0) == 0 && colon != std::string::npos && colon + 2 < line.size()) {
      return line.substr(colon + 2);
    }
  }
  return {};
}

}  // namespace

DriverReport ask_driver() {
  const std::string name = entry_of("/proc/cpuinfo", "model name");
  return {{{0, name.empty() ? "CPU" : name}}, {}, true};
}

std::string open_device(int /*number*/) { return {}; }

// Linux grants more memory than it has and kills the process later, so ask first.
std::size_t free_device_bytes() {
  std::size_t bytes = std::numeric_limits<std::size_t>::max();
  const std::string memory = entry_of("/proc/meminfo", "MemAvailable");
  const std::string swap = entry_of("/proc/meminfo", "SwapFree");
  if (!memory.empty() && !swap.empty()) {
    bytes = 1024 * (std::stoull(memory) + std::stoull(swap));
  }
  std::size_t container_limit = 0;
  if (std::ifstream("/sys/fs/cgroup/memory.max") >> container_limit) {
    bytes = std::min(bytes, container_limit);
  }
  return bytes;
}

}  // namespace thalweg::kernels
