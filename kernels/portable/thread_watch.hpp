// Whether a CPU's threads are worth using just now. Each launch ends with its slowest thread, so
// where other programs keep one off its core, short launches go faster on one thread alone.
#pragma once

#include <algorithm>

namespace thalweg::kernels {

/// Times are in seconds.
class ThreadWatch {
public:
  enum class Choice { measured_threads, threads, alone };

  Choice choice(double now) const { return now < until_ ? verdict_ : Choice::measured_threads; }

  /// Of a measured launch, in which the threads together had `worked` on their cores.
  void note(double start, double end, double worked) {
    elapsed_ += end - start;
    worked_ += worked;
    if (elapsed_ >= trial) {
      // A passing disturbance costs little, and a lasting one few trials.
      const bool pays = worked_ > elapsed_;
      time_alone_ = pays ? 0 : std::clamp(2 * time_alone_, trial, 128 * trial);
      verdict_ = pays ? Choice::threads : Choice::alone;
      until_ = end + (pays ? 3 * trial : time_alone_);
      elapsed_ = worked_ = 0;
    }
  }

private:
  static constexpr double trial = 0.01;  ///< A few of the scheduler's time slices.

  Choice verdict_ = Choice::threads;
  double until_ = 0;
  double time_alone_ = 0;
  double elapsed_ = 0;
  double worked_ = 0;
};

}  // namespace thalweg::kernels
