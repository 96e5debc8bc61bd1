// What must hold for every option, on random meshes, beds and states.
#include <gtest/gtest.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>
#include <random>

#include "mesh/outline.hpp"
#include "output/balance_table.hpp"
#include "support/files.hpp"
#include "support/models.hpp"

namespace thalweg::testing {
namespace {

class Property : public ::testing::TestWithParam<Variant> {
protected:
  template <class Check>
  static void for_models(const Check& check, bool rasters_too = true) {
    for (unsigned seed = 0; seed < (rasters_too && GetParam().on_rasters ? 10U : 6U); ++seed) {
      SCOPED_TRACE("seed " + std::to_string(seed));
      Model model = seed < 6 ? random_model(seed) : random_raster(seed);
      GetParam().apply(model);
      check(model, seed);
    }
  }

  /// The depth and the mass of the random scalar after half a second, cell by cell.
  static std::vector<double> outcome(Model model, const std::vector<Index>& order = {}) {
    if (!model.scheme.local_steps) {
      model.scheme.fixed_step = 0.01;
    }
    const auto engine = make_engine(model, device_under_test());
    engine->advance_to(0.5);
    const auto depth = engine->field(Field::depth);
    const auto concentration = engine->field({Field::concentration, 1});
    std::vector<double> values(2 * depth.size());
    for (std::size_t cell = 0; cell < depth.size(); ++cell) {
      const std::size_t place = order.empty() ? cell : order[cell];
      values[2 * place] = depth[cell];
      values[2 * place + 1] = depth[cell] * concentration[cell];
    }
    return values;
  }

  static constexpr double round_off = 1e-8;
};

TEST_P(Property, WaterAndScalarsAreConservedAndStayInRange) {
  for_models([](Model model, unsigned seed) {
    if (seed % 2 == 1) {
      open_sides(model, seed);
    }
    const auto engine = make_engine(model, device_under_test());
    const Balance first = engine->balance();
    for (int tenth = 1; tenth <= 50; ++tenth) {
      engine->advance_to(0.1 * tenth);
      const auto depth = engine->field(Field::depth);
      ASSERT_GE(*std::min_element(depth.begin(), depth.end()), 0);
      const auto uniform = engine->field({Field::concentration, 0});
      for (std::size_t cell = 0; cell < depth.size(); ++cell) {
        ASSERT_EQ(uniform[cell], depth[cell] > 0 ? model.scalars[0].initial[0] : 0);
      }
      if (!model.scalars[1].disperses()) {
        ASSERT_LE(distance(engine->field({Field::concentration, 1}), 0.5), 0.5 + 1e-14);
      }
    }
    const Balance last = engine->balance();
    EXPECT_LT(relative_volume_error(first, last), 1e-14);
    const ScalarBalance& mass = last.scalars[1];
    EXPECT_NEAR(mass.stored, first.scalars[1].stored + mass.inflow - mass.outflow + mass.produced,
                1e-12);
    // The water starts at 2.7 m/s and 2.2 m above the lowest ground at most, and a dam break's
    // front has twice the wave speed.
    EXPECT_LT(distance(engine->field(Field::max_speed), 0), 2.7 + 2 * std::sqrt(9.81 * 2.2));
  });
}

TEST_P(Property, RestStaysRest) {
  for_models([](Model model, unsigned seed) {
    const double level = 0.2 * (seed % 6) - 0.4;
    model.initial = {{}, std::vector<double>(model.cell_count(), level), {}, {}};
    model.physics.wind_stress = {};
    model.rain = {};
    model.inflows = {};
    model.infiltration = {};
    if (seed % 2 == 1) {
      open_sides(model, 1);
      model.boundaries[1].value = model.boundaries[3].value = Series::constant(level);
      model.boundaries[2].value = {{{level + 1e-9, 0}, {level + 1, 1}}};
    }
    for (const Precision precision : {Precision::double_precision, Precision::single_precision}) {
      model.scheme.precision = precision;
      const auto engine = make_engine(model, device_under_test());
      const auto before = engine->field(Field::depth);
      engine->advance_towards(1e4, 500);
      const double unit = precision == Precision::double_precision ? DBL_EPSILON : FLT_EPSILON;
      EXPECT_LT(distance(engine->field(Field::max_speed), 0), 1000 * unit);
      EXPECT_LT(distance(engine->field(Field::depth), before), 50 * unit);
    }
  });
}

TEST_P(Property, TheResultFollowsARotation) {
  for_models([](Model model, unsigned seed) {
    open_sides(model, seed);
    const auto expected = outcome(model);
    std::vector<Index> order;
    if (model.raster) {
      order = quarter_turn(model);
    } else {
      rotate(model, 0.7 + seed);
    }
    EXPECT_LT(distance(outcome(model, order), expected), round_off);
  });
}

TEST_P(Property, TheResultFollowsAMirroring) {
  for_models(
      [](Model model, unsigned) {
        const auto expected = outcome(model);
        for (Point& node : model.mesh.nodes) {
          node.y = -node.y;
        }
        connect(model.mesh);
        for (double& velocity : model.initial.velocity_y) {
          velocity = -velocity;
        }
        model.physics.wind_stress.y *= -1;
        model.physics.coriolis *= -1;
        EXPECT_LT(distance(outcome(model), expected), round_off);
      },
      false);
}

TEST_P(Property, TheResultFollowsARenumbering) {
  for_models(
      [](Model model, unsigned seed) {
        const auto expected = outcome(model);
        std::mt19937 random(seed);
        std::vector<Index> order(model.cell_count());
        std::iota(order.begin(), order.end(), 0);
        std::shuffle(order.begin(), order.end(), random);
        const auto reorder = [&](auto& values) {
          const auto old = values;
          for (std::size_t cell = 0; cell < old.size(); ++cell) {
            values[cell] = old[order[cell]];
          }
        };
        reorder(model.mesh.cells);
        for (PerCell* field : fields_of(model)) {
          reorder(*field);
        }
        for (Inflow& inflow : model.inflows) {
          for (Index& cell : inflow.cells) {
            cell = static_cast<Index>(std::find(order.begin(), order.end(), cell) - order.begin());
          }
        }
        std::reverse(model.mesh.nodes.begin(), model.mesh.nodes.end());
        std::reverse(model.mesh.bed.begin(), model.mesh.bed.end());
        for (auto& cell : model.mesh.cells) {
          const int corners = cell[3] == none ? 3 : 4;
          std::rotate(cell.begin(), cell.begin() + random() % corners, cell.begin() + corners);
          std::for_each_n(cell.begin(), corners, [&](Index& node) {
            node = static_cast<Index>(model.mesh.nodes.size()) - 1 - node;
          });
        }
        connect(model.mesh);
        EXPECT_LT(distance(outcome(model, order), expected), round_off);
      },
      false);
}

TEST_P(Property, TheResultFollowsAShiftOfDatum) {
  for_models([](Model model, unsigned) {
    const auto expected = outcome(model);
    for (auto* elevations :
         {model.raster ? &model.raster->bed : &model.mesh.bed, &model.initial.level}) {
      for (double& elevation : *elevations) {
        elevation += 3000;
      }
    }
    EXPECT_LT(distance(outcome(model), expected), round_off);
  });
}

INSTANTIATE_TEST_SUITE_P(Options, Property, ::testing::ValuesIn(variants()),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace thalweg::testing
