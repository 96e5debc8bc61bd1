#include "run/gpu_signs.hpp"

#include <filesystem>
#include <fstream>

#include "formats/text.hpp"

namespace thalweg {
namespace {

std::string first_word(const std::filesystem::path& file) {
  std::string word;
  std::ifstream(file) >> word;
  return word;
}

/// PCI's class 0x03 is that of display controllers, and 0x12 that of accelerators such as MI300.
bool has_pci_gpu(const std::string& vendor) {
  std::error_code ignored;
  for (const auto& device : std::filesystem::directory_iterator("/sys/bus/pci/devices", ignored)) {
    if (first_word(device.path() / "vendor") == vendor) {
      const std::string kind = first_word(device.path() / "class");
      if (kind.starts_with("0x03") || kind.starts_with("0x12")) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

GpuSigns look_for_gpu(const std::string& backend) {
  const bool nvidia = backend == "cuda";
  return {nvidia ? is_there("/proc/driver/nvidia") || is_there("/dev/nvidiactl") ||
                       is_there("/usr/lib/wsl/lib/libcuda.so.1")
                 : is_there("/dev/kfd"),
          has_pci_gpu(nvidia ? "0x10de" : "0x1002"), is_there("/dev/dxg")};
}

}  // namespace thalweg
