// Setting a field between steps. The water is read, changed on the host, and given back as a state
// to start from, so a scheme needs no kernel for it. Host code.
#pragma once

#include <vector>

#include "portable/value.hpp"
#include "storage/archive.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

/// The domain's present water, but for one field.
inline InitialState water_with(Domain& domain, const Model& model, Field which,
                               const PerCell& values) {
  const auto chosen = [&](Field::Kind kind) {
    return which.kind == kind ? values : domain.field(kind);
  };
  InitialState water{
      chosen(Field::depth), {}, chosen(Field::velocity_x), chosen(Field::velocity_y)};
  if (which.kind == Field::discharge) {
    water.velocity_x.clear();
    water.discharge = values;
  } else if (which.kind == Field::level && !model.sediment) {
    water.level = values;
  } else if (which.kind == Field::level) {
    // A state to start from takes its levels over the model's bed, and this one has moved.
    const std::vector<double> beds = domain.field(Field::bed);
    for (Index cell = 0; cell < model.cell_count(); ++cell) {
      const double level = value_in(values, cell);
      water.depth[cell] = std::isnan(level) ? water.depth[cell] : positive_part(level - beds[cell]);
    }
  }
  return water;
}

/// What the setting of fields has added and removed since the start.
class SteeredTotals {
public:
  explicit SteeredTotals(std::size_t scalars) : added_(1 + scalars), removed_(1 + scalars) {}

  void count(const Balance& before, const Balance& after) {
    for (std::size_t number = 0; number < added_.size(); ++number) {
      const auto stored = [&](const Balance& balance) {
        return number == 0 ? balance.stored : balance.scalars[number - 1].stored;
      };
      added_[number] += positive_part(stored(after) - stored(before));
      removed_[number] += positive_part(stored(before) - stored(after));
    }
  }

  Balance added_to(Balance balance) const {
    balance.steered_in = added_[0];
    balance.steered_out = removed_[0];
    for (std::size_t scalar = 0; scalar < balance.scalars.size(); ++scalar) {
      balance.scalars[scalar].inflow += added_[1 + scalar];
      balance.scalars[scalar].outflow += removed_[1 + scalar];
    }
    return balance;
  }

  void archive(const Archive& state) {
    if (!state.lacks("steering/added")) {
      state.numbers("steering/added", Archive::Per::run, added_.data(), added_.size());
      state.numbers("steering/removed", Archive::Per::run, removed_.data(), removed_.size());
    }
  }

private:
  std::vector<double> added_;  ///< The water, m3, and then each scalar.
  std::vector<double> removed_;
};

}  // namespace thalweg::kernels
