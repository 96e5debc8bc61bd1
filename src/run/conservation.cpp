#include "run/conservation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "output/balance_table.hpp"

namespace thalweg {

void require_conserved_volume(const Balance& initial, const Balance& now, const Progress& progress,
                              Precision precision) {
  const bool single = precision == Precision::single_precision;
  const double epsilon =
      single ? std::numeric_limits<float>::epsilon() : std::numeric_limits<double>::epsilon();
  // Every step may round every depth the same way. A hundredth spoils a study whatever its cause.
  const double limit =
      std::min((single ? 1e-4 : 1e-9) + epsilon * static_cast<double>(progress.steps), 0.01);
  const double error = relative_volume_error(initial, now);
  if (error <= limit) {
    return;
  }
  const double excess = now.stored + now.losses() - initial.stored - now.gains();
  throw RunError(fmt::format(
      "THE RESULTS ARE WRONG: {:.3g} m3 of water {} by t = {:g} s. That is a volume error of "
      "{:.1e}, and round-off explains at most {:.1e}. {}",
      std::abs(excess), excess < 0 ? "was lost" : "came from nowhere", progress.time, error, limit,
      single ? "Try scheme.precision: double; if that fails too, please report the case"
             : "This is a fault of Thalweg or of the device; please report the case"));
}

}  // namespace thalweg
