#include "output/line_table.hpp"

#include <fmt/format.h>

namespace thalweg {

LineTable::LineTable(const std::filesystem::path& folder, const Model& model) : model_(model) {
  if (!model.transects.empty()) {
    file_.emplace(folder / "lines.csv", "time,line,discharge,volume");
  }
}

void LineTable::add_rows(Domain& domain) {
  auto transect = model_.transects.begin();
  for (const Passage& passage : domain.passages()) {
    file_->write(fmt::format("{:.12g},{},{},{}\n", domain.progress().time,
                             csv_field(transect++->name), passage.discharge, passage.volume));
  }
}

}  // namespace thalweg
