#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "output/balance_table.hpp"
#include "support/files.hpp"
#include "support/models.hpp"
#include "thalweg/errors.hpp"

namespace thalweg::testing {
namespace {

using ::testing::HasSubstr;

const std::string dam_break = R"(
mesh: {rectangle: {x: [0, 400], y: [0, 20], cells: [400, 20], shape: quads}}
initial: {depth: "x < 20 ? 1 : 0"}
time: {end: 10}
)";

TEST(Engine, DryGroundIsSkipped) {
  const Model model = Scratch().read(dam_break).model;
  const Progress progress = make_engine(model, device_under_test())->advance_to(3);
  // The front gets to x = 39 m, a tenth of the way.
  EXPECT_LT(progress.cell_updates, progress.steps * 8000 / 5);
  EXPECT_GE(progress.cell_updates, progress.steps * 400);
}

TEST(Engine, SkippingDryGroundChangesNoBit) {
  const auto depth = [](const std::string& film) {
    const Model model =
        Scratch().read(dam_break, {"initial.depth='x < 20 ? 1 : " + film + "'"}).model;
    const auto engine = make_engine(model, device_under_test());
    engine->advance_to(10);
    return engine->field(Field::depth);
  };
  // A film too thin to matter keeps every block awake.
  EXPECT_LT(distance(depth("0"), depth("1e-100")), 1e-99);
}

TEST(Engine, SlicingARunChangesNoBit) {
  const Model model = random_model(1);
  const auto whole = make_engine(model, device_under_test());
  const auto sliced = make_engine(model, device_under_test());
  whole->advance_to(3);
  while (sliced->advance_towards(3, 7).time < 3) {
    sliced->balance();
    sliced->field(Field::max_level);
  }
  EXPECT_EQ(whole->field(Field::depth), sliced->field(Field::depth));
  EXPECT_EQ(whole->progress().cell_updates, sliced->progress().cell_updates);
  EXPECT_EQ(whole->progress().time, 3);
}

TEST(Engine, MaximaAndArrivalTimesSeeEveryStep) {
  const Model model = random_model(4);
  const auto engine = make_engine(model, device_under_test());
  const std::size_t cells = model.mesh.cells.size();
  std::vector<double> deepest(cells);
  std::vector<double> highest(cells, -HUGE_VAL);
  std::vector<double> fastest(cells);
  std::vector<double> arrival(cells, NAN);
  for (int step = 0; step <= 100; ++step) {
    const double time = engine->advance_towards(100, step == 0 ? 0 : 1).time;
    const auto depth = engine->field(Field::depth);
    const auto level = engine->field(Field::level);
    const auto u = engine->field(Field::velocity_x);
    const auto v = engine->field(Field::velocity_y);
    for (std::size_t cell = 0; cell < cells; ++cell) {
      highest[cell] = depth[cell] >= deepest[cell] ? level[cell] : highest[cell];
      deepest[cell] = std::max(deepest[cell], depth[cell]);
      fastest[cell] = std::max(fastest[cell], std::hypot(u[cell], v[cell]));
      arrival[cell] = std::isnan(arrival[cell]) && depth[cell] > 0.05 ? time : arrival[cell];
    }
  }
  EXPECT_EQ(engine->field(Field::max_depth), deepest);
  EXPECT_LT(distance(engine->field(Field::max_level), highest), 1e-13);
  EXPECT_LT(distance(engine->field(Field::max_speed), fastest), 1e-13);
  EXPECT_EQ(distance(engine->field(Field::arrival_time), arrival), 0);
}

TEST(Engine, MomentumOnAFlatBedIsConserved) {
  const Model model = Scratch()
                          .read(R"yaml(
mesh: {rectangle: {x: [-30, 30], y: [-30, 30], cells: [60, 60], shape: irregular}}
initial: {depth: "x^2 + y^2 < 16 ? 2 + 0.1 * x : 1", velocity_x: "x^2 + y^2 < 16"}
time: {end: 1})yaml")
                          .model;
  const auto engine = make_engine(model, device_under_test());
  const auto momentum = [&] {
    const auto depth = engine->field(Field::depth);
    const auto velocity = engine->field(Field::velocity_x);
    double sum = 0;
    for (Index cell = 0; cell < model.mesh.cell_count(); ++cell) {
      sum += model.mesh.area(cell) * depth[cell] * velocity[cell];
    }
    return sum;
  };
  const double before = momentum();
  engine->advance_to(1);
  EXPECT_NEAR(momentum() / before, 1, 1e-12);
}

TEST(Engine, RungeKuttaKeepsItsOrderUnderAMovingBoundary) {
  const auto depth = [](const std::string& step) {
    const Model model = Scratch()
                            .read(R"yaml(
mesh: {rectangle: {x: [0, 20], y: [0, 1], cells: [20, 1]}}
initial: {depth: 1}
boundaries: [{at: west, type: level, value: "1 + 0.05 * sin(t)^2"}]
scheme: {stepping: rk4, order: 1}
time: {end: 4})yaml",
                                  {"time.step=" + step})
                            .model;
    const auto engine = make_engine(model, device_under_test());
    engine->advance_to(4);
    return engine->field(Field::depth);
  };
  const auto converged = depth("0.002");
  EXPECT_GT(distance(depth("0.1"), converged) / distance(depth("0.05"), converged), 3.5);
}

TEST(Engine, SinglePrecisionDoesAsWellAtAHighDatumInMapCoordinates) {
  Model model = random_model(1);
  const auto depth = [&] {
    const auto engine = make_engine(model, device_under_test());
    const Balance first = engine->balance();
    engine->advance_to(0.5);
    EXPECT_LT(relative_volume_error(first, engine->balance()), 1e-7);
    return engine->field(Field::depth);
  };
  const auto in_double = depth();
  model.scheme.precision = Precision::single_precision;
  const double at_origin = distance(depth(), in_double);
  EXPECT_LT(at_origin, 5e-3);
  for (std::size_t node = 0; node < model.mesh.nodes.size(); ++node) {
    model.mesh.nodes[node] = model.mesh.nodes[node] + Point{5e5, 6e6};
    model.mesh.bed[node] += 3000;
  }
  for (double& level : model.initial.level) {
    level += 3000;
  }
  connect(model.mesh);
  EXPECT_LT(distance(depth(), in_double), at_origin + 1e-5);
}

TEST(Engine, AnInvalidModelIsRefused) {
  const auto refused = [](const std::function<void(Model&)>& spoil) {
    Model model = random_model(0);
    spoil(model);
    return refusal([&] { make_engine(model, device_under_test()); });
  };
  EXPECT_THAT(refused([](Model& model) { model.mesh.facing.clear(); }), HasSubstr("connect()"));
  EXPECT_THAT(refused([](Model& model) { model.mesh.bed.pop_back(); }), HasSubstr("the bed"));
  EXPECT_THAT(refused([](Model& model) { model.friction.coefficient[3] = -1; }),
              HasSubstr("friction"));
  EXPECT_THAT(refused([](Model& model) { model.gauges.emplace_back(); }), HasSubstr("gauge"));
  EXPECT_THAT(refused([](Model& model) {
                model.boundaries = {{BoundaryType::level, {{0, 0}}}};
              }),
              HasSubstr("lacks its values"));
}

}  // namespace
}  // namespace thalweg::testing
