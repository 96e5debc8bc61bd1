// The engines of all the ranks as one. Rank 0 uses it like any other; each call is passed on to the
// rest, which wait for it in serve().
#pragma once

#include <optional>

#include "ranks/share.hpp"
#include "restart/fingerprint.hpp"

namespace thalweg {

class SharedEngine final : public Engine {
public:
  /// Frees what the share needs only to start an engine. It must outlive this.
  SharedEngine(Share& share, const DeviceRequest& request, Ranks& ranks, bool with_fingerprint);
  SharedEngine(const SharedEngine&) = delete;
  SharedEngine& operator=(const SharedEngine&) = delete;
  ~SharedEngine() override;

  /// Returns when rank 0 is done with the engine. `wants_more` may ask it to stop.
  void serve(const std::function<bool(const Progress&)>& wants_more);
  bool asked_to_stop() const { return asked_to_stop_; }

  Fingerprint fingerprint(double time);

  Progress advance_towards(double time, std::int64_t most_steps) override;
  Progress progress() const override { return progress_; }
  Balance balance() override;
  std::vector<double> field(Field which) override;

  /// It has the bed as a field, since no rank has all of a raster's.
  void field_in_pieces(Field which, const PieceUser& use) override;
  std::vector<double> at_gauges(Field which) override;
  std::vector<Passage> passages() override;
  std::vector<StepLimiter> step_limiters() const override;
  Device device() const override;
  std::vector<Statistic> statistics() override;
  void save(StateWriter& writer) override { transfer_state(&writer, nullptr, false); }
  void restore(StateReader& reader) override { transfer_state(nullptr, &reader, true); }

private:
  enum class Task {
    quit,
    advance,
    balance,
    field,
    gauges,
    passages,
    limiters,
    fingerprint,
    save,
    restore
  };

  struct Call {
    Task task = Task::quit;
    double time = 0;
    std::int64_t steps = 0;
    Field which = Field::depth;
  };

  void announce(Call call) const;
  void answer(const Call& call);
  void transfer_state(StateWriter* writer, StateReader* reader, bool restoring);
  void pool_progress();

  const Share& share_;
  Ranks& ranks_;
  std::unique_ptr<Engine> local_;
  std::optional<Fingerprinter> fingerprinter_;
  std::function<bool(const Progress&)> wants_more_;
  Progress progress_;
  bool asked_to_stop_ = false;
  double halo_cells_ = 0;  ///< The most that any rank has.
};

}  // namespace thalweg
