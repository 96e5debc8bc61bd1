#include "run/modules.hpp"

#include <dlfcn.h>
#include <link.h>

#include <cstdlib>

#include "formats/text.hpp"
#include "formulas/formula.hpp"
#include "gis/gis.hpp"
#include "run/threads.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

/// This code is either in lib/libthalweg.so or in bin/thalweg, which the loader gives no name.
std::filesystem::path own_library_folder() {
  static const char anchor = 0;
  Dl_info symbol;
  void* object = nullptr;
  dladdr1(&anchor, &symbol, &object, RTLD_DL_LINKMAP);
  const char* name = object != nullptr ? static_cast<const link_map*>(object)->l_name : "";
  std::error_code ignored;
  return *name != '\0' ? std::filesystem::canonical(name, ignored).parent_path()
                       : std::filesystem::read_symlink("/proc/self/exe", ignored)
                                 .parent_path()
                                 .parent_path() /
                             "lib";
}

// Found at once, since the name may be relative to a working folder that the program leaves.
const std::filesystem::path library_folder = own_library_folder();

}  // namespace

std::filesystem::path module_file(const std::string& name) {
  const char* chosen = std::getenv("THALWEG_MODULES");
  return (chosen != nullptr ? chosen : library_folder / "thalweg") / ("thalweg-" + name + ".so");
}

void* module_entry(const std::filesystem::path& file, const char* function) {
  shorten_spinning();  // Any module may bring in the OpenMP runtime.
  void* module = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  return module != nullptr ? dlsym(module, function) : nullptr;
}

ParseFormula& formula_parser() {
  static ParseFormula& loaded = []() -> ParseFormula& {
    const std::filesystem::path chosen = module_file("formulas");
    void* entry =
        module_entry(is_there(chosen) ? chosen : library_folder / "thalweg" / chosen.filename(),
                     "thalweg_formulas");
    if (entry == nullptr) {
      throw InputError(std::string("muParser is needed for an expression, and cannot be loaded: ") +
                       dlerror());
    }
    return *reinterpret_cast<ParseFormula* (*)()>(entry)();
  }();
  return loaded;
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
