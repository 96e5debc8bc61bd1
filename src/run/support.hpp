// What each method can run.
#pragma once

#include <optional>
#include <string>

#include "thalweg/model.hpp"

namespace thalweg {

const char* name_of(Method method);

/// Something in a model that its method cannot do.
struct Unsupported {
  std::string key;  ///< In a case file, as in `physics.wind`.
  std::string cause;
};

std::optional<Unsupported> find_unsupported(const Model& model);

}  // namespace thalweg
