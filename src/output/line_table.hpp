// lines.csv
#pragma once

#include <optional>

#include "output/folder.hpp"
#include "thalweg/engine.hpp"

namespace thalweg {

/// There is no file unless the model has transects.
class LineTable {
public:
  LineTable(const std::filesystem::path& folder, const Model& model);
  void add_rows(Domain& domain);

private:
  const Model& model_;
  std::optional<TextFile> file_;
};

}  // namespace thalweg
