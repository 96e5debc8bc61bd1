// Builds a model in memory, advances it and reads the depth: a dam breaks over a dry, flat bed.
#include <cstdio>
#include <thalweg/engine.hpp>

int main() {
  constexpr thalweg::Index columns = 1000;
  constexpr thalweg::Index dam = columns / 2;

  thalweg::Raster raster;
  raster.cell_size = {0.1, 0.1};
  raster.columns = columns;
  raster.rows = 1;
  thalweg::Model model;
  for (thalweg::Index column = 0; column < columns; ++column) {
    raster.add_cell({column, 0}, 0);
    model.initial.depth.push_back(column < dam ? 1 : 0);
  }
  model.raster = raster;

  try {
    const auto engine = thalweg::make_engine(model);
    for (const double time : {2, 4, 6}) {
      engine->advance_to(time);
      const std::vector<double> depth = engine->field(thalweg::Field::depth);
      // Ritter's solution stays at 4/9 of the first depth there.
      std::printf("t = %g s: %.4f m at the dam\n", time, (depth[dam - 1] + depth[dam]) / 2);
    }
  } catch (const thalweg::InputError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
