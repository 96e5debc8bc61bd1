// Surveyed cross sections, from the files that river modellers have.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "thalweg/channel.hpp"

namespace thalweg {

/// By its extension: MASCARET's .geo, HEC-RAS's .g01 and so on, and else a table.
bool is_sections_file(const std::filesystem::path& file);

/// In metres. `metres_per_unit` is for a file that does not name its unit.
std::vector<CrossSection> read_sections(const std::filesystem::path& file,
                                        std::optional<double> metres_per_unit = std::nullopt);

/// In the file's own unit.
std::vector<CrossSection> read_mascaret_sections(const std::filesystem::path& file);
std::vector<CrossSection> read_hec_ras_sections(const std::filesystem::path& file);

/// From the project file beside a geometry file; nothing if there is none.
std::optional<double> hec_ras_unit(const std::filesystem::path& file);

}  // namespace thalweg
