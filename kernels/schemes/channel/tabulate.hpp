// Tables of area, conveyance and critical flow against depth, from surveyed sections. Host code.
#pragma once

#include <vector>

#include "schemes/channel/sections.hpp"

namespace thalweg::kernels {

struct SectionTables {
  std::vector<LayerPair> layers;
  std::vector<Station> cells;
  std::vector<Station> faces;
  double gravity;
  bool manning;

  explicit SectionTables(const Model& model);

  Index count() const { return static_cast<Index>(cells.size()); }
  Tables tables() const { return {layers.data(), gravity, manning}; }

  Sections allocate(DeviceMemory& memory) const;
  void fill(const Sections& sections) const;
};

}  // namespace thalweg::kernels
