// An engine's state in memory.
#pragma once

#include <map>
#include <string>

#include "thalweg/engine.hpp"

namespace thalweg::testing {

class SavedState final : public StateWriter, public StateReader {
public:
  explicit SavedState(Engine& engine) { engine.save(*this); }

  void write(const StateArray& array, std::int64_t /*first*/, std::int64_t count,
             const void* items) override {
    const auto* bytes = static_cast<const char*>(items);
    arrays_[array.name].append(bytes, bytes + count * array.item_bytes());
  }

  void read(const StateArray& array, std::int64_t first, std::int64_t count, void* items) override {
    arrays_.at(array.name)
        .copy(static_cast<char*>(items), count * array.item_bytes(), first * array.item_bytes());
  }

  /// The names of the arrays that differ in any bit, but for those that hold wall time.
  std::string differences(const SavedState& other) const {
    std::string names;
    for (const auto& [name, bytes] : arrays_) {
      names += bytes == other.arrays_.at(name) || name == "mast/seconds" ? "" : name + " ";
    }
    return names;
  }

private:
  std::map<std::string, std::string> arrays_;
};

}  // namespace thalweg::testing
