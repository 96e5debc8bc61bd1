#include "ranks/shared_engine.hpp"

#include <algorithm>

#include "case/support.hpp"
#include "ranks/shared_state.hpp"
#include "run/make_engine.hpp"

namespace thalweg {
namespace {

/// Replaces each number with its sum over the ranks.
void pool(Ranks& ranks, const std::vector<double*>& numbers) {
  std::vector<double> terms(numbers.size());
  std::transform(numbers.begin(), numbers.end(), terms.begin(),
                 [](const double* number) { return *number; });
  for (auto number = numbers.begin(); const double sum : ranks.sum(terms)) {
    **number++ = sum;
  }
}

}  // namespace

SharedEngine::SharedEngine(Share& share, const DeviceRequest& request, Ranks& ranks,
                           bool with_fingerprint)
    : share_(share), ranks_(ranks) {
  ranks.together([&] {
    if (with_fingerprint) {
      fingerprinter_.emplace(
          ranks.leads() ? &share.whole : nullptr, share.model,
          [&share](Index cell) { return share.part.owns(cell) ? share.cells.whole(cell) : none; });
    }
    if (!ranks.leads()) {
      share.whole.model = {};
    }
    release_set_up(share.whole.model);
    local_ = make_part_engine(share.model, request, std::move(share.order), share.local_steps,
                              share.part);
    release_set_up(share.model);
    // Devices round differently, and both sides of a face must find the same flux.
    if (!ranks.agree(local_->device().backend)) {
      throw InputError("the ranks have different kinds of device; choose one with --device");
    }
    halo_cells_ = ranks.largest(
        static_cast<double>(std::count(share.part.ghosts.begin(), share.part.ghosts.end(), true)));
  });
}

SharedEngine::~SharedEngine() { announce({}); }

void SharedEngine::announce(Call call) const {
  if (ranks_.leads()) {
    ranks_.network().broadcast(&call, sizeof(call), 0);
  }
}

void SharedEngine::serve(const std::function<bool(const Progress&)>& wants_more) {
  wants_more_ = wants_more;
  for (Call call;;) {
    ranks_.network().broadcast(&call, sizeof(call), 0);
    if (call.task == Task::quit) {
      return;
    }
    try {
      answer(call);
    } catch (const Dismissed&) {
      // Rank 0 has the error, and may yet ask for the results so far.
    }
  }
}

void SharedEngine::answer(const Call& call) {
  switch (call.task) {
    case Task::advance:
      advance_towards(call.time, call.steps);
      break;
    case Task::balance:
      balance();
      break;
    case Task::field:
      field_in_pieces(call.which, {});
      break;
    case Task::gauges:
      at_gauges(call.which);
      break;
    case Task::passages:
      passages();
      break;
    case Task::limiters:
      step_limiters();
      break;
    case Task::fingerprint:
      fingerprint(call.time);
      break;
    default:
      transfer_state(nullptr, nullptr, call.task == Task::restore);
  }
}

void SharedEngine::pool_progress() {
  progress_ = local_->progress();
  const std::vector<double> sums = ranks_.sum({static_cast<double>(progress_.cell_updates),
                                               wants_more_ && !wants_more_(progress_) ? 1.0 : 0.0});
  progress_.cell_updates = static_cast<std::int64_t>(sums[0]);
  asked_to_stop_ = sums[1] > 0;
}

Progress SharedEngine::advance_towards(double time, std::int64_t most_steps) {
  announce({Task::advance, time, most_steps});
  std::exception_ptr breakdown;
  try {
    local_->advance_towards(time, most_steps);
  } catch (const RunError&) {
    breakdown = std::current_exception();  // All have stopped after the same step.
  } catch (const std::exception& error) {
    ranks_.abort(error.what());  // The others are waiting for a halo.
  }
  ranks_.together([&] {
    pool_progress();
    if (breakdown) {
      std::rethrow_exception(breakdown);
    }
  });
  return progress_;
}

Balance SharedEngine::balance() {
  announce({Task::balance});
  Balance all;
  ranks_.together([&] {
    all = local_->balance();
    pool(ranks_, numbers_of(all));
  });
  return all;
}

std::vector<double> SharedEngine::field(Field which) {
  std::vector<double> all;
  field_in_pieces(which, [&](const std::vector<double>& piece) {
    all.insert(all.end(), piece.begin(), piece.end());
  });
  return all;
}

void SharedEngine::field_in_pieces(Field which, const PieceUser& use) {
  announce({Task::field, 0, 0, which});
  ranks_.together([&] {
    const bool of_bed = which.kind == Field::bed && share_.model.raster;
    const std::vector<double> values = of_bed ? share_.model.raster->bed : local_->field(which);
    share_.cells.gather(
        ranks_, values.data(), sizeof(double), [&](std::int64_t, std::int64_t count, void* piece) {
          use({static_cast<const double*>(piece), static_cast<const double*>(piece) + count});
        });
  });
}

std::vector<double> SharedEngine::at_gauges(Field which) {
  announce({Task::gauges, 0, 0, which});
  std::vector<double> all;
  ranks_.together([&] { all = share_.gauges.gather(ranks_, local_->at_gauges(which)); });
  return all;
}

std::vector<Passage> SharedEngine::passages() {
  announce({Task::passages});
  std::vector<Passage> all;
  ranks_.together([&] {
    all = local_->passages();
    std::vector<double*> numbers;
    for (Passage& passage : all) {
      numbers.insert(numbers.end(), {&passage.discharge, &passage.volume});
    }
    pool(ranks_, numbers);
  });
  return all;
}

std::vector<StepLimiter> SharedEngine::step_limiters() const {
  announce({Task::limiters});
  std::vector<StepLimiter> all;
  ranks_.together([&] {
    Network::Lists pairs(ranks_.count());
    for (const StepLimiter limiter : local_->step_limiters()) {
      if (share_.part.owns(limiter.cell)) {
        pairs[0].insert(pairs[0].end(), {share_.cells.whole(limiter.cell), limiter.steps});
      }
    }
    for (const std::vector<std::int64_t>& list : ranks_.all_to_all(pairs)) {
      for (std::size_t item = 0; item < list.size(); item += 2) {
        all.push_back({static_cast<Index>(list[item]), list[item + 1]});
      }
    }
  });
  return all;
}

Fingerprint SharedEngine::fingerprint(double time) {
  announce({Task::fingerprint, time});
  Fingerprint print;
  ranks_.together([&] {
    print = fingerprinter_->at(time);
    std::vector<double> terms;
    for (const auto& [aspect, projection] : print) {
      terms.insert(terms.end(),
                   {static_cast<double>(projection.sum), static_cast<double>(projection.squares)});
    }
    const std::vector<double> sums = ranks_.sum(terms);
    for (auto sum = sums.begin(); auto& [aspect, projection] : print) {
      projection = {sum[0], sum[1]};
      sum += 2;
    }
  });
  return print;
}

void SharedEngine::transfer_state(StateWriter* writer, StateReader* reader, bool restoring) {
  announce({restoring ? Task::restore : Task::save});
  ranks_.together([&] {
    SharedState state(share_, ranks_, writer, reader);
    restoring ? local_->restore(state) : local_->save(state);
    pool_progress();
  });
}

Device SharedEngine::device() const {
  Device own = local_->device();
  own.ranks = ranks_.count();
  return own;
}

std::vector<Statistic> SharedEngine::statistics() {
  std::vector<Statistic> all = local_->statistics();
  all.push_back({"halo_cells", halo_cells_});
  return all;
}

}  // namespace thalweg
