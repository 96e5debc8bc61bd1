#pragma once

#include <filesystem>

#include "thalweg/engine.hpp"

namespace thalweg {

/// profile.csv: a channel's state and the envelope of its maxima, against chainage.
void write_profile(const std::filesystem::path& folder, const Model& model, Domain& domain);

}  // namespace thalweg
