// Finds and loads the back-end modules.
#pragma once

#include <string>
#include <vector>

#include "module/backend.hpp"

namespace thalweg {

struct LoadedBackend {
  std::string name;
  bool built = false;
  const Backend* backend = nullptr;  ///< Null unless it has a device to run on.
  Survey survey;
};

/// In the order in which `auto` tries them.
const std::vector<std::string>& backend_names();

/// Loads the module on first use. A module that cannot be used gives the reason in its survey.
const LoadedBackend& load_backend(const std::string& name);

/// `request` is a back end's name or `auto`. Throws InputError if it cannot be used.
const Backend& choose_backend(const std::string& request);

}  // namespace thalweg
