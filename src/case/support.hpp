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

/// As the scheme says or, if it does not, where they should save time.
bool takes_local_steps(const Model& model);

/// Frees what an engine needs only to start. The model can start no other.
void release_set_up(Model& model);

}  // namespace thalweg
