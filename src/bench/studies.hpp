// The flows that `thalweg bench` times, and how it knows that each came out right.
#pragma once

#include <string>
#include <vector>

#include "thalweg/simulation.hpp"

namespace thalweg {

/// One row of the benchmark.
struct Workload {
  std::string study;   ///< dam-break, still-water, nudged-lake, basin or flood.
  std::string engine;  ///< triangles, raster, mast, roe-upwind or catella.
  int order = 2;       ///< 0 for an engine that has no choice.
  bool single = false;
  double cells = 0;  ///< About so many.
};

/// Every workload of this size.
std::vector<Workload> workloads_of(double cells);

/// Up to its end time no wave of a dam break or of the basin reaches a wall.
Simulation simulation_of(const Workload& workload);

struct AnswerCheck {
  std::string name;
  double error = 0;
  double limit = 0;

  bool met() const { return error <= limit; }
};

/// Whether it needs surveyed ground that is not in THALWEG_DATA.
bool lacks_terrain(const Workload& workload);

/// That energy, if any, from whose value at the start the answer is checked.
double watched_energy(const Workload& workload, const Model& model, Engine& engine);

/// `first_energy` is watched_energy() at the start.
AnswerCheck check_answer(const Workload& workload, const Model& model, Engine& engine,
                         double first_energy);

}  // namespace thalweg
