// The count of the water that is made by raising negative depths to 0. The schemes overdraw no cell
// by more than round-off, so most of these put a debt into a saved state.
#include <gtest/gtest.h>

#include <algorithm>

#include "support/files.hpp"
#include "support/models.hpp"
#include "support/saved_state.hpp"
#include "verify/findings.hpp"

namespace thalweg::testing {
namespace {

/// A saved state in which the first cells have `debt` in one array, and that may be an old one.
struct Indebted final : StateReader {
  static constexpr int cells = 5;

  Indebted(Engine& engine, std::string in_array, double of_debt)
      : saved(engine), name(std::move(in_array)), debt(of_debt) {}

  void read(const StateArray& array, std::int64_t first, std::int64_t count, void* items) override {
    EXPECT_TRUE(has(array.name)) << array.name;
    saved.read(array, first, count, items);
    if (array.name == name && array.item_bytes() == sizeof(float)) {
      std::fill_n(static_cast<float*>(items), cells, static_cast<float>(-debt));
    } else if (array.name == name) {
      std::fill_n(static_cast<double*>(items), cells, -debt);
    }
  }

  bool has(const std::string& array) override {
    return !old || array.find("clamped") == std::string::npos;
  }

  SavedState saved;
  std::string name;
  double debt;
  bool old = false;
};

class Clamping : public ::testing::TestWithParam<std::tuple<const char*, const char*>> {
protected:
  Model lake(const std::string& text) const {
    return scratch
        .read("mesh: {rectangle: {x: [0, 16], y: [0, 4], cells: [8, 8]}}\ntime: {end: 1}\n" + text,
              {std::get<0>(GetParam()), std::string("scheme.precision=") + std::get<1>(GetParam())})
        .model;
  }

  Scratch scratch;
};

TEST_P(Clamping, ADebtIsCountedOnceAndOutlastsACheckpoint) {
  const Model model = lake("initial: {depth: 0.25}\nrain: 1e-9");
  const auto engine = make_engine(model, device_under_test());
  Indebted state(*make_engine(model, device_under_test()), "sources/carry", 1);
  engine->restore(state);
  engine->advance_to(1);
  // Each cell has 1 m2, and can pay a quarter of its debt.
  const Balance balance = engine->balance();
  EXPECT_NEAR(balance.clamped, 0.75 * Indebted::cells, 1e-5);
  EXPECT_NEAR(balance.stored, 16 - Indebted::cells + balance.clamped, 1e-4);

  for (const bool old : {false, true}) {
    Indebted later(*engine, "", 0);
    later.old = old;
    const auto restored = make_engine(model, device_under_test());
    restored->restore(later);
    EXPECT_EQ(restored->balance().clamped, old ? 0 : balance.clamped);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Engines, Clamping,
    ::testing::Combine(::testing::Values("scheme.local_steps=false", "scheme.local_steps=true",
                                         "scheme.stepping=rk4", "mesh.rectangle.shape=raster"),
                       ::testing::Values("double", "single")));

TEST(ClampedWater, ADebtOfAnySizeIsCountedWithoutSourcesToo) {
  const Simulation simulation = Scratch().read(
      "mesh: {rectangle: {x: [0, 16], y: [0, 4], cells: [8, 8]}}\ntime: {end: 1}\n"
      "initial: {depth: y > 3}");
  for (const double debt : {1e-15, 0.01, 1e9}) {
    const auto engine = make_engine(simulation.model, device_under_test());
    Indebted state(*make_engine(simulation.model, device_under_test()), "water/depth", debt);
    engine->restore(state);
    engine->advance_towards(1, 1);
    EXPECT_NEAR(engine->balance().clamped / debt, Indebted::cells, 1e-12);
  }
}

TEST(ClampedWater, ADebtFailsTheCheckThatASoundRunMeets) {
  const Entry root = Entry::parse(R"(
mesh: {rectangle: {x: [0, 16], y: [0, 4], cells: [8, 8]}}
initial: {depth: 0.25}
rain: 1e-9
time: {end: 1}
expect: {checks: [{measure: clamped_volume}]})",
                                  "lake");
  Trial trial(root, device_under_test());
  const auto judge = [&] {
    return Verdict{"", 1e-14, {}, {}, measure(root["expect"]["checks"].items()[0], trial)};
  };
  EXPECT_EQ(judge().status(), Verdict::met);
  trial.engine = make_engine(trial.model, device_under_test());
  Indebted state(*trial.engine, "sources/carry", 1);
  trial.engine->restore(state);
  trial.engine->advance_to(1);
  EXPECT_NEAR(judge().finding.value, 0.75 * Indebted::cells / 16, 1e-12);
  EXPECT_EQ(judge().status(), Verdict::missed);
}

TEST(ClampedWater, RoughFloodsMakeNoMoreThanRoundOff) {
  for (const Variant& variant : variants()) {
    Model model = random_model(2);
    variant.apply(model);
    const auto engine = make_engine(model, device_under_test());
    const double volume = engine->balance().stored;
    engine->advance_to(1);
    EXPECT_LT(engine->balance().clamped, 1e-15 * volume) << variant.name;
  }
}

}  // namespace
}  // namespace thalweg::testing
