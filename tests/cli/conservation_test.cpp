// A run that loses or makes water fails.
#include "run/conservation.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "formats/text.hpp"
#include "run/run.hpp"
#include "support/files.hpp"

namespace thalweg::testing {
namespace {

/// From t = 1.5 s on, its balance lacks a share of the water.
class LeakingEngine final : public Engine {
public:
  LeakingEngine(const Model& model, double share) : inner_(make_engine(model)), share_(share) {}

  Balance balance() override {
    Balance now = inner_->balance();
    now.stored *= progress().time > 1.5 ? 1 - share_ : 1;
    return now;
  }
  Progress advance_towards(double time, std::int64_t steps) override {
    return inner_->advance_towards(time, steps);
  }
  Progress progress() const override { return inner_->progress(); }
  std::vector<double> field(Field which) override { return inner_->field(which); }
  std::vector<double> at_gauges(Field which) override { return inner_->at_gauges(which); }
  std::vector<Passage> passages() override { return inner_->passages(); }
  std::vector<StepLimiter> step_limiters() const override { return inner_->step_limiters(); }
  Device device() const override { return inner_->device(); }

private:
  std::unique_ptr<Engine> inner_;
  double share_;
};

TEST(Conservation, ARunStopsAtTheFirstBalanceThatIsWrong) {
  for (const auto& [precision, share] :
       {std::pair{"double", 1e-7}, {"double", -1e-7}, {"single", 1.7e-3}}) {
    const Scratch scratch;
    Simulation simulation = scratch.read(R"(
mesh: {rectangle: {x: [0, 10], y: [0, 10], cells: [8, 8], shape: raster}}
initial: {depth: 1 + x / 50}
time: {end: 5}
output: {every: 1})",
                                         {std::string("scheme.precision=") + precision});
    simulation.checkpoint_interval = HUGE_VAL;
    StartedEngine started;
    started.engine = std::make_unique<LeakingEngine>(simulation.model, share);
    RunOptions options;
    options.folder = scratch / "out";
    EXPECT_THROW(run_with(std::move(started), simulation, options), RunError);
    const auto summary = nlohmann::json::parse(read_text(scratch / "out/summary.json"));
    EXPECT_EQ(summary["status"], "failed");
    EXPECT_THAT(summary["error"].get<std::string>(),
                ::testing::HasSubstr(share > 0 ? "was lost by t = 2 s" : "came from nowhere"));
    EXPECT_THAT(read_text(scratch / "out/report.html"), ::testing::HasSubstr("RESULTS ARE WRONG"));
  }
}

TEST(Conservation, RoundOffMayGrowWithTheStepsButNotWithoutBound) {
  const auto check = [](double initial, double stored, std::int64_t steps) {
    require_conserved_volume({initial, 0, 0, {}}, {stored, 0, 0, {}}, {1, 1, steps, 0},
                             Precision::single_precision);
  };
  EXPECT_NO_THROW(check(0, 0, 1));
  EXPECT_NO_THROW(check(1, 1.001, 100'000));
  EXPECT_THROW(check(1, 1.001, 100), RunError);
  EXPECT_THROW(check(1, 1.02, 100'000'000), RunError);
  EXPECT_THROW(check(0, 1e-6, 1), RunError);
  EXPECT_THROW(check(1, std::nan(""), 1), RunError);
}

}  // namespace
}  // namespace thalweg::testing
