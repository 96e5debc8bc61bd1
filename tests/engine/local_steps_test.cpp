// Local steps, on meshes whose cells differ greatly in size.
#include <gmock/gmock.h>

#include <cmath>

#include "case/support.hpp"
#include "mesh/outline.hpp"
#include "mesh/rectangle.hpp"
#include "support/models.hpp"
#include "support/started.hpp"
#include "thalweg/errors.hpp"
#include "verify/riemann_solution.hpp"

namespace thalweg::testing {
namespace {

using ::testing::HasSubstr;

/// A flat strip from x = -100 m to 100 m, whose cells shrink 19 times towards x = -50 and 50.
Model graded_strip(Index columns, const std::function<double(double)>& depth) {
  Model model;
  model.mesh =
      rectangle_mesh({{-100, 0}, {100, 800.0 / columns}}, columns, 2, CellShape::triangles);
  for (Point& node : model.mesh.nodes) {
    node.x += 0.9 * 50 / M_PI * std::sin(M_PI * node.x / 50);
  }
  connect(model.mesh);
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    model.initial.depth.push_back(depth(model.centroid(cell).x));
  }
  model.scheme.local_steps = true;
  return model;
}

/// The mean of `value(cell)` over the area.
double mean_of(const Model& model, const std::function<double(Index)>& value) {
  double sum = 0;
  double area = 0;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    sum += model.area(cell) * value(cell);
    area += model.area(cell);
  }
  return sum / area;
}

class DamBreak : public ::testing::TestWithParam<double> {};

TEST_P(DamBreak, CrossesStepClassesAsAccuratelyInFewerUpdates) {
  const double tailwater = GetParam();
  constexpr double time = 9;
  Model model = graded_strip(200, [&](double x) { return x < 0 ? 2 : tailwater; });
  const RiemannSolution exact({2, 0}, {tailwater, 0}, 9.81);
  const auto error_and_updates = [&] {
    const auto engine = make_engine(model, device_under_test());
    const Balance first = engine->balance();
    const Progress progress = engine->advance_to(time);
    const auto depth = engine->field(Field::depth);
    const auto velocity = engine->field(Field::velocity_x);
    EXPECT_LT(relative_volume_error(first, engine->balance()), 1e-14);
    // All the momentum comes from the pressure on the end walls, but for sills at a thin front.
    EXPECT_NEAR(200 * mean_of(model, [&](Index cell) { return depth[cell] * velocity[cell]; }) /
                    (time * 9.81 * (4 - tailwater * tailwater) / 2),
                1, tailwater > 0.1 ? 1e-12 : 1e-3);
    return std::pair(
        mean_of(model,
                [&](Index cell) {
                  return std::abs(depth[cell] - exact.at(model.centroid(cell).x / time).depth);
                }),
        progress.cell_updates);
  };
  const auto [local_error, local_updates] = error_and_updates();
  model.scheme.local_steps = false;
  const auto [error, updates] = error_and_updates();
  EXPECT_LT(local_error, 1.1 * error);
  EXPECT_LT(local_updates, updates / 2);
}

INSTANTIATE_TEST_SUITE_P(LocalSteps, DamBreak, ::testing::Values(0, 0.01, 0.5));

TEST(LocalSteps, AStandingWaveConvergesAtSecondOrder) {
  const auto error = [](Index divisions) {
    Model model;
    model.scheme.local_steps = true;
    model.mesh = rectangle_mesh({{0, 0}, {M_PI, M_PI}}, divisions, divisions, CellShape::triangles);
    for (Point& node : model.mesh.nodes) {
      node = node + 0.4 * Point{std::sin(2 * node.x), std::sin(2 * node.y)};
    }
    connect(model.mesh);
    // So low that it is linear.
    const auto depth_at = [&](Index cell, double phase) {
      const Point at = model.centroid(cell);
      return 1 + 1e-4 * std::cos(at.x) * std::cos(at.y) * std::cos(phase);
    };
    for (Index cell = 0; cell < model.cell_count(); ++cell) {
      model.initial.depth.push_back(depth_at(cell, 0));
    }
    const auto engine = make_engine(model, device_under_test());
    engine->advance_to(4 / std::sqrt(2 * 9.81));
    const auto depth = engine->field(Field::depth);
    return mean_of(model, [&](Index cell) { return std::abs(depth[cell] - depth_at(cell, 4)); });
  };
  EXPECT_GT(std::log2(error(16) / error(32)), 1.8);
}

TEST(LocalSteps, ARippleOnARuggedLakeDoesNotGrow) {
  for (const unsigned seed : {1, 3, 6}) {
    Model model = random_model(seed);
    model.scheme.local_steps = true;
    model.friction = {};
    model.scalars = {};
    model.initial = {};
    for (Index cell = 0; cell < model.cell_count(); ++cell) {
      model.initial.level.push_back(0.2 * (seed % 6) - 0.4 +
                                    1e-6 * std::sin(model.centroid(cell).x));
    }
    const auto engine = make_engine(model, device_under_test());
    engine->advance_to(100);
    // No water can fall further than from its crest to its trough.
    EXPECT_LT(distance(engine->field(Field::max_speed), 0), std::sqrt(2 * 9.81 * 2e-6)) << seed;
  }
}

