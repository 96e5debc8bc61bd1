#include "run/backends.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <filesystem>
#include <map>

#include "run/cpu_levels.hpp"
#include "run/modules.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

/// A GPU's runtime takes time and memory to load, which is wasted if its driver has no device file.
bool may_have_device(const std::string& name) {
  std::error_code ignored;
  return name == "cpu" || std::filesystem::exists("/dev/dxg", ignored) ||
         std::filesystem::exists(name == "cuda" ? "/proc/driver/nvidia" : "/dev/kfd", ignored) ||
         (name == "cuda" && std::filesystem::exists("/dev/nvidiactl", ignored));
}

LoadedBackend open_module(const std::string& name) {
  LoadedBackend loaded;
  loaded.name = name;
  const ModuleChoice choice = name == "cpu" ? choose_cpu_module() : ModuleChoice{name, ""};
  if (!choice.obstacle.empty()) {
    loaded.built = true;
    loaded.survey.obstacle = choice.obstacle;
    return loaded;
  }
  const std::filesystem::path file = module_file(choice.name);
  std::error_code ignored;
  loaded.built = std::filesystem::exists(file, ignored);
  if (!loaded.built) {
    loaded.survey.obstacle = fmt::format("its module was not built (no {})", file.string());
    return loaded;
  }
  void* entry = module_entry(file, backend_entry_name);
  if (entry == nullptr) {
    loaded.survey.obstacle = fmt::format("its driver or runtime is missing ({})", dlerror());
    return loaded;
  }
  const Backend* backend = reinterpret_cast<BackendEntry>(entry)(THALWEG_VERSION);
  if (backend == nullptr) {
    loaded.survey.obstacle = file.string() + " belongs to another version of Thalweg";
    return loaded;
  }
  loaded.survey = backend->survey();
  loaded.backend = loaded.survey.devices.empty() ? nullptr : backend;
  return loaded;
}

}  // namespace

const std::vector<std::string>& backend_names() {
  static const std::vector<std::string> names{"cuda", "hip", "cpu"};
  return names;
}

const LoadedBackend& load_backend(const std::string& name) {
  static std::map<std::string, LoadedBackend> loaded;
  const auto found = loaded.find(name);
  return found != loaded.end() ? found->second : loaded[name] = open_module(name);
}

const Backend& choose_backend(const std::string& request) {
  std::vector<std::string> candidates{request};
  if (request == "auto") {
    candidates = backend_names();
    std::erase_if(candidates, [](const std::string& name) { return !may_have_device(name); });
  }
  for (const std::string& name : candidates) {
    if (const Backend* backend = load_backend(name).backend) {
      return *backend;
    }
  }
  throw InputError(fmt::format("the {} back end cannot be used: {}", candidates.back(),
                               load_backend(candidates.back()).survey.obstacle));
}

}  // namespace thalweg
