// The folders are layers: each may include its own files and those of the layers before it.
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <vector>

namespace thalweg::testing {
namespace {

/// The folders of one layer may not include one another.
const std::vector<std::set<std::string>> kernel_layers{
    {"portable"},
    {"physics"},
    {"storage"},
    {"core"},
    {"links", "forcing"},
    {"scalars"},
    {"schemes"},
    {"schemes/shared"},
    {"schemes/channel"},
    {"schemes/catella", "schemes/godunov", "schemes/mast", "schemes/raster", "schemes/upwind"},
    {"module"}};

const std::vector<std::set<std::string>> source_layers{
    {"formulas", "gis", "mpi"}, {"mesh"}, {"formats"},         {"case"},  {"output"},
    {"report", "restart"},      {"run"},  {"ranks", "verify"}, {"bench"}, {"cli"}};

/// The headers of kernels/ that src/ may include. They include none but one another.
const std::set<std::string> without_kokkos{"core/boundary_kinds.hpp", "core/device_solver.hpp",
                                           "module/backend.hpp", "schemes/features.hpp",
                                           "storage/part.hpp"};

std::string folder_of(const std::string& file) { return std::filesystem::path(file).parent_path(); }

/// By each file of that half, the project's headers that it includes, but for the public ones.
std::map<std::string, std::vector<std::string>> includes_in(const std::string& half) {
  const std::filesystem::path root = std::filesystem::path(SOURCE_ROOT) / half;
  const std::string opening = "#include \"";
  std::map<std::string, std::vector<std::string>> all;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
    std::ifstream file(entry.path());
    for (std::string line; entry.is_regular_file() && std::getline(file, line);) {
      if (line.starts_with(opening) && !line.starts_with(opening + "thalweg/")) {
        all[entry.path().lexically_relative(root)].push_back(
            line.substr(opening.size(), line.rfind('"') - opening.size()));
      }
    }
  }
  return all;
}

void expect_downwards(const std::string& file, const std::string& header,
                      const std::vector<std::set<std::string>>& layers) {
  const auto layer_of = [&](const std::string& name) {
    const auto layer = std::ranges::find_if(
        layers, [&](const auto& folders) { return folders.contains(folder_of(name)); });
    EXPECT_NE(layer, layers.end()) << name << " is in no layer";
    return layer;
  };
  EXPECT_TRUE(layer_of(header) < layer_of(file) || folder_of(header) == folder_of(file))
      << file << " includes " << header;
}

TEST(Layers, NoKernelIncludesUpwards) {
  const auto all = includes_in("kernels");
  EXPECT_GT(all.size(), 100);
  for (const auto& [file, headers] : all) {
    for (const std::string& header : headers) {
      expect_downwards(file, header, kernel_layers);
      EXPECT_TRUE(!without_kokkos.contains(file) || without_kokkos.contains(header)) << file;
    }
  }
}

TEST(Layers, NoSourceIncludesUpwardsOrMeetsKokkos) {
  const auto all = includes_in("src");
  EXPECT_GT(all.size(), 100);
  for (const auto& [file, headers] : all) {
    for (const std::string& header : headers) {
      if (!without_kokkos.contains(header)) {
        expect_downwards(file, header, source_layers);
      }
    }
  }
}

TEST(Layers, PublicHeadersIncludeOnlyOneAnother) { EXPECT_TRUE(includes_in("include").empty()); }

}  // namespace
}  // namespace thalweg::testing
