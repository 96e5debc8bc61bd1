// Embankments and banks, at any angle to the grid.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "support/started.hpp"

namespace thalweg::testing {
namespace {

/// The discharge over that of critical flow, for 0.8 m2/s over a crest at 1.5 m.
double weir_ratio(const std::string& shape, const std::string& bed, double tailwater) {
  const Started weir(fmt::format(
      "mesh: {{rectangle: {{x: [0, 120], y: [0, 4], cells: [30, 1], shape: {}}}}}\nbed: '{}'\n"
      "initial: {{level: 'x < 60 ? 2.1 : {}'}}\nboundaries: [{{at: west, type: discharge, value: "
      "3.2}}, {{at: east, type: level, value: {}}}]\ntime: {{end: 900}}\n"
      "output: {{gauges: [{{name: pool, x: 30, y: 1}}]}}",
      shape, bed, tailwater, tailwater));
  weir.finish();
  const double speed = 0.8 / weir->at_gauges(Field::depth)[0];
  const double head = weir->at_gauges(Field::level)[0] + speed * speed / (2 * 9.81) - 1.5;
  return 0.8 / std::sqrt(9.81 * std::pow(2 * head / 3, 3));
}

// A crest of one cell has no room for the flow to settle on it.
TEST(Embankment, PassesCriticalFlowAtAnyWidthAndHeight) {
  for (const int width : {4, 8, 24}) {
    for (const double foot : {-6.0, 0.0, 1.2}) {
      for (const double tailwater : {0.3, 1.4, 1.8}) {
        const std::string bed = fmt::format("x > 60 && x < {} ? 1.5 : {}", 60 + width, foot);
        EXPECT_NEAR(weir_ratio("raster", bed, tailwater), 1, width == 4 ? 0.12 : 0.06)
            << bed << ", " << tailwater;
      }
    }
  }
}

TEST(Embankment, PassesCriticalFlowOnMeshesToo) {
  for (const char* shape : {"raster", "quads", "triangles"}) {
    EXPECT_NEAR(weir_ratio(shape, "min(1.5, max(0, 2.5 - abs(x - 68) / 8))", 0.3), 1, 0.06)
        << shape;
  }
}

TEST(Embankment, PassesCriticalFlowAlongItsTrueLength) {
  // It cuts the corner off a square basin, and is 100 sqrt(2) m long.
  const Started weir(R"(
mesh: {rectangle: {x: [0, 100], y: [0, 100], cells: [25, 25], shape: raster}}
bed: "abs(x + y - 100) < 5 ? 1 : -5"
initial: {level: "x + y < 100 ? 1.5 : 0"}
inflows: [{at: "x + y < 60", discharge: 85}]
boundaries: [{at: north, type: level, value: 0}, {at: east, type: level, value: 0}]
time: {end: 400}
output: {gauges: [{name: pool, x: 38, y: 38}]})");
  const double head = weir.finish()->at_gauges(Field::level)[0] - 1;
  EXPECT_NEAR(85 / (100 * std::sqrt(2 * 9.81 * std::pow(2 * head / 3, 3))), 1, 0.1);
}

TEST(Embankment, AFilmOnAFlatCrestIsNoFasterThanItsFall) {
  const Started weir(R"(
mesh: {rectangle: {x: [0, 60], y: [0, 60], cells: [12, 12], shape: quads}}
bed: "abs(0.8 * x + 0.6 * y - 45) < 7.5 ? 2 : 0"
initial: {level: [{value: 2.5, where: "0.8 * x + 0.6 * y < 37"}]}
boundaries: [{at: north, type: free}, {at: east, type: free}]
time: {end: 300})");
  weir->advance_towards(300, 5000);
  EXPECT_LT(weir.greatest(Field::max_speed), 2 * std::sqrt(9.81 * 2.5));
}

TEST(Step, ReflectsALongWaveAsLambSays) {
  // From 4 m of water onto 1 m, 2 c1 / (c1 + c2) of a wave goes on.
  const Started shelf(R"yaml(
mesh: {rectangle: {x: [0, 1000], y: [0, 2], cells: [500, 1], shape: raster}}
bed: "x < 600 ? -4 : -1"
initial: {level: "0.002 * exp(-((x - 300) / 50)^2)"}
boundaries: [{at: west, type: free}]
time: {end: 90}
output: {gauges: [{name: shelf, x: 661, y: 1}]})yaml");
  EXPECT_NEAR(shelf.finish()->at_gauges(Field::max_level)[0], 0.001 * 4 / 3, 3e-5);
}

TEST(Bank, ARiverAcrossARasterKeepsItsNormalDepth) {
  for (const double bank : {2.0, 5.0}) {
    // Manning's law, strip by strip, for 2 m of water on a bottom 24 m wide.
    const double discharge =
        (24 * std::pow(2, 5.0 / 3) + 0.75 * bank * std::pow(2, 8.0 / 3)) * std::sqrt(0.003) / 0.04;
    const Started river(fmt::format(
        "mesh: {{rectangle: {{x: [0, 400], y: [0, 400], cells: [80, 80], shape: raster}}}}\n"
        "bed: '-0.003 * (x + y) / sqrt(2) + max(0, abs(x - y) / sqrt(2) - 12) / {}'\n"
        "friction: {{manning: 0.04}}\ninitial: {{level: '2 - 0.003 * (x + y) / sqrt(2)'}}\n"
        "inflows: [{{at: 'x + y < 40 && abs(x - y) < 17', discharge: {}}}]\n"
        "boundaries: [{{at: east, type: free}}, {{at: north, type: free}}]\ntime: {{end: 1200}}\n"
        "output: {{gauges: [{{name: middle, x: 152, y: 152}}]}}",
        bank, discharge));
    EXPECT_NEAR(river.finish()->at_gauges(Field::depth)[0], 2, 0.16) << bank;
  }
}

}  // namespace
}  // namespace thalweg::testing
