#include "ranks/run_shared.hpp"

#include <algorithm>
#include <cstdlib>
#include <thread>

#include "ranks/shared_engine.hpp"
#include "run/run.hpp"
#include "run/threads.hpp"

namespace thalweg {
namespace {

/// The cores that the launcher has bound this rank to, but no more than its share of the machine's.
int threads_of_rank(const Ranks& ranks) {
  const int share =
      static_cast<int>(std::thread::hardware_concurrency()) / ranks.network().on_machine().count;
  return std::clamp(share, 1, usable_cores());
}

}  // namespace

RunSummary run_shared(Share& share, RunOptions options, Ranks& ranks) {
  ranks.together([&] {
    if (ranks.leads()) {
      check_start(share.whole, options);
    }
  });
  if (options.device.threads == 0 && std::getenv("OMP_NUM_THREADS") == nullptr) {
    options.device.threads = threads_of_rank(ranks);
  }
  StartedEngine started;
  auto engine = std::make_unique<SharedEngine>(share, options.device, ranks,
                                               uses_checkpoints(share.whole, options));
  SharedEngine& shared = *engine;
  if (!ranks.leads()) {
    if (options.on_start) {
      options.on_start(shared.device());
    }
    shared.serve(options.on_progress);
    throw Dismissed();
  }
  started.engine = std::move(engine);
  started.fingerprint = [&](double time) { return shared.fingerprint(time); };
  options.on_progress = [&, own = options.on_progress](const Progress& progress) {
    return (!own || own(progress)) && !shared.asked_to_stop();
  };
  return run_with(std::move(started), share.whole, options);
}

}  // namespace thalweg
