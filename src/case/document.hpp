// A case file as a YAML tree.
#pragma once

#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <string>

namespace thalweg {

YAML::Node load_document(const std::filesystem::path& file);

/// Carries out KEY=VALUE, where KEY is dotted and a list's items are numbered from 0. The value
/// `null` removes the key. Returns the key.
std::string apply_override(const YAML::Node& document, const std::string& assignment);

}  // namespace thalweg
