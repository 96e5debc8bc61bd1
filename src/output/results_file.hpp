// results.nc, and results.xdmf beside it.
#pragma once

#include "output/grid_layout.hpp"
#include "output/xdmf_file.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

class ResultsFile {
public:
  ResultsFile(const std::filesystem::path& folder, const Simulation& simulation);

  /// Both files are whole again when it returns.
  void add_frame(Engine& engine);

  /// Writes the maxima and closes the file.
  void finish(Engine& engine);

private:
  NetcdfFile file_;
  GridLayout layout_;
  XdmfFile xdmf_;
  int time_ = 0;
  std::vector<std::pair<int, Field>> frame_fields_;
  std::vector<std::pair<int, Field>> peak_fields_;
  std::size_t frames_ = 0;
};

}  // namespace thalweg
