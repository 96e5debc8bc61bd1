#include "output/gauge_table.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thalweg {

std::vector<double> gauge_levels(Engine& engine, const Model& model, Field level, Field depth) {
  std::vector<double> levels = engine.at_gauges(level);
  const std::vector<double> depths = engine.at_gauges(depth);
  for (std::size_t gauge = 0; gauge < levels.size(); ++gauge) {
    const double bed = model.gauges[gauge].bed;
    levels[gauge] = depths[gauge] > 0 ? std::max(levels[gauge], bed) : bed;
  }
  return levels;
}

GaugeTable::GaugeTable(const std::filesystem::path& folder, const Model& model)
    : model_(model), file_(folder / "gauges.csv") {
  file_.write("time,gauge,depth,level,velocity_x,velocity_y\n");
}

void GaugeTable::add_rows(Engine& engine) {
  const std::vector<std::vector<double>> columns{
      engine.at_gauges(Field::depth), gauge_levels(engine, model_, Field::level, Field::depth),
      engine.at_gauges(Field::velocity_x), engine.at_gauges(Field::velocity_y)};
  std::string rows;
  for (std::size_t gauge = 0; gauge < model_.gauges.size(); ++gauge) {
    rows += fmt::format("{:.12g},{}", engine.progress().time, csv_field(model_.gauges[gauge].name));
    for (const auto& column : columns) {
      rows += fmt::format(",{}", column[gauge]);
    }
    rows += '\n';
  }
  file_.write(rows);
}

}  // namespace thalweg
