#pragma once

#include <filesystem>
#include <string>

namespace thalweg {

/// Where the module of this name would be: in lib/thalweg, or in THALWEG_MODULES.
std::filesystem::path module_file(const std::string& name);

/// A module's exported function, or null with the reason in dlerror(). It is never unloaded.
void* module_entry(const std::filesystem::path& file, const char* function);

}  // namespace thalweg
