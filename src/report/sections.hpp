// The parts of the report, each as HTML.
#pragma once

#include <map>

#include "output/history.hpp"
#include "output/json.hpp"
#include "output/saved_results.hpp"
#include "output/summary.hpp"
#include "report/pixel_grid.hpp"

namespace thalweg {

/// A run that has ended, and whose other results are in the folder.
struct EndedRun {
  std::filesystem::path folder;
  const Simulation& simulation;
  const RunRecord& record;
  const Json& summary;
  const History& history;
};

/// `max_depth`, `arrival_time` and `wave_arrival_time`, by name.
using PeakMaps = std::map<std::string, PixelValues>;

/// Takes from results.nc those of the `peaks` that are not given. The frames are made fewer until
/// all fits into so many `bytes`.
std::string map_sections(const EndedRun& run, const PixelGrid& grid, PeakMaps peaks,
                         std::size_t bytes);

/// A channel's `max_level` and `max_discharge` against chainage.
struct Envelope {
  Envelope(const Channel& channel, Domain& domain);

  Series level;
  Series discharge;
};

std::string profile_section(const EndedRun& run, const Envelope& envelope);

/// The gauges with their observations, and the lines.
std::string gauge_sections(const EndedRun& run);

std::string overview(const EndedRun& run);
std::string balance_section(const EndedRun& run);
std::string step_section(const EndedRun& run);
std::string settings_section(const EndedRun& run);

}  // namespace thalweg
