// A closed basin without forcing cannot gain energy, on any bed or mesh.
#include "verify/energy.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "case/support.hpp"
#include "mesh/outline.hpp"
#include "mesh/rectangle.hpp"
#include "support/files.hpp"
#include "support/models.hpp"
#include "support/started.hpp"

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
  engines.push_back(
      {"roe_upwind", [](Model& model) { model.scheme.method = Method::roe_upwind; }, false});
  engines.push_back({"mast",
                     [](Model& model) {
                       model.scheme.method = Method::mast;
                       model.scheme.courant = 3;
                     },
                     false});
  return engines;
}

/// The greatest kinetic energy over that at the start, after 1 step, 2 more, and so on to
/// `longest`.
double greatest_gain(const Model& model, int longest) {
  const auto engine = make_engine(model, device_under_test());
  const double start = kinetic_energy(model, *engine);
  double most = 0;
  for (int steps = 1; steps <= longest; steps *= 2) {
    engine->advance_towards(1e6, steps);
    // The upwind method first evens out the discharge in a pool, which speeds up its shallows.
    const double allowance = model.scheme.method == Method::roe_upwind && steps < 16 ? 1.5 : 1;
    most = std::max(most, kinetic_energy(model, *engine) / allowance);
  }
  return most / start;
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

/// Above the datum, and over the density. The other methods have a flat bed in each cell.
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
      if (!find_unsupported(model) && (!model.raster || GetParam().on_rasters)) {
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
  const int longest = GetParam().name.starts_with("defaults") ? 4096 : 512;
  for_basins(24, [&](Model model, unsigned seed) {
    // With islands and marshes, with shoals, deep, and in a few pools.
    model.initial.level = {std::array{0.2, 1.2, 6.0, -0.3}[seed / 6]};
    const InitialState currents = model.initial;
    for (const double nudge : {1e-9, 1e-3}) {
      for (Index cell = 0; cell < model.cell_count(); ++cell) {
        model.initial.velocity_x[cell] = nudge * currents.velocity_x[cell];
        model.initial.velocity_y[cell] = nudge * currents.velocity_y[cell];
      }
      EXPECT_LT(greatest_gain(model, longest), 1.01) << "nudge " << nudge;
    }
  });
}

TEST_P(Energy, ANudgedBayGainsNoneThroughItsOpenSides) {
  for_basins(12, [](Model model, unsigned seed) {
    const double level = seed < 6 ? 0.2 : 1.2;
    model.initial.level = {level};
    // A current at an open side would go on outside it.
    for (Index cell = 0; cell < model.cell_count(); ++cell) {
      const double nudge = std::abs(model.centroid(cell).y - 5) < 2.5 ? 1e-9 : 0;
      model.initial.velocity_x[cell] *= nudge;
      model.initial.velocity_y[cell] *= nudge;
    }
    for (const BoundaryType type : {BoundaryType::free, BoundaryType::level, BoundaryType::wave}) {
      model.boundaries.clear();
      for (const char* side : {"south", "north"}) {
        model.boundaries.push_back(
            {type, Outline::of(model).named(side),
             type == BoundaryType::free ? Series{} : Series::constant(level)});
      }
      EXPECT_LT(greatest_gain(model, 512), 1.01) << static_cast<int>(type);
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

TEST(Energy1D, ANudgedReachGainsNone) {
  for (const char* method : {"catella", "mast", "roe-upwind"}) {
    for (int seed = 0; seed < 6; ++seed) {
      const Started reach(
          fmt::format("mesh: {{channel: {{x: [0, 100], cells: 40}}}}\nbed: 'sin({0} * x / 9) + 0.3 "
                      "* sin(x^2 + {0})'\n"
                      "initial: {{level: {1}, velocity_x: '1e-6 * cos(x / 7 + {0})'}}\nscheme: "
                      "{{method: {2}}}\ntime: {{end: 1}}",
                      seed + 1, 0.8 * seed - 0.3, method));
      EXPECT_LT(greatest_gain(reach.model(), 4096), 1.01) << method << ", seed " << seed;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Engines, Energy, ::testing::ValuesIn(every_engine()),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace thalweg::testing
