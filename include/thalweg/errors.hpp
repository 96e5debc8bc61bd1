#pragma once

#include <stdexcept>

// Errors cross from the back-end modules, which hide their other symbols.
#pragma GCC visibility push(default)

namespace thalweg {

/// The case, one of its files or the device asked for cannot be used. Nothing has been run.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// A run could not go on: the solution broke down, or memory or disk ran out.
class RunError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

}  // namespace thalweg

#pragma GCC visibility pop
