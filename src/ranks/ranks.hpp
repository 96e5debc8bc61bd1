// The processes of a run, which succeed or fail together. Rank 0 leads: it alone speaks and writes.
#pragma once

#include <functional>

#include "mpi/network.hpp"

namespace thalweg {

/// What the other ranks get in the place of an error that rank 0 is to report.
struct Dismissed {};

/// Each call that involves all the ranks first asks whether one has failed, so none waits for ever.
class Ranks final : public Peers {
public:
  explicit Ranks(Network& network) : network_(network) {}

  int rank() const override { return network_.in_run().rank; }
  int rank_on_machine() const override { return network_.on_machine().rank; }
  int count() const { return network_.in_run().count; }
  bool leads() const { return rank() == 0; }
  Network& network() const { return network_; }

  /// If `action` throws on any rank, rank 0 gets the error of the first and the others Dismissed.
  /// The calls below belong inside such an action.
  void together(const std::function<void()>& action);

  double largest(double value) override;
  bool agree(const std::string& text);

  /// All get the sums, which are taken in the order of the ranks.
  std::vector<double> sum(const std::vector<double>& terms);

  void merge(std::span<std::uint64_t> words);
  void broadcast(void* data, std::size_t bytes);
  Network::Lists all_to_all(const Network::Lists& outgoing);

  bool reaches(const std::string& backend) const override { return network_.reaches(backend); }
  void start_exchange(const std::vector<Message>& outgoing,
                      const std::vector<Message>& incoming) override {
    network_.start_exchange(outgoing, incoming);
  }
  void finish_exchange() override { network_.finish_exchange(); }

  /// For a failure of which the others cannot be told.
  [[noreturn]] void abort(const std::string& message) const;

private:
  Network& network_;
};

/// Null unless a launcher has started several processes that all write to this folder. Those with
/// folders of their own are runs of their own.
Ranks* join_ranks(const std::string& folder);

/// Call before the process ends.
void leave_ranks();

}  // namespace thalweg
