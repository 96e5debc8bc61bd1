#include <metis.h>
#include <mpi.h>
#if __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

#include <cstdlib>
#include <cstring>
#include <numeric>

#include "mpi/network.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

Network::Seat seat_in(MPI_Comm group) {
  Network::Seat seat;
  MPI_Comm_rank(group, &seat.rank);
  MPI_Comm_size(group, &seat.count);
  return seat;
}

std::vector<int> starts_of(const std::vector<int>& counts) {
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return starts;
}

class Mpi final : public Network {
public:
  Mpi() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    in_run_ = seat_in(MPI_COMM_WORLD);
    on_machine_ = seat_in(machine);
    MPI_Comm_free(&machine);
  }

  Seat in_run() const override { return in_run_; }
  Seat on_machine() const override { return on_machine_; }

  void largest(std::span<double> values) override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_MAX,
                  MPI_COMM_WORLD);
  }

  void merge(std::span<std::uint64_t> words) override {
    const bool gets = in_run_.rank == 0;
    MPI_Reduce(gets ? MPI_IN_PLACE : words.data(), gets ? words.data() : nullptr,
               static_cast<int>(words.size()), MPI_UINT64_T, MPI_BOR, 0, MPI_COMM_WORLD);
  }

  void broadcast(void* data, std::size_t bytes, int from) override {
    MPI_Bcast(data, static_cast<int>(bytes), MPI_BYTE, from, MPI_COMM_WORLD);
  }

  Lists all_to_all(const Lists& outgoing) override {
    std::vector<std::int64_t> sent;
    std::vector<int> sent_counts;
    for (const auto& list : outgoing) {
      sent.insert(sent.end(), list.begin(), list.end());
      sent_counts.push_back(static_cast<int>(list.size()));
    }
    std::vector<int> counts(in_run_.count);
    MPI_Alltoall(sent_counts.data(), 1, MPI_INT, counts.data(), 1, MPI_INT, MPI_COMM_WORLD);
    const std::vector<int> starts = starts_of(counts);
    std::vector<std::int64_t> received(starts.back());
    MPI_Alltoallv(sent.data(), sent_counts.data(), starts_of(sent_counts).data(), MPI_INT64_T,
                  received.data(), counts.data(), starts.data(), MPI_INT64_T, MPI_COMM_WORLD);
    Lists incoming;
    for (int rank = 0; rank < in_run_.count; ++rank) {
      incoming.emplace_back(received.begin() + starts[rank], received.begin() + starts[rank + 1]);
    }
    return incoming;
  }

  /// Open MPI can be asked. Cray's MPICH is told by a variable, and so can this be.
  bool reaches(const std::string& backend) const override {
    if (backend != "cuda" && backend != "hip") {
      return backend == "cpu";
    }
    for (const char* name : {"THALWEG_GPU_AWARE_MPI", "MPICH_GPU_SUPPORT_ENABLED"}) {
      if (const char* value = std::getenv(name)) {
        return std::strcmp(value, "1") == 0;
      }
    }
#if defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT
    if (backend == "cuda") {
      return MPIX_Query_cuda_support() == 1;
    }
#endif
#if defined(MPIX_ROCM_AWARE_SUPPORT) && MPIX_ROCM_AWARE_SUPPORT
    if (backend == "hip") {
      return MPIX_Query_rocm_support() == 1;
    }
#endif
    return false;
  }

  void start_exchange(const std::vector<Message>& outgoing,
                      const std::vector<Message>& incoming) override {
    for (const Message& message : incoming) {
      MPI_Irecv(message.data, static_cast<int>(message.bytes), MPI_BYTE, message.rank, 0,
                MPI_COMM_WORLD, &requests_.emplace_back());
    }
    for (const Message& message : outgoing) {
      MPI_Isend(message.data, static_cast<int>(message.bytes), MPI_BYTE, message.rank, 0,
                MPI_COMM_WORLD, &requests_.emplace_back());
    }
  }

  void finish_exchange() override {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

  std::vector<int> partition(const Graph& graph, int parts) const override {
    const auto converted = [](const std::vector<int>& numbers) {
      return std::vector<idx_t>(numbers.begin(), numbers.end());
    };
    std::vector<idx_t> owners(graph.weights.size());
    auto vertices = static_cast<idx_t>(owners.size());
    idx_t constraints = 1;
    idx_t wanted = parts;
    idx_t cut = 0;
    real_t imbalance = 1.005F;
    // METIS's manual advises bisection for up to 8 parts.
    const int status = (parts <= 8 ? METIS_PartGraphRecursive : METIS_PartGraphKway)(
        &vertices, &constraints, converted(graph.starts).data(), converted(graph.neighbours).data(),
        converted(graph.weights).data(), nullptr, converted(graph.edge_weights).data(), &wanted,
        nullptr, &imbalance, nullptr, &cut, owners.data());
    if (status != METIS_OK) {
      throw RunError("METIS could not divide the mesh");
    }
    return {owners.begin(), owners.end()};
  }

  void leave() override { MPI_Finalize(); }
  void abort(int status) override { MPI_Abort(MPI_COMM_WORLD, status); }

private:
  Seat in_run_;
  Seat on_machine_;
  std::vector<MPI_Request> requests_;
};

}  // namespace
}  // namespace thalweg

extern "C" __attribute__((visibility("default"))) thalweg::Network* thalweg_network(
    const char* version) {
  if (std::strcmp(version, THALWEG_VERSION) != 0) {
    return nullptr;
  }
  static thalweg::Mpi network;
  return &network;
}
