#include "run/threads.hpp"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <string>
#include <thread>

#include "run/wall_clock.hpp"

namespace thalweg {
namespace {

/// Of one control group, in either version of their files. "max" and -1 mean none.
double quota_of(const std::filesystem::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

/// Of a turn of GNU OpenMP's spinning loop. It differs forty times between processors.
double seconds_per_spin() {
  constexpr int spins = 200;
  double least = HUGE_VAL;
  for (int trial = 0; trial < 5; ++trial) {
    const auto start = WallClock::now();
    for (int spin = 0; spin < spins; ++spin) {
#ifdef __x86_64__
      __builtin_ia32_pause();
#else
      asm volatile("" ::: "memory");
#endif
    }
    least = std::min(least, seconds_since(start));
  }
  return std::max(least / spins, 1e-9);
}

}  // namespace

int quota_in_cores(const std::filesystem::path& root) {
  double cores = std::numeric_limits<int>::max();
  std::ifstream memberships(root / "proc/self/cgroup");
  // Each line is NUMBER:CONTROLLERS:PATH. Version 2 has one hierarchy, which names no controller.
  for (std::string line; std::getline(memberships, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);
    if (controllers.empty() || ("," + controllers + ",").find(",cpu,") != std::string::npos) {
      // A container may see its own group as the top one.
      std::filesystem::path group = root / "sys/fs/cgroup" / controllers;
      cores = std::min(cores, quota_of(group));
      for (const auto& part : std::filesystem::path(line.substr(second + 1)).relative_path()) {
        cores = std::min(cores, quota_of(group /= part));
      }
    }
  }
  return static_cast<int>(std::ceil(cores));
}

int usable_cores() {
  auto cores = static_cast<int>(std::thread::hardware_concurrency());
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof(allowed), &allowed) == 0) {
    cores = CPU_COUNT(&allowed);
  }
  return std::clamp(cores, 1, quota_in_cores());
}

int threads_for(int requested) {
  return requested != 0 || std::getenv("OMP_NUM_THREADS") != nullptr ? requested : usable_cores();
}

void shorten_spinning() {
  // About what it costs to put a thread to sleep and wake it again, s.
  constexpr double spinning_time = 50e-6;
  if (std::getenv("OMP_WAIT_POLICY") == nullptr && std::getenv("GOMP_SPINCOUNT") == nullptr) {
    const auto spins = static_cast<int>(spinning_time / seconds_per_spin());
    setenv("GOMP_SPINCOUNT", std::to_string(spins).c_str(), 0);
    setenv("KMP_BLOCKTIME", "0", 0);  // LLVM's and Intel's runtime, in milliseconds.
  }
}

}  // namespace thalweg
