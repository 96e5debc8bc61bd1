// Steers a run: a tank is filled through a gate, which is shut when the level reaches its mark.
#include <cstdio>
#include <thalweg/solver.hpp>

namespace {

thalweg::Model tank() {
  thalweg::Raster raster;
  raster.cell_size = {1, 1};
  raster.columns = 20;
  raster.rows = 1;
  for (thalweg::Index column = 0; column < raster.columns; ++column) {
    raster.add_cell({column, 0}, 0);
  }
  thalweg::Model model;
  model.raster = raster;
  model.initial.depth = {0.5};
  model.friction = {thalweg::FrictionLaw::manning, {0.1}};
  thalweg::Inflow& gate = model.inflows.emplace_back();
  gate.name = "gate";
  gate.cells = {0};
  gate.discharge = thalweg::Series::constant(0.01);
  return model;
}

}  // namespace

int main() {
  thalweg::Solver solver(tank());
  while (solver.domain().field(thalweg::Field::level).back() < 1) {
    solver.advance_to(solver.progress().time + 1);
  }
  solver.set_value("gate", 0);
  solver.advance_to(2000);
  std::printf("the tank holds %.0f m3\n", solver.balance().stored);
}
