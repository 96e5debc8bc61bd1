#include "case/observations.hpp"

#include <algorithm>
#include <map>

#include "case/series.hpp"
#include "formats/table.hpp"

namespace thalweg {
namespace {

void read_observed_record(const Entry& check, Simulation& simulation) {
  const std::vector<Gauge>& gauges = simulation.model.gauges;
  Observed& observed = simulation.observed[gauges[number_of(check.required("gauge"), gauges)].name];
  // Several checks often judge one record in several ways.
  if (Series& record = is_of_level(check["field"]) ? observed.level : observed.depth;
      record.empty()) {
    const double end = simulation.end_time;
    record = compared_part(read_series(check["series"], Quantity::length, end), check, end);
  }
}

void read_observed(const Entry& check, Simulation& simulation) {
  const std::vector<Gauge>& gauges = simulation.model.gauges;
  if (check["series"]) {
    read_observed_record(check, simulation);
  } else if (const Entry peaks = check["peaks"]) {
    for (const auto [gauge, value] : read_gauge_values(peaks, Field::max_level, gauges)) {
      simulation.observed[gauges[gauge].name].max_level = value;
    }
  } else if (const Entry arrivals = check["arrivals"]) {
    for (const auto [gauge, value] : read_gauge_values(arrivals, Field::arrival_time, gauges)) {
      simulation.observed[gauges[gauge].name].arrival_time = value;
    }
  }
}

}  // namespace

std::vector<GaugeValue> read_gauge_values(const Entry& file, Field::Kind kind,
                                          const std::vector<Gauge>& gauges) {
  const bool of_level = kind == Field::max_level;
  const std::string heading = of_level ? "max_level" : "arrival_time";
  const Table table(file.named_file(), {{"name", "gauge", "id", "station"}, {heading}});
  if (!table.find(heading) && table.filled_columns() > 2) {
    file.fail("the table has no column " + excerpt(heading));
  }
  std::map<std::string_view, std::size_t> numbers;
  for (std::size_t gauge = 0; gauge < gauges.size(); ++gauge) {
    numbers.emplace(gauges[gauge].name, gauge);
  }
  std::vector<GaugeValue> values;
  for (const double value :
       table.numbers(table.expected(1), of_level ? Quantity::length : Quantity::time)) {
    const std::string& name = table.text(values.size(), table.expected(0));
    const auto gauge = numbers.find(name);
    if (gauge == numbers.end()) {
      table.fail(values.size(), "the case has no gauge " + excerpt(name));
    }
    values.push_back({gauge->second, value});
  }
  return values;
}

Series compared_part(const Series& record, const Entry& check, double end_time) {
  const Point window = check["during"] ? check["during"].point() : Point{0, end_time};
  Series part = record;
  std::erase_if(part.knots, [&](Series::Knot knot) {
    return knot.argument < window.x || knot.argument > std::min(window.y, end_time);
  });
  if (part.empty()) {
    check["series"].fail("the record has no value in the time compared");
  }
  return part;
}

bool is_of_level(const Entry& field) {
  return !field || field.choice<bool>({{"level", true}, {"depth", false}});
}

void read_observations(const Entry& root, Simulation& simulation) {
  if (!root["expect"].is_map() || !root["expect"]["checks"].is_list()) {
    return;
  }
  for (const Entry& check : root["expect"]["checks"].items()) {
    try {
      // With `set` or `against`, a check is about another run.
      if (check.is_map() && !check["set"] && !check["against"]) {
        read_observed(check, simulation);
      }
    } catch (const InputError& error) {
      warn(std::string(error.what()) + "; the report goes without these observations");
    }
  }
}

}  // namespace thalweg
