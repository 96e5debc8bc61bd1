// Packs of cells in open water take short paths. A cell must get the same bits from the general
// ones, or results would depend on how cells fall into packs, and so on the number of ranks.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/files.hpp"
#include "support/models.hpp"

namespace thalweg::testing {
namespace {

class ShortPaths : public ::testing::TestWithParam<const char*> {
protected:
  static Model model_of(const std::string& text) {
    return Scratch()
        .read(text +
              "\nfriction: {manning: 0.03}\ntime: {end: 9, step: 0.01}\nscheme: " + GetParam())
        .model;
  }

  /// Depths and velocities of the cells for which `counts(cell)`, after 40 steps.
  template <class Counts>
  static std::vector<double> flow_of(const Model& model, const Counts& counts) {
    const auto engine = make_engine(model, device_under_test());
    engine->advance_towards(9, 40);
    std::vector<double> flow;
    for (const auto kind : {Field::depth, Field::velocity_x, Field::velocity_y}) {
      const std::vector<double> values = engine->field(kind);
      for (Index cell = 0; cell < model.cell_count(); ++cell) {
        if (counts(cell)) {
          flow.push_back(values[cell]);
        }
      }
    }
    return flow;
  }
};

/// Each cell gets a twin in the same place but in a mesh of its own, so that every pack has both.
TEST_P(ShortPaths, OnAMeshALakeDoesNotFeelShoresInItsPacks) {
  for (const char* shape : {"irregular", "quads"}) {
    const Model lake = model_of(fmt::format(R"(
mesh: {{rectangle: {{x: [0, 12], y: [0, 10], cells: [12, 10], shape: {}}}}}
bed: 0.3 * sin(x) * cos(y)
initial: {{level: 2 + 0.4 * sin(x + 2 * y), velocity_x: cos(y)}})",
                                            shape));
    Model both = lake;
    const Index count = lake.cell_count();
    const auto nodes = static_cast<Index>(lake.mesh.nodes.size());
    for (Index node = 0; node < nodes; ++node) {
      both.mesh.nodes.push_back(lake.mesh.nodes[node]);
      both.mesh.bed.push_back(lake.mesh.bed[node]);
    }
    for (Index cell = 0; cell < count; ++cell) {
      auto corners = lake.mesh.cells[cell];
      for (Index& node : corners) {
        node += node == none ? 0 : nodes;
      }
      both.mesh.cells.push_back(corners);
      both.initial.level.push_back(0.1 * (cell % 3));
      both.initial.velocity_x.push_back(0);
    }
    connect(both.mesh);
    const auto in_lake = [count](Index cell) { return cell < count; };
    EXPECT_EQ(distance(flow_of(lake, in_lake), flow_of(both, in_lake)), 0) << shape;
  }
}

/// A wider bank in the west moves the packs along the rows, past mounds and dry ground.
TEST_P(ShortPaths, OnARasterTheFlowDoesNotDependOnWherePacksStart) {
  const auto flow_beside = [](int bank) {
    const Model model = model_of(fmt::format(R"(
mesh: {{rectangle: {{x: [{}, 70], y: [0, 12], cells: [{}, 12], shape: raster}}}}
bed: 'x < 0 ? 9 : rint(16 * max(0, 4 * sin(x / 3) * sin(y / 2) - 2.5)) / 8'
initial: {{level: 'x < 50 ? rint(32 + 8 * sin(x + y)) / 16 : 0'}})",
                                             -bank, 70 + bank));
    return flow_of(model, [&](Index cell) { return cell % (70 + bank) >= bank; });
  };
  const std::vector<double> first = flow_beside(1);
  for (const int bank : {2, 3, 6}) {
    EXPECT_EQ(distance(first, flow_beside(bank)), 0) << bank;
  }
}

INSTANTIATE_TEST_SUITE_P(Schemes, ShortPaths,
                         ::testing::Values("{}", "{order: 1}", "{flux: roe}",
                                           "{precision: single}"),
                         [](const auto& test) { return std::to_string(test.index); });

}  // namespace
}  // namespace thalweg::testing