TEST(LocalSteps, AScalarStaysInRangeAndIsConservedAcrossClasses) {
  Model model = graded_strip(100, [](double x) { return x < -20 ? 1 : 0; });
  model.scalars = {{"stripes"}};
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    model.scalars[0].initial.push_back(cell / 12 % 2);
  }
  model.boundaries = {{BoundaryType::free, Outline::of(model).named("east")}};
  const auto engine = make_engine(model, device_under_test());
  const Balance first = engine->balance();
  while (engine->advance_towards(60, 1).time < 60) {
    ASSERT_LE(distance(engine->field({Field::concentration, 0}), 0.5), 0.5 + 1e-13);
  }
  const ScalarBalance mass = engine->balance().scalars[0];
  EXPECT_GT(mass.outflow, 0.1 * first.scalars[0].stored);
  EXPECT_NEAR((mass.stored + mass.outflow - mass.inflow) / first.scalars[0].stored, 1, 1e-13);
}

TEST(LocalSteps, NeitherSlicingNorSkippingDryGroundChangesTheResult) {
  const auto depth = [](double film, std::int64_t slice) {
    const Model model = graded_strip(200, [&](double x) { return x < -70 ? 1 : film; });
    const auto engine = make_engine(model, device_under_test());
    while (engine->advance_towards(20, slice).time < 20) {
      engine->field(Field::arrival_time);
    }
    return engine->field(Field::depth);
  };
  const auto whole = depth(0, 1000000);
  EXPECT_EQ(whole, depth(0, 70));
  EXPECT_LT(distance(whole, depth(1e-100, 1000000)), 1e-99);
}

TEST(LocalSteps, AnyNumberOfThreadsGivesTheSameBits) {
  const Scratch scratch;
  scratch.write("case.yaml", R"yaml(
mesh: {rectangle: {x: [0, 60], y: [0, 30], cells: [60, 30], shape: irregular}}
bed: "sin(x / 3) * cos(y / 4) - x / 30"
initial: {level: [{value: 3, where: "x < 10"}]}
scalars: [{name: dye, initial: y}]
rain: 50
boundaries: [{at: east, type: free}]
scheme: {local_steps: true}
time: {end: 10})yaml");
  for (const std::string threads : {"1", "3"}) {
    const std::string options = "--out " + threads + " --threads " += threads;
    ASSERT_EQ(scratch.shell("thalweg run case.yaml --device cpu " + options).status, 0);
  }
  for (const char* name : {"depth", "velocity_y", "dye", "max_speed"}) {
    EXPECT_EQ(read_variable(scratch / "1/results.nc", name),
              read_variable(scratch / "3/results.nc", name));
  }
}

TEST(LocalSteps, AreTheDefaultOnlyWhereCellsDifferInSize) {
  Model graded = graded_strip(200, [](double) { return 1; });
  graded.scheme.local_steps.reset();
  EXPECT_TRUE(takes_local_steps(graded));
  graded.scheme.stepping = Stepping::rk4;
  EXPECT_FALSE(takes_local_steps(graded));
  EXPECT_FALSE(takes_local_steps(random_model(0)));
}

TEST(LocalSteps, AreRefusedByNameWhereTheyCannotBeTaken) {
  const auto refused = [](const std::string& setting) {
    return refusal([&] {
      Scratch().read(
          "mesh: {rectangle: {x: [0, 1], y: [0, 1], cells: [2, 2]}}\n"
          "scheme: {local_steps: true}\ntime: {end: 1}",
          {setting});
    });
  };
  EXPECT_THAT(refused("scheme.stepping=rk4"), HasSubstr("do not go with stepping: rk4"));
  EXPECT_THAT(refused("time.step=0.1"), HasSubstr("a fixed time.step"));
  EXPECT_THAT(refused("mesh.rectangle.shape=raster"), HasSubstr("a raster"));
  EXPECT_THAT(refused("scheme.method=roe-upwind"), HasSubstr("other than godunov"));
}

TEST(LocalSteps, AStepThatCollapsesBetweenMeetingsEndsTheRun) {
  Model model = graded_strip(100, [](double x) { return std::abs(x) < 20 ? 2 : 0; });
  // The first steps are far longer, until the front finds the small cells.
  model.scheme.shortest_step = 0.015;
  const auto engine = make_engine(model, device_under_test());
  EXPECT_THROW(engine->advance_to(30), RunError);
  EXPECT_LT(engine->progress().time, 30);
}

}  // namespace
}  // namespace thalweg::testing
