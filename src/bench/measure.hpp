// Times one workload.
#pragma once

#include <map>

#include "bench/studies.hpp"

namespace thalweg {

struct Measurement {
  Device device;
  Index cells = 0;
  std::int64_t steps = 0;     ///< Those that were timed.
  double set_up_seconds = 0;  ///< To make the grid and start the engine.
  double step_seconds = 0;    ///< The median of several stretches.
  double updates_per_second = 0;
  Footprint footprint;
  double peak_bytes = 0;  ///< Of the whole process, on the host.
  /// By label, in a step. Loops too short for a CPU's threads are left out.
  std::map<std::string, double> kernel_seconds;
  std::vector<AnswerCheck> checks;

  double bytes_per_update() const { return static_cast<double>(footprint.moved) / cells; }
};

Measurement measure(const Workload& workload, const DeviceRequest& device);

}  // namespace thalweg
