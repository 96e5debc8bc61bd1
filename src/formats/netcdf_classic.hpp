#pragma once

#include <filesystem>

namespace thalweg {

/// The netCDF library takes the counts in a classic file's header on trust: it allocates by them,
/// and copies names of any length. Throws InputError for one that cannot be true. Other files pass.
void require_sound_classic_header(const std::filesystem::path& file);

}  // namespace thalweg
