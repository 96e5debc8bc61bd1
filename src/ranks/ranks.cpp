#include "ranks/ranks.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <array>
#include <bit>
#include <cstdio>
#include <cstdlib>
#include <optional>

#include "formats/text.hpp"
#include "restart/scramble.hpp"
#include "run/modules.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

struct RankFailed {
  int rank;
};

struct Failure {
  bool of_input = false;
  std::string message;
};

Failure describe_current_failure() {
  try {
    throw;
  } catch (const InputError& error) {
    return {true, error.what()};
  } catch (const std::bad_alloc&) {
    return {false, "out of memory on the host"};
  } catch (const std::exception& error) {
    return {false, error.what()};
  }
}

/// By the variables of Open MPI, of MPICH and its kin, and of PMIx, for which only Slurm has a
/// count.
bool launched_with_others() {
  if (const char* wanted = std::getenv("THALWEG_MPI");
      wanted != nullptr && wanted == std::string("0")) {
    return false;
  }
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* count = std::getenv(name)) {
      return std::atoi(count) > 1;
    }
  }
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return (std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr) &&
         (tasks == nullptr || std::atoi(tasks) > 1);
}

std::optional<Ranks> joined_ranks;

}  // namespace

double Ranks::largest(double value) {
  std::array<double, 2> values{value, 0};
  network_.largest(values);
  if (values[1] > 0) {
    throw RankFailed{count() - static_cast<int>(values[1])};
  }
  return values[0];
}

void Ranks::together(const std::function<void()>& action) {
  Failure failure;
  int first = 0;
  try {
    action();
    largest(0);
    return;
  } catch (const RankFailed& other) {
    first = other.rank;
  } catch (const std::exception&) {
    failure = describe_current_failure();
    // This meets the others at their next call of largest().
    std::array<double, 2> values{0, static_cast<double>(count() - rank())};
    network_.largest(values);
    first = count() - static_cast<int>(values[1]);
  }
  std::array<std::size_t, 2> header{failure.of_input ? 1U : 0U, failure.message.size()};
  network_.broadcast(header.data(), sizeof(header), first);
  failure.message.resize(header[1]);
  network_.broadcast(failure.message.data(), header[1], first);
  if (!leads()) {
    throw Dismissed();
  }
  if (header[0] != 0) {
    throw InputError(failure.message);
  }
  throw RunError(failure.message);
}

bool Ranks::agree(const std::string& text) {
  const auto code = static_cast<double>(scramble(text) >> 11U);
  const double highest = largest(code);
  return highest == -largest(-code);
}

std::vector<double> Ranks::sum(const std::vector<double>& terms) {
  std::vector<std::uint64_t> all(terms.size() * count());
  for (std::size_t term = 0; term < terms.size(); ++term) {
    all[rank() * terms.size() + term] = std::bit_cast<std::uint64_t>(terms[term]);
  }
  merge(all);
  std::vector<double> sums(terms.size());
  for (std::size_t item = 0; item < all.size(); ++item) {
    sums[item % sums.size()] += std::bit_cast<double>(all[item]);
  }
  network_.broadcast(sums.data(), sums.size() * sizeof(double), 0);
  return sums;
}

void Ranks::merge(std::span<std::uint64_t> words) {
  largest(0);
  network_.merge(words);
}

void Ranks::broadcast(void* data, std::size_t bytes) {
  largest(0);
  network_.broadcast(data, bytes, 0);
}

Network::Lists Ranks::all_to_all(const Network::Lists& outgoing) {
  largest(0);
  return network_.all_to_all(outgoing);
}

void Ranks::abort(const std::string& message) const {
  constexpr int run_failed = 3;
  fmt::print(stderr, "error: on rank {}: {}\n", rank(), message);
  network_.abort(run_failed);
  std::_Exit(run_failed);
}

Ranks* join_ranks(const std::string& folder) {
  if (!launched_with_others()) {
    return nullptr;
  }
  const std::filesystem::path file = module_file("mpi");
  if (!is_there(file)) {
    throw InputError(
        "this Thalweg was built without MPI, so each of the launcher's processes would run the "
        "whole case. Build it with MPI or, if each has an --out of its own, set THALWEG_MPI=0");
  }
  void* entry = module_entry(file, network_entry_name);
  if (entry == nullptr) {
    throw InputError(std::string("MPI cannot be loaded: ") + dlerror());
  }
  Network* network = reinterpret_cast<NetworkEntry>(entry)(THALWEG_VERSION);
  if (network == nullptr) {
    throw InputError(file.string() + " belongs to another version of Thalweg");
  }
  Ranks& ranks = joined_ranks.emplace(*network);
  if (ranks.count() == 1 || !ranks.agree(std::filesystem::absolute(folder).lexically_normal())) {
    leave_ranks();
    return nullptr;
  }
  if (!ranks.leads()) {
    silence_warnings();
  }
  return &ranks;
}

void leave_ranks() {
  if (joined_ranks) {
    joined_ranks->network().leave();
    joined_ranks.reset();
  }
}

}  // namespace thalweg
