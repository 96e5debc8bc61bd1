// The measurements that a case's `expect` block names, for its checks and for the report.
#pragma once

#include "case/entry.hpp"

namespace thalweg {

struct GaugeValue {
  std::size_t gauge;
  double value;
};

/// From the table that `file` names: the column `max_level` or `arrival_time`, row by row.
std::vector<GaugeValue> read_gauge_values(const Entry& file, Field::Kind kind,
                                          const std::vector<Gauge>& gauges);

/// The part of a `series` check's record that it compares.
Series compared_part(const Series& record, const Entry& check, double end_time);

/// Whether a `series` check, whose field is named there, is of the level and not of the depth.
bool is_of_level(const Entry& field);

/// Fills in `simulation.observed`. A run does not depend on it, so a problem is only a warning.
void read_observations(const Entry& root, Simulation& simulation);

}  // namespace thalweg
