// results.xdmf, which tells ParaView where the arrays in results.nc are.
#pragma once

#include "case/variables.hpp"
#include "output/folder.hpp"

namespace thalweg {

struct XdmfTopology {
  int corners = 0;         ///< Of every cell; 0 if they differ.
  std::size_t length = 0;  ///< Of the list in which each cell is a code and its nodes.

  bool mixed() const { return corners == 0; }
};

XdmfTopology xdmf_topology(const Mesh& mesh);

class XdmfFile {
public:
  XdmfFile(const std::filesystem::path& folder, const Simulation& simulation);
  void add_frame(std::size_t frame, double time);

private:
  TextFile file_;
  std::string shape_;  ///< Of a field, such as "120" or "30 40".
  bool on_raster_;
  int real_bytes_;
  std::string constant_part_;
  std::vector<Variable> frame_variables_;
};

}  // namespace thalweg
