// The level-scheduled march against the serial one of the paper.
#include <gtest/gtest.h>

#include <functional>

#include "core/solver.hpp"
#include "mesh/hilbert.hpp"
#include "schemes/mast/domain.hpp"
#include "support/files.hpp"

namespace thalweg::kernels::mast {
namespace {

/// Takes the cells one at a time, each after those that feed it, and knows nothing of wavefronts.
class SerialDomain final : public MastDomain {
public:
  using MastDomain::MastDomain;

private:
  void march(const March& prediction, const March& correction) override {
    const Flow& flow = prediction.flow;
    std::vector<Index> order;
    std::vector<bool> listed(cells());
    const std::function<void(Index)> list = [&](Index cell) {
      if (listed[cell] || flow.rings[cell] == unreached) {
        return;
      }
      listed[cell] = true;
      for (int side = 0; side < 3; ++side) {
        if ((flow.earlier[cell] >> side & 1U) != 0) {
          list(prediction.grid.neighbours[cell].beyond[side]);
        }
      }
      order.push_back(cell);
    };
    for (Index cell = 0; cell < cells(); ++cell) {
      list(cell);
    }
    std::for_each(order.begin(), order.end(), prediction);
    std::for_each(order.rbegin(), order.rend(), correction);
  }
};

template <class Kind>
std::unique_ptr<Solver> start(const Model& model) {
  start_kokkos(3, 0);
  MeshPlacement placement(model, hilbert_order(model.mesh), 1);
  const Host host{{"cpu", "", host_threads()}, SIZE_MAX};
  const Plans plans(model, placement, host);
  return solver_of(std::make_unique<Kind>(model, std::move(placement), plans, host));
}

Model read(const std::string& rest) {
  return testing::Scratch()
      .read(
          "mesh: {rectangle: {x: [0, 20], y: [0, 20], cells: [24, 24], shape: irregular}}\n"
          "scheme: {method: mast, cfl: 5}\ntime: {end: 10}\n" +
          rest)
      .model;
}

double statistic(Solver& solver, const std::string& name) {
  const std::vector<Statistic> all = solver.domain(0).statistics();
  return std::find_if(all.begin(), all.end(),
                      [&](const Statistic& one) { return one.name == name; })
      ->value;
}

TEST(March, WavefrontsGiveTheBitsOfTheSerialMarch) {
  // An eddy, so that the correction has work, and a front that runs onto dry ground.
  const Model model = read(R"(
bed: "0.1 * x"
friction: {manning: 0.02}
initial: {level: "x < 12 ? 1.8 : 0", velocity_x: "(10 - y) / 5", velocity_y: "(x - 6) / 5"}
boundaries: [{at: south, type: free}])");
  const auto parallel = start<MastDomain>(model);
  const auto serial = start<SerialDomain>(model);
  EXPECT_EQ(parallel->advance_towards(10, 12).time, serial->advance_towards(10, 12).time);
  for (const Field field : {Field::depth, Field::velocity_x, Field::velocity_y}) {
    EXPECT_EQ(parallel->domain(0).field(field), serial->domain(0).field(field));
  }
  // Some wavefronts are wide enough for a loop of their own.
  EXPECT_GT(statistic(*parallel, "wavefront_width"), 8);
}

TEST(March, StillWaterMakesNoWavefronts) {
  const Model model = read("bed: \"sin(x) * cos(y)\"\ninitial: {level: 0.3}");
  const auto engine = start<MastDomain>(model);
  engine->advance_towards(10, 3);
  EXPECT_EQ(statistic(*engine, "wavefronts"), 0);
}

struct NotePosition {
  static constexpr const char* label = "note_position";
  Buffer<Index> waves;
  Buffer<Neighbours<2>> neighbours;

  void operator()(Index cell) const {
    const Index before = neighbours[cell].beyond[0];
    waves[cell] = before == none ? 1 : waves[before] + 1;
  }
};

TEST(March, WideWavefrontsAreLevelledToo) {
  // Three cells in a row, many times over.
  constexpr Index rows = 9000;
  start_kokkos(3, 0);
  DeviceMemory memory(SIZE_MAX);
  const auto neighbours = memory.allocate<Neighbours<2>>("links", std::size_t{3} * rows);
  const auto earlier = memory.allocate<std::uint8_t>("earlier", neighbours.size());
  const auto later = memory.allocate<std::uint8_t>("later", neighbours.size());
  const auto found = memory.allocate<Index>("found", neighbours.size());
  for (Index cell = 0; cell < 3 * rows; ++cell) {
    neighbours[cell].beyond = {{cell % 3 == 0 ? none : cell - 1, cell % 3 == 2 ? none : cell + 1}};
    earlier[cell] = cell % 3 == 0 ? 0 : 1;
    later[cell] = cell % 3 == 2 ? 0 : 2;
  }
  Wavefronts<2> waves(memory, 3 * rows, neighbours, later);
  waves.level(earlier, memory.allocate<std::uint8_t>("rings", neighbours.size()));
  waves.sweep(1, 16, NotePosition{found, neighbours});
  EXPECT_EQ(waves.count(), 3);
  for (Index cell = 0; cell < 3 * rows; ++cell) {
    ASSERT_EQ(found[cell], cell % 3 + 1);
  }
}

}  // namespace
}  // namespace thalweg::kernels::mast
