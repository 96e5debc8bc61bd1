// A closed basin without forcing cannot gain energy, on any engine, bed or mesh.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "mesh/rectangle.hpp"
#include "support/files.hpp"
#include "support/models.hpp"

namespace thalweg::testing {
namespace {

std::vector<Variant> every_engine() {
  std::vector<Variant> engines;
  for (const Variant& variant : variants()) {
    for (const char* name : {"defaults", "defaults_local", "roe", "first_order", "rk4", "wbap",
                             "lcd_cmm", "lcd_vvv"}) {
      if (variant.name == name) {
        engines.push_back(variant);
      }
    }
  }
  engines.push_back({"mast", [](Model& model) { model.scheme.method = Method::mast; }, false});
  engines.push_back(
      {"roe_upwind", [](Model& model) { model.scheme.method = Method::roe_upwind; }, false});
  return engines;
}

/// Over the density, m5/s2.
double kinetic_energy(const Model& model, Engine& engine) {
  const auto depth = engine.field(Field::depth);
  const auto east = engine.field(Field::velocity_x);
  const auto north = engine.field(Field::velocity_y);
  double sum = 0;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    sum += model.area(cell) * depth[cell] * (east[cell] * east[cell] + north[cell] * north[cell]);
  }
  return sum / 2;
}

/// The mean square of the depth under `level` in a cell of a mesh, from 400 points in each facet.
double mean_squared_depth(const Mesh& mesh, Index cell, double level) {
  const int corners = mesh.corner_count(cell);
  double hub_depth = level;
  for (int corner = 0; corner < corners; ++corner) {
    hub_depth -= mesh.bed[mesh.node(cell, corner)] / corners;
  }
  double sum = 0;
  for (int side = 0; side < corners; ++side) {
    const double area = cross(mesh.corner(cell, side) - mesh.hub(cell),
                              mesh.corner(cell, side + 1) - mesh.hub(cell)) /
                        2;
    for (int point = 0; point < 400; ++point) {
      const int ring = point / 20;
      const double out = (ring + 0.5) / 20;
      const double along = (point % 20 + 0.5) / 20;
      const double edge_depth = level - std::lerp(mesh.bed[mesh.node(cell, side)],
                                                  mesh.bed[mesh.node(cell, side + 1)], along);
      sum += area * out / 200 * std::pow(std::max(std::lerp(hub_depth, edge_depth, out), 0.0), 2);
    }
  }
  return sum / mesh.area(cell);
}

/// Above the datum, and over the density. The upwind method has a flat bed in each cell.
double potential_energy(const Model& model, Engine& engine) {
  const bool flat_cells = model.raster || model.scheme.method != Method::godunov;
  const auto depth = engine.field(Field::depth);
  const auto level = engine.field(Field::level);
  double sum = 0;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    if (depth[cell] > 0) {
      const double squared = flat_cells ? depth[cell] * depth[cell]
                                        : mean_squared_depth(model.mesh, cell, level[cell]);
      sum += model.area(cell) * (level[cell] * depth[cell] - squared / 2);
    }
  }
  return model.physics.gravity * sum;
}

class Energy : public ::testing::TestWithParam<Variant> {
protected:
  /// Irregular triangles, mixed cells, quadrilaterals, crossed triangles, triangles five times as
  /// long as they are wide, and a raster. None has friction.
  template <class Check>
  static void for_basins(unsigned seeds, const Check& check) {
    for (unsigned seed = 0; seed < seeds; ++seed) {
      Model model = basin(seed);
      model.friction = {};
      model.scalars = {};
      GetParam().apply(model);
      const bool needs_triangles = model.scheme.method == Method::mast;
      if (model.raster ? GetParam().on_rasters
                       : !needs_triangles || (seed % 6 != 1 && seed % 6 != 2)) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        check(model, seed);
      }
    }
  }

private:
  static Model basin(unsigned seed) {
    if (seed % 6 == 5) {
      return random_raster(seed, 14, 11);
    }
    Model model = random_model(seed % 6 < 3 ? seed : 3 * seed, 8, 7);
    if (seed % 6 == 3) {
      const std::vector<double> heights = model.mesh.bed;
      model.mesh = rectangle_mesh({{0, 0}, {12, 10}}, 7, 4, CellShape::triangles);
      std::copy_n(heights.begin(), model.mesh.bed.size(), model.mesh.bed.begin());
    }
    for (Point& node : model.mesh.nodes) {
      node.x *= seed % 6 == 4 ? 5 : 1;
    }
    return model;
  }
};

// All that a level lake can give up is the energy of its currents. The margin is 1%.
TEST_P(Energy, ANudgedLakeGainsNone) {
  for_basins(18, [](Model model, unsigned seed) {
    // With islands and marshes, with shoals, and deep.
    model.initial.level = {std::array{0.2, 1.2, 6.0}[seed / 6]};
    const InitialState currents = model.initial;
    for (const double nudge : {1e-9, 1e-3}) {
      for (Index cell = 0; cell < model.cell_count(); ++cell) {
        model.initial.velocity_x[cell] = nudge * currents.velocity_x[cell];
        model.initial.velocity_y[cell] = nudge * currents.velocity_y[cell];
      }
      const auto engine = make_engine(model, device_under_test());
      const double start = kinetic_energy(model, *engine);
      double most = 0;
      for (int steps = 1; steps <= 8192; steps *= 2) {
        engine->advance_towards(1e6, steps);
        most = std::max(most, kinetic_energy(model, *engine));
      }
      EXPECT_LT(most / start, 1.01) << "nudge " << nudge;
    }
  });
}

// The margin is 1% of the energy that the flood has lost by the end.
TEST_P(Energy, AFloodGainsNone) {
  for_basins(12, [](const Model& model, unsigned) {
    const auto engine = make_engine(model, device_under_test());
    const auto total = [&] {
      return kinetic_energy(model, *engine) + potential_energy(model, *engine);
    };
    const double start = total();
    double most = start;
    for (int steps = 1; steps <= 512; steps *= 2) {
      engine->advance_towards(1e6, steps);
      most = std::max(most, total());
    }
    EXPECT_LT(most - start, 0.01 * (start - total()));
  });
}

INSTANTIATE_TEST_SUITE_P(Engines, Energy, ::testing::ValuesIn(every_engine()),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace thalweg::testing
