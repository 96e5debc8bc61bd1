// gauges.csv
#pragma once

#include "output/folder.hpp"
#include "thalweg/engine.hpp"

namespace thalweg {

/// A gauge reads its cell, but its level is the bed at the gauge while the water is below that.
std::vector<double> gauge_levels(Domain& domain, const Model& model, Field level, Field depth);

class GaugeTable {
public:
  GaugeTable(const std::filesystem::path& folder, const Model& model);
  void add_rows(Domain& domain);

private:
  const Model& model_;
  TextFile file_;
};

}  // namespace thalweg
