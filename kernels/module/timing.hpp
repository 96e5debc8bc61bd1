// Measurements of the device and of the kernels on it, for `thalweg bench`.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <string>

#include "portable/launch.hpp"
#include "portable/value.hpp"

namespace thalweg::kernels {

/// It writes what it has just read, so no hidden read comes before the write.
struct AddScaled {
  static constexpr const char* label = "thalweg::bandwidth::add_scaled";
  static constexpr Index run = device_form ? 1 : 512;
  Buffer<double> sums;
  Buffer<double> terms;

  THALWEG_INLINE void operator()(Index item) const {
    for (Index first = item * run; first < (item + 1) * run; first += lanes_of<Pack<double>>) {
      store_to(&sums[first], load_from<Pack<double>>(&sums[first]) +
                                 3.0 * load_from<Pack<double>>(&terms[first]));
    }
  }
};

/// Bytes per second: the best of several passes over two arrays far larger than any cache.
inline double measure_bandwidth(std::size_t free_bytes, const std::string& device_name) {
  // They take at most half of the memory that is free.
  const std::size_t most = std::min(free_bytes / (4 * sizeof(double)), std::size_t{1} << 26U);
  const Index count = static_cast<Index>(most) / AddScaled::run * AddScaled::run;
  DeviceMemory memory(free_bytes);
  const AddScaled kernel{memory.allocate<double>("bandwidth::sums", count),
                         memory.allocate<double>("bandwidth::terms", count)};
  memory.require_enough(device_name);
  double seconds = HUGE_VAL;
  for (int pass = 0; pass < 8; ++pass) {
    Kokkos::fence();
    const Kokkos::Timer timer;
    for_each(count / AddScaled::run, kernel);
    Kokkos::fence();
    seconds = std::min(seconds, timer.seconds());
  }
  return 3.0 * sizeof(double) * count / seconds;
}

/// Through Kokkos' profiling hooks, which are put back as they were.
inline std::map<std::string, double> time_kernels(const std::function<void()>& work) {
  namespace tools = Kokkos::Tools::Experimental;
  // The hooks are plain functions, with nowhere else to keep these.
  static std::map<std::string, double> seconds;
  static double* running = nullptr;
  static Kokkos::Timer timer;
  const auto begin = [](const char* label, std::uint32_t /*device*/, std::uint64_t* /*number*/) {
    running = &seconds[label];
    Kokkos::fence();
    timer.reset();
  };
  const auto end = [](std::uint64_t /*number*/) {
    Kokkos::fence();
    *running += timer.seconds();
  };

  struct Restore {
    tools::EventSet hooks = tools::get_callbacks();
    ~Restore() { tools::set_callbacks(hooks); }
  } const earlier;
  tools::EventSet hooks = earlier.hooks;
  hooks.begin_parallel_for = hooks.begin_parallel_reduce = hooks.begin_parallel_scan = begin;
  hooks.end_parallel_for = hooks.end_parallel_reduce = hooks.end_parallel_scan = end;
  tools::set_callbacks(hooks);
  seconds.clear();
  work();
  return seconds;
}

}  // namespace thalweg::kernels
