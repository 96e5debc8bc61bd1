#include "run/cpu_levels.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <vector>

#include "formats/text.hpp"
#include "run/modules.hpp"

namespace thalweg {
namespace {

/// From the highest down, each with whether the processor and the system support it.
std::vector<std::pair<std::string, bool>> cpu_levels() {
#ifdef __x86_64__
  const bool second = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt");
  const bool third = second && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                     __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool fourth = third && __builtin_cpu_supports("avx512f") &&
                      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  return {{"x86-64-v4", fourth}, {"x86-64-v3", third}, {"x86-64-v2", second}, {"x86-64", true}};
#else
  return {};
#endif
}

}  // namespace

ModuleChoice choose_cpu_module() {
  const char* variable = std::getenv("THALWEG_CPU_LEVEL");
  const std::string wanted = variable != nullptr ? variable : "";
  std::vector<std::string> built;
  for (const auto& [level, supported] : cpu_levels()) {
    if (is_there(module_file("cpu-" + level))) {
      if (supported && (wanted.empty() || wanted == level)) {
        return {"cpu-" + level, ""};
      }
      built.push_back(level + (supported ? "" : " (which this processor lacks)"));
    }
  }
  const std::string others = fmt::format("it was built for {}", fmt::join(built, ", "));
  if (!wanted.empty()) {
    return {"", fmt::format("THALWEG_CPU_LEVEL is {}, but {}", wanted,
                            built.empty() ? "it was built for no level" : others)};
  }
  // One for any other -march has no level in its name.
  return {"cpu", built.empty() ? "" : others + "; build it on this machine, or use a package"};
}

}  // namespace thalweg
