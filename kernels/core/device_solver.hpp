// A solver on its device, as the program sees it. It is shared with src/, and has no Kokkos in it.
#pragma once

#include <vector>

#include "thalweg/engine.hpp"

namespace thalweg {

/// It borrows the models of its domains. thalweg::Solver explains the calls that it has too.
class DeviceSolver {
public:
  virtual ~DeviceSolver() = default;

  virtual Progress advance_towards(double time, std::int64_t most_steps) = 0;
  virtual Progress progress() const = 0;
  virtual Balance balance() = 0;
  virtual Domain& domain(std::size_t number) = 0;
  virtual void save(StateWriter& writer) = 0;
  virtual void restore(StateReader& reader) = 0;

  /// The values must be valid.
  virtual void set_field(std::size_t domain, Field which, const PerCell& values) = 0;

  /// Takes the series of the domain's model anew. Returns false if it has no room for them.
  virtual bool reload_series(std::size_t domain) = 0;
};

/// Those that add up over domains, and over processes.
inline std::vector<double*> numbers_of(Balance& balance) {
  std::vector<double*> numbers{
      &balance.stored,  &balance.boundary_inflow, &balance.boundary_outflow,
      &balance.rain,    &balance.inflows,         &balance.infiltration,
      &balance.clamped, &balance.steered_in,      &balance.steered_out};
  const auto add = [&](ScalarBalance& part) {
    numbers.insert(numbers.end(), {&part.stored, &part.inflow, &part.outflow, &part.produced});
  };
  add(balance.sediment);
  for (ScalarBalance& scalar : balance.scalars) {
    add(scalar);
  }
  return numbers;
}

}  // namespace thalweg
