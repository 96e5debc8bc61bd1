// balance.csv
#pragma once

#include "output/folder.hpp"
#include "thalweg/engine.hpp"

namespace thalweg {

/// The volume that is not accounted for, over all the water that took part.
double relative_volume_error(const Balance& initial, const Balance& now);

class BalanceTable {
public:
  BalanceTable(const std::filesystem::path& folder, const Model& model, Balance initial);
  void add_row(double time, const Balance& now);

  const Balance& initial() const { return initial_; }

private:
  Balance initial_;
  bool with_sediment_;
  TextFile file_;
};

}  // namespace thalweg
