// How many threads a run takes, and how they wait, on a machine that others use too.
#pragma once

#include <filesystem>

namespace thalweg {

/// The cores' worth of time that the process's control groups allow it, rounded up, as in a
/// container. The largest int if there is no quota. `root` is where /proc and /sys lie.
int quota_in_cores(const std::filesystem::path& root = "/");

/// Those that the process may run on, within that quota.
int usable_cores();

/// `requested` if it is not 0. Otherwise 0 if OMP_NUM_THREADS decides, or else the usable cores.
int threads_for(int requested);

/// Makes idle OpenMP threads sleep after a short spin, unless the user has chosen otherwise. One
/// that spins on keeps the thread that it waits for off the core. The runtime reads the setting as
/// it loads, so call this first.
void shorten_spinning();

}  // namespace thalweg
