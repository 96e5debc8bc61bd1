#pragma once

#include <cstddef>

#include "storage/part.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

/// Where a domain will live.
struct Host {
  Device device;
  std::size_t free_bytes = 0;
  Part part{};
};

}  // namespace thalweg::kernels
