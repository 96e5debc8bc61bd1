// report.html: one page that needs no other file, and stays under 10 MB.
#pragma once

#include <optional>

#include "report/sections.hpp"

namespace thalweg {

/// It is drawn from the other results once the engine is gone, so that its memory does not come on
/// top of the engine's.
class Report {
public:
  /// Keeps what results.nc does not have.
  Report(const Simulation& simulation, Domain& domain);

  /// Once only.
  void write(const EndedRun& run);

private:
  const PixelGrid& grid();

  const Model& model_;
  std::optional<PixelGrid> grid_;
  PeakMaps unsaved_;
  std::optional<Envelope> envelope_;
};

}  // namespace thalweg
