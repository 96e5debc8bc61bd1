// A case that has been run to its end, without writing results, for checks to look at.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "case/field.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

class Trial {
public:
  Trial(const Entry& case_root, const DeviceRequest& device);
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;

  /// The names that values() takes.
  std::vector<std::string> field_names() const;

  /// Per cell at the end; `name` is one of field_names().
  std::vector<double> values(const Entry& name) const;

  std::string units_of(const Entry& name) const;

  /// The cells in the region, or all if it is absent.
  std::vector<Index> cells_in(const Entry& region) const;

  const Entry root;
  const Simulation simulation;
  const Model& model;
  const Places cells;
  std::unique_ptr<Engine> engine;
  const Balance first_balance;
  double solve_seconds = 0;

  // Seen at the times of the frames.
  double least_depth = 0;
  double greatest_volume = 0;  ///< m3
  std::vector<double> kinetic_energies;
  std::vector<double> overshoots;  ///< Of each scalar beyond its first range, in wet cells.

  // Seen at the times of the gauges.
  std::vector<Series> gauge_levels;
  std::vector<Series> gauge_depths;
  std::vector<Series> line_volumes;

private:
  void look_at_frame();
  void look_at_gauges();

  std::vector<std::pair<double, double>> first_ranges_;
};

}  // namespace thalweg
