#include "output/gauge_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/variables.hpp"

namespace thalweg {
namespace {

std::string gauge_header(const Model& model) {
  std::string header = "time,gauge";
  for (const Variable& variable : gauge_variables(model)) {
    header += "," + variable.name;
  }
  return header;
}

}  // namespace

std::vector<double> gauge_levels(Domain& domain, const Model& model, Field level, Field depth) {
  std::vector<double> levels = domain.at_gauges(level);
  const std::vector<double> depths = domain.at_gauges(depth);
  for (std::size_t gauge = 0; gauge < levels.size() && !model.sediment; ++gauge) {
    const double bed = model.gauges[gauge].bed;
    levels[gauge] = depths[gauge] > 0 ? std::max(levels[gauge], bed) : bed;
  }
  return levels;
}

GaugeTable::GaugeTable(const std::filesystem::path& folder, const Model& model)
    : model_(model), file_(folder / "gauges.csv", gauge_header(model)) {}

void GaugeTable::add_rows(Domain& domain) {
  std::vector<std::vector<double>> columns;
  for (const Variable& variable : gauge_variables(model_)) {
    columns.push_back(variable.field.kind == Field::level
                          ? gauge_levels(domain, model_, Field::level, Field::depth)
                          : domain.at_gauges(variable.field));
  }
  std::string rows;
  for (std::size_t gauge = 0; gauge < model_.gauges.size(); ++gauge) {
    rows += fmt::format("{:.12g},{}", domain.progress().time, csv_field(model_.gauges[gauge].name));
    for (const auto& column : columns) {
      rows += fmt::format(",{}", column[gauge]);
    }
    rows += '\n';
  }
  file_.write(rows);
}

}  // namespace thalweg
