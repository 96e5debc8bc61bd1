// An engine's state as named arrays in the model's order, which depend on no device and no layout.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <type_traits>

#include "thalweg/errors.hpp"

namespace thalweg {

struct StateArray {
  /// What it has a number for.
  enum class Per {
    run,
    cell,
    open_side,  ///< Of the boundaries that are not walls, one after the other.
    crossing,   ///< Of the transects, likewise.
    share,      ///< One integer, which is a sum over the cells.
    gauge,
  };
  enum class Type { byte, integer, single_real, double_real };

  std::string name;
  Per per = Per::run;
  Type type = Type::double_real;
  std::int64_t length = 0;

  template <class Number>
  static StateArray of(const std::string& its_name, std::size_t count, Per each = Per::run) {
    constexpr bool real = std::is_floating_point_v<Number>;
    static_assert(sizeof(Number) == 8 || sizeof(Number) == (real ? 4 : 1));
    constexpr Type wide = real ? Type::double_real : Type::integer;
    constexpr Type narrow = real ? Type::single_real : Type::byte;
    return {its_name, each, sizeof(Number) == 8 ? wide : narrow, static_cast<std::int64_t>(count)};
  }

  /// An integer has 64 bits.
  std::size_t item_bytes() const {
    return type == Type::byte ? 1 : (type == Type::single_real ? 4 : 8);
  }
};

/// An array goes in one piece or in several, in order and without gaps.
class StateWriter {
public:
  virtual ~StateWriter() = default;
  virtual void write(const StateArray& array, std::int64_t first, std::int64_t count,
                     const void* items) = 0;
};

class StateReader {
public:
  virtual ~StateReader() = default;

  /// Throws InputError if it has no such array.
  virtual void read(const StateArray& array, std::int64_t first, std::int64_t count,
                    void* items) = 0;

  /// A state that an earlier version saved lacks the arrays that have been added since.
  virtual bool has(const std::string& /*name*/) { return true; }
};

/// A state in memory. Saving to it again replaces what it holds.
class SavedState : public StateWriter, public StateReader {
public:
  void write(const StateArray& array, std::int64_t first, std::int64_t count,
             const void* items) override {
    std::string& bytes = arrays_[array.name];
    bytes.resize(first * array.item_bytes());
    bytes.append(static_cast<const char*>(items), count * array.item_bytes());
  }

  void read(const StateArray& array, std::int64_t first, std::int64_t count, void* items) override {
    if (!has(array.name) || arrays_[array.name].size() != array.length * array.item_bytes()) {
      throw InputError("the saved state is of another model: its " + array.name + " does not fit");
    }
    arrays_[array.name].copy(static_cast<char*>(items), count * array.item_bytes(),
                             first * array.item_bytes());
  }

  bool has(const std::string& name) override { return arrays_.count(name) > 0; }

  /// The bytes of each array, by its name.
  const std::map<std::string, std::string>& arrays() const { return arrays_; }

private:
  std::map<std::string, std::string> arrays_;
};

}  // namespace thalweg
