// What the readers of a case's sections leave for one another.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "formats/dates.hpp"
#include "formats/mesh_file.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

struct CaseContext {
  int rules = latest_case_rules;
  MeshData mesh_data;
  std::set<std::string> names;  ///< Of boundaries, inflows and rain.

  /// With `mesh.exclude`: the sides, as cell and number, that were on the boundary without it.
  std::optional<std::set<std::pair<Index, int>>> sides_before_exclusion;

  /// t = 0: `time.start`, or else the first date of the first table that has dates.
  std::optional<Moment> start;
  std::string start_file;  ///< That table.

  /// While this is set, a problem that the reading can go on from is noted and not thrown.
  bool collecting = false;
  std::vector<std::string> problems;
  std::size_t missing_files = 0;  ///< Among the problems.

  bool may_report = true;  ///< If not, as in `thalweg verify`, nothing is read for a report.

  std::vector<std::string> remarks;  ///< For `thalweg check`: valid, but worth a look.
};

}  // namespace thalweg
