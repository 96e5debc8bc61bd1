// A Kokkos tool that counts what the kernels' host code asks of Kokkos.
#pragma once

#include <cstdint>

namespace thalweg::testing {

struct Events {
  std::int64_t launches = 0;
  std::int64_t allocations = 0;
  std::int64_t copies = 0;
  std::uint64_t copied_bytes = 0;
};

Events& events();

}  // namespace thalweg::testing
