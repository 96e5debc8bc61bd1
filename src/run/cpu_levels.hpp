// A package has a CPU module for each of several x86-64 levels. Even to load one that is too high
// may crash, so the level is in its name.
#pragma once

#include <string>

namespace thalweg {

struct ModuleChoice {
  std::string name;      ///< For module_file().
  std::string obstacle;  ///< Why none of those that are there can be used.
};

/// The highest that this processor can run, or the one that THALWEG_CPU_LEVEL names.
ModuleChoice choose_cpu_module();

}  // namespace thalweg
