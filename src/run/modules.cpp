#include "run/modules.hpp"

#include <dlfcn.h>

#include <cstdlib>

#include "gis/gis.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {

std::filesystem::path module_file(const std::string& name) {
  const char* chosen = std::getenv("THALWEG_MODULES");
  std::error_code ignored;
  const std::filesystem::path folder =
      chosen != nullptr
          ? chosen
          : std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path().parent_path() /
                "lib" / "thalweg";
  return folder / ("thalweg-" + name + ".so");
}

void* module_entry(const std::filesystem::path& file, const char* function) {
  void* module = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  return module != nullptr ? dlsym(module, function) : nullptr;
}

const Gis& gis() {
  static const Gis& loaded = []() -> const Gis& {
    void* entry = module_entry(module_file("gdal"), "thalweg_gis");
    if (entry == nullptr) {
      throw InputError(std::string("GDAL is needed for this, and cannot be loaded: ") + dlerror());
    }
    return *reinterpret_cast<const Gis* (*)()>(entry)();
  }();
  return loaded;
}

}  // namespace thalweg
