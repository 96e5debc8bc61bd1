// From surveyed points to tables. Host code.
#pragma once

#include <vector>

#include "channel/sections.hpp"

namespace thalweg::kernels {

struct SectionTables {
  std::vector<LayerPair> layers;
  std::vector<Station> cells;
  std::vector<Station> faces;

  SectionTables() = default;
  explicit SectionTables(const Model& model);

  Sections allocate(DeviceMemory& memory, const Model& model) const;
  void fill(const Sections& sections) const;
};

}  // namespace thalweg::kernels
