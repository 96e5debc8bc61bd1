// Infiltration where water covers only a part of a mesh's cells.
#include <gtest/gtest.h>

#include <cmath>

#include "support/saved_state.hpp"
#include "support/started.hpp"

namespace thalweg::testing {
namespace {

class PartlyWet : public ::testing::TestWithParam<std::vector<std::string>> {
protected:
  /// A furrow 90 m long with sides of 1 in 20, each of which is one cell 40 m wide.
  const std::string furrow = R"(
mesh: {rectangle: {x: [0, 90], y: [-40, 40], cells: [3, 2]}}
bed: abs(y) / 20
friction: {manning: 0.04}
time: {end: 2 h}
)";
  const std::string loam =
      "infiltration: {green_ampt: {conductivity: 6, suction: 0.2, moisture_deficit: 0.25}}\n";

  static double furrow_volume(double level) { return 90 * 20 * level * level; }

  static double soaked(const std::string& text) {
    const Started run(text, GetParam());
    EXPECT_LT(run.finish().volume_error(), 1e-13);
    return run->balance().infiltration;
  }
};

TEST_P(PartlyWet, APoolsLevelFallsAtTheRateOfInfiltration) {
  EXPECT_NEAR(soaked(furrow + "initial: {level: 0.4}\ninfiltration: {rate: 30}") /
                  (furrow_volume(0.4) - furrow_volume(0.34)),
              1, 0.01);
}

TEST_P(PartlyWet, APoolSoaksAwayEntirely) {
  EXPECT_NEAR(soaked(furrow + "initial: {level: 0.05}\ninfiltration: {rate: 40}"),
              furrow_volume(0.05), 1e-9);
}

TEST_P(PartlyWet, APoolsLevelFallsByGreenAndAmpt) {
  const double fall =
      0.4 - std::sqrt(0.16 - soaked(furrow + loam + "initial: {level: 0.4}") / 1800);
  // Under the mean head of (0.4 - F) / 2, dF/dt = K (0.875 F + 0.1) / F.
  constexpr double scale = 0.1 / 0.875;
  const double hours = (fall - scale * std::log(1 + fall / scale)) / (0.875 * 0.006);
  EXPECT_NEAR(hours, 2, 0.06);
}

TEST_P(PartlyWet, LightRainSoaksInWhereItFallsBesideAPool) {
  // The level falls by the difference of the rates.
  EXPECT_NEAR(soaked(furrow + "initial: {level: 0.4}\nrain: 10\ninfiltration: {rate: 30}") /
                  (0.02 * 90 * 80 + furrow_volume(0.4) - furrow_volume(0.36)),
              1, 0.01);
}

TEST_P(PartlyWet, HeavyRainSoaksIntoAllOfTheGround) {
  EXPECT_NEAR(soaked(furrow + "rain: 50\ninfiltration: {rate: 20}") / (0.04 * 90 * 80), 1, 1e-9);
}

TEST_P(PartlyWet, ASheetSoaksIntoAllOfAHillside) {
  // In two minutes the sheet has left only the top of the hill, and ponds only at its foot.
  EXPECT_NEAR(soaked(R"(
mesh: {rectangle: {x: [0, 2000], y: [0, 40], cells: [100, 2]}}
bed: 0.05 * x
friction: {manning: 0.1}
initial: {depth: 0.01}
infiltration: {rate: 30}
time: {end: 120})") /
                  (0.001 * 2000 * 40),
              1, 0.02);
}

TEST_P(PartlyWet, TheWettingFrontUnderAPoolIsSaved) {
  const std::string text = furrow + loam + "initial: {level: 0.4}";
  const Started whole(text, GetParam());
  whole->advance_to(3600);
  SavedState halfway(*whole.operator->());
  const Started resumed(text, GetParam());
  resumed->restore(halfway);
  EXPECT_EQ(resumed.finish()->field(Field::depth), whole.finish()->field(Field::depth));
}

INSTANTIATE_TEST_SUITE_P(Meshes, PartlyWet,
                         ::testing::Values(std::vector<std::string>{"mesh.rectangle.shape=quads"},
                                           std::vector<std::string>{
                                               "mesh.rectangle.shape=triangles"},
                                           std::vector<std::string>{"mesh.rectangle.shape=quads",
                                                                    "scheme.local_steps=true"}));

}  // namespace
}  // namespace thalweg::testing
