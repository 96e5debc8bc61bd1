#include "support/event_counter.hpp"

#include <array>
#include <string_view>

namespace thalweg::testing {

Events& events() {
  static Events counted;
  return counted;
}

namespace {

/// Kokkos may carry out a copy on the host by a loop of its own, which is no launch on a GPU.
void count_launch(std::string_view label) {
  events().launches += label.starts_with("thalweg") ? 1 : 0;
}

}  // namespace

struct SpaceHandle {
  std::array<char, 64> name;
};

extern "C" {

void kokkosp_begin_parallel_for(const char* label, std::uint32_t, std::uint64_t*) {
  count_launch(label);
}
void kokkosp_begin_parallel_reduce(const char* label, std::uint32_t, std::uint64_t*) {
  count_launch(label);
}
void kokkosp_begin_parallel_scan(const char* label, std::uint32_t, std::uint64_t*) {
  count_launch(label);
}
void kokkosp_allocate_data(SpaceHandle, const char*, const void*, std::uint64_t) {
  ++events().allocations;
}

void kokkosp_begin_deep_copy(SpaceHandle, const char*, const void*, SpaceHandle, const char*,
                             const void*, std::uint64_t bytes) {
  ++events().copies;
  events().copied_bytes += bytes;
}
}

}  // namespace thalweg::testing
