// What the system's files say of GPUs. A GPU's runtime takes time and memory to load, which is
// wasted on a machine without one.
#pragma once

#include <string>

namespace thalweg {

struct GpuSigns {
  bool has_driver = false;
  bool is_on_bus = false;
  bool is_under_windows = false;  ///< WSL passes on a GPU of any make through one device file.
};

/// `backend` is cuda or hip.
GpuSigns look_for_gpu(const std::string& backend);

}  // namespace thalweg
