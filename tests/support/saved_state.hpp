// A state in memory that can be compared with another.
#pragma once

#include <string>

#include "thalweg/engine.hpp"

namespace thalweg::testing {

class SavedState final : public thalweg::SavedState {
public:
  /// Of an Engine or a Solver.
  template <class Saved>
  explicit SavedState(Saved& saved) {
    saved.save(*this);
  }

  /// The names of the arrays that differ in any bit, but for those that hold wall time.
  std::string differences(const SavedState& other) const {
    std::string names;
    for (const auto& [name, bytes] : arrays()) {
      names += bytes == other.arrays().at(name) || name.ends_with("mast/seconds") ? "" : name + " ";
    }
    return names;
  }
};

}  // namespace thalweg::testing
