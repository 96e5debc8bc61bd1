// What the program needs of MPI and METIS. They are in a module, which is loaded only under a
// launcher: one process needs neither.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "storage/part.hpp"

namespace thalweg {

/// In compressed rows. Each edge is listed from both its ends.
struct Graph {
  std::vector<int> weights;
  std::vector<int> starts;
  std::vector<int> neighbours;
  std::vector<int> edge_weights;
};

/// A failure of MPI itself ends all the ranks.
class Network {
public:
  struct Seat {
    int rank = 0;
    int count = 1;
  };
  using Lists = std::vector<std::vector<std::int64_t>>;

  virtual ~Network() = default;
  virtual Seat in_run() const = 0;
  virtual Seat on_machine() const = 0;

  /// All get the largest of each.
  virtual void largest(std::span<double> values) = 0;

  /// Rank 0 gets the bitwise or of each.
  virtual void merge(std::span<std::uint64_t> words) = 0;
  virtual void broadcast(void* data, std::size_t bytes, int from) = 0;

  /// Takes a list for each rank, and gives the list from each.
  virtual Lists all_to_all(const Lists& outgoing) = 0;

  virtual bool reaches(const std::string& backend) const = 0;
  virtual void start_exchange(const std::vector<Message>& outgoing,
                              const std::vector<Message>& incoming) = 0;
  virtual void finish_exchange() = 0;

  /// A part for each vertex, with even weights and few edges cut. Throws RunError.
  virtual std::vector<int> partition(const Graph& graph, int parts) const = 0;

  virtual void leave() = 0;
  virtual void abort(int status) = 0;
};

/// The module's only exported function. It starts MPI, or returns null if `version` is not its own.
using NetworkEntry = Network* (*)(const char* version);
inline constexpr const char* network_entry_name = "thalweg_network";

}  // namespace thalweg
