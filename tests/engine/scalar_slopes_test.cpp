// The scalars' slopes, chosen apart from the flow's.
#include <gmock/gmock.h>

#include "restart/fingerprint.hpp"
#include "support/files.hpp"
#include "support/models.hpp"

namespace thalweg::testing {
namespace {

class ScalarSlopes : public ::testing::Test {
protected:
  Simulation cloud(const std::string& scheme, const std::string& shape = "irregular") const {
    return scratch.read(R"yaml(
mesh: {rectangle: {x: [0, 20], y: [0, 5], cells: [60, 15]}}
initial: {depth: 0.1, velocity_x: 1}
boundaries: [{at: west, type: free}, {at: east, type: free}]
scalars: [{name: dye, initial: "exp(-(x - 7)^2 / 4)"}]
time: {end: 4})yaml",
                        {"scheme={" + scheme + "}", "mesh.rectangle.shape=" + shape});
  }

  /// The mean, against the cloud moved on by 4 m.
  double error_of(const std::string& scheme) const {
    Model model = cloud(scheme).model;
    model.scheme.fixed_step = 0.02;
    const auto engine = make_engine(model, device_under_test());
    engine->advance_to(4);
    const std::vector<double> dye = engine->field({Field::concentration, 0});
    double sum = 0;
    for (Index cell = 0; cell < model.cell_count(); ++cell) {
      const double x = (model.origin() + model.centroid(cell)).x;
      sum += std::abs(dye[cell] - std::exp(-(x - 11) * (x - 11) / 4));
    }
    return sum / model.cell_count();
  }

  Scratch scratch;
};

// The current is uniform, so the flow's own slopes have no say. But lcd turns the last digit of
// the flow into a thousandth of its error.
TEST_F(ScalarSlopes, EachKeyDoesForScalarsWhatTheFlowsDoes) {
  const double usual = error_of("");
  const double by_lcd = error_of("limiter: lcd");
  const double at_vertices = error_of("limiter: lcd, limit_at: vertices");
  EXPECT_GT(by_lcd, 1.5 * usual);
  EXPECT_GT(at_vertices, 1.5 * by_lcd);
  EXPECT_NEAR(error_of("scalar_limiter: lcd"), by_lcd, by_lcd / 100);
  EXPECT_NEAR(error_of("limiter: lcd, scalar_limiter: barth"), usual, 1e-9);
  EXPECT_NEAR(error_of("limiter: lcd, scalar_limit_at: vertices"), at_vertices, at_vertices / 100);
  EXPECT_NEAR(error_of("limiter: lcd, limit_at: vertices, scalar_limit_at: midpoints"), by_lcd,
              by_lcd / 100);
}

TEST_F(ScalarSlopes, ThoseFromVerticesAreOtherSlopesAndFarBetterThanNone) {
  const double from_vertices = error_of("scalar_slopes_from: vertices");
  EXPECT_GT(std::abs(from_vertices - error_of("")), 1e-6);
  EXPECT_LT(from_vertices, error_of("order: 1") / 5);
}

TEST_F(ScalarSlopes, TheyLeaveTheFlowAlone) {
  const auto depth_with = [](bool own_slopes) {
    Model model = random_model(0);
    model.scheme.limiter = Limiter::lcd;
    model.scheme.scalar_slopes_from_vertices = own_slopes;
    model.scheme.scalar_limit_at_vertices = own_slopes;
    const auto engine = make_engine(model, device_under_test());
    engine->advance_to(1);
    return engine->field(Field::depth);
  };
  EXPECT_EQ(distance(depth_with(true), depth_with(false)), 0);
}

TEST_F(ScalarSlopes, ACheckpointTellsThemApartUnlessTheyChangeNothing) {
  const auto is_usual = [&](const std::string& scheme) {
    const Simulation usual = cloud("");
    const Simulation other = cloud(scheme);
    return Fingerprinter(other).at(0).at("scheme").matches(Fingerprinter(usual).at(0).at("scheme"));
  };
  EXPECT_TRUE(
      is_usual("scalar_limiter: barth, scalar_slopes_from: centroids, scalar_limit_at: midpoints"));
  EXPECT_FALSE(is_usual("scalar_limiter: lcd"));
  EXPECT_FALSE(is_usual("scalar_slopes_from: vertices"));
  EXPECT_FALSE(is_usual("scalar_limit_at: vertices"));
}

TEST_F(ScalarSlopes, WhatCannotRunIsRefused) {
  for (const auto& bad : std::vector<std::array<std::string, 3>>{
           {"scalar_limiter: wbap", "quads", "wbap"},
           {"scalar_limit_at: vertices", "raster", "is for meshes"},
           {"scalar_slopes_from: vertices", "raster", "is for meshes"},
           {"scalar_slopes_from: vertices, local_steps: true", "quads", "local steps do not go"},
           {"method: roe-upwind, scalar_limiter: lcd", "quads", "option of the method godunov"}}) {
    EXPECT_THAT(refusal([&] { cloud(bad[0], bad[1]); }), ::testing::HasSubstr(bad[2]));
  }
}

}  // namespace
}  // namespace thalweg::testing
