#pragma once

#include <cstddef>
#include <optional>

#include "storage/part.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

/// Where a domain will live.
struct Host {
  Device device;
  std::size_t free_bytes = 0;
  Part part{};
  bool steerable = false;
  std::optional<int> number{};  ///< Of a domain that shares its clock with others.
};

}  // namespace thalweg::kernels
