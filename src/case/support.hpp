// Whether a model's method can run it.
#pragma once

#include <optional>
#include <string>

#include "schemes/features.hpp"

namespace thalweg {

inline const char* name_of(Method method) { return scheme_of(method).name; }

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
