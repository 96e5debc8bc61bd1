// results.nc, and results.xdmf beside it.
#pragma once

#include <future>

#include "output/grid_layout.hpp"
#include "output/xdmf_file.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

class ResultsFile {
public:
  /// Goes on after the frames of a results.nc that is there already.
  ResultsFile(const std::filesystem::path& folder, const Simulation& simulation, Domain& domain);

  /// If a core is free the frame is written while the solver goes on, and a failure is thrown by
  /// the next call.
  void add_frame(Domain& domain);

  bool continued() const { return continued_; }

  /// Returns when the last frame is in the files.
  void wait();

  /// Writes the maxima and closes the file.
  void finish(Domain& domain);

private:
  void define(const Simulation& simulation, Domain& domain);
  void write(int variable, std::optional<std::size_t> frame, Domain& domain, Field field);
  void close_frame(double time);

  bool continued_;
  NetcdfFile file_;
  GridLayout layout_;
  XdmfFile xdmf_;
  int time_ = 0;
  std::vector<std::pair<int, Field>> frame_fields_;
  std::vector<std::pair<int, Field>> peak_fields_;
  std::size_t frames_ = 0;
  std::size_t frame_bytes_ = 0;
  std::future<void> writing_;  ///< Last, so that it ends before the files close.
};

}  // namespace thalweg
