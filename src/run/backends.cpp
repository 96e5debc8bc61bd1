#include "run/backends.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <filesystem>
#include <map>

#include "formats/text.hpp"
#include "run/cpu_levels.hpp"
#include "run/gpu_signs.hpp"
#include "run/modules.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

LoadedBackend open_module(const std::string& name) {
  LoadedBackend loaded;
  const ModuleChoice choice = name == "cpu" ? choose_cpu_module() : ModuleChoice{name, ""};
  if (!choice.obstacle.empty()) {
    loaded.built = true;
    loaded.survey.obstacle = choice.obstacle;
    return loaded;
  }
  const std::filesystem::path file = module_file(choice.name);
  loaded.built = is_there(file);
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

/// Returns why it could not, or nothing.
std::string open_device(const std::string& name, std::optional<int> rank_on_machine) {
  const LoadedBackend& loaded = load_backend(name);
  return loaded.backend != nullptr ? loaded.backend->open(rank_on_machine) : loaded.survey.obstacle;
}

const std::string& choose_automatically(std::optional<int> rank_on_machine) {
  for (const std::string& name : backend_names()) {
    if (name == "cpu") {
      break;
    }
    const GpuSigns signs = look_for_gpu(name);
    std::string obstacle = "its driver is not loaded, or is out of this process's reach";
    bool is_present = signs.has_driver || signs.is_on_bus;
    if (signs.has_driver || signs.is_under_windows) {
      obstacle = open_device(name, rank_on_machine);
      if (obstacle.empty()) {
        return name;
      }
      is_present = is_present || load_backend(name).survey.has_seen_device;
    }
    if (is_present) {
      warn(fmt::format("the {} GPU is passed over: {}. With --device cpu this is not said",
                       name == "cuda" ? "NVIDIA" : "AMD", obstacle));
    }
  }
  return backend_names().back();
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

const Backend& choose_backend(const std::string& request, std::optional<int> rank_on_machine) {
  // It is chosen once, so that the reasons are given once.
  static const std::string* automatic = nullptr;
  if (request == "auto" && automatic == nullptr) {
    automatic = &choose_automatically(rank_on_machine);
  }
  const std::string& name = request == "auto" ? *automatic : request;
  if (const std::string obstacle = open_device(name, rank_on_machine); !obstacle.empty()) {
    throw InputError(fmt::format("the {} back end cannot be used: {}", name, obstacle));
  }
  return *load_backend(name).backend;
}

}  // namespace thalweg
