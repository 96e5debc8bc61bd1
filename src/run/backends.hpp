// Finds and loads the back-end modules.
#pragma once

#include <string>
#include <vector>

#include "module/backend.hpp"

namespace thalweg {

struct LoadedBackend {
  bool built = false;
  const Backend* backend = nullptr;  ///< Null unless it has a device to run on.
  Survey survey;
};

/// In the order in which `auto` tries them.
const std::vector<std::string>& backend_names();

/// Loads the module on first use. A module that cannot be used gives the reason in its survey.
const LoadedBackend& load_backend(const std::string& name);

/// Opens a device of the back end that `request` names, or throws InputError. For `auto` it warns
/// of each GPU that is present and cannot be used.
const Backend& choose_backend(const std::string& request,
                              std::optional<int> rank_on_machine = std::nullopt);

}  // namespace thalweg
