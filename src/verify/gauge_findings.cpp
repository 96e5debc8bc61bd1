#include <algorithm>
#include <cmath>

#include "case/series.hpp"
#include "formats/table.hpp"
#include "output/gauge_table.hpp"
#include "verify/findings.hpp"

namespace thalweg {
namespace {

/// Pairs a table's column with the values at the gauges that its rows name.
Finding beside_table(const Entry& file, const Trial& trial, const std::string& heading,
                     Quantity quantity, const std::vector<double>& at_gauges) {
  const Table table(file.named_file(), {{"name", "gauge", "id", "station"}, {heading}});
  if (!table.find(heading) && table.columns() > 2) {
    file.fail("the table has no column " + excerpt(heading));
  }
  Finding finding;
  finding.reference = table.numbers(table.expected(1), quantity);
  const std::vector<Gauge>& gauges = trial.model.gauges;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string& name = table.text(row, table.expected(0));
    const auto gauge = std::find_if(gauges.begin(), gauges.end(),
                                    [&](const Gauge& one) { return one.name == name; });
    if (gauge == gauges.end()) {
      table.fail(row, "the case has no gauge " + excerpt(name));
    }
    finding.positions.push_back(static_cast<double>(row + 1));
    finding.computed.push_back(at_gauges[gauge - gauges.begin()]);
  }
  return finding;
}

/// A mark on a wall or a kerb may stand in a cell that the model leaves dry.
std::vector<double> nearest_wet_levels(const Trial& trial) {
  const std::vector<double> levels = trial.engine->field(Field::max_level);
  const std::vector<double> arrivals = trial.engine->field(Field::arrival_time);
  std::vector<double> found;
  for (const Gauge& gauge : trial.model.gauges) {
    double nearest = HUGE_VAL;
    double& level = found.emplace_back(HUGE_VAL);
    trial.cells.for_each([&](std::size_t cell, Point point) {
      const Point offset = point - trial.model.origin() - gauge.position;
      if (!std::isnan(arrivals[cell]) && dot(offset, offset) < nearest) {
        nearest = dot(offset, offset);
        level = levels[cell];
      }
    });
  }
  return found;
}

}  // namespace

Finding peak_error(const Entry& check, const Trial& trial) {
  const bool nearest_wet = check["nearest_wet"] && check["nearest_wet"].flag();
  Finding finding = beside_table(
      check["peaks"], trial, "max_level", Quantity::length,
      nearest_wet ? nearest_wet_levels(trial)
                  : gauge_levels(*trial.engine, trial.model, Field::max_level, Field::max_depth));
  double greatest = 0;
  for (std::size_t row = 0; row < finding.computed.size(); ++row) {
    const double error = std::abs(finding.computed[row] - finding.reference[row]);
    finding.value += error / static_cast<double>(finding.computed.size());
    greatest = std::max(greatest, error);
  }
  if (const Entry norm = check["norm"]) {
    finding.value = norm.choice<double>({{"mean", finding.value}, {"max", greatest}});
  }
  return finding;
}

Finding arrival_error(const Entry& check, const Trial& trial) {
  Finding finding = beside_table(check["arrivals"], trial, "arrival_time", Quantity::time,
                                 trial.engine->at_gauges(Field::arrival_time));
  for (std::size_t row = 0; row < finding.computed.size(); ++row) {
    const double error = std::abs(finding.computed[row] / finding.reference[row] - 1);
    finding.value = std::max(finding.value, std::isnan(error) ? HUGE_VAL : error);
  }
  return finding;
}

Finding series_error(const Entry& check, const Trial& trial, const Trial* other) {
  const double end = trial.simulation.end_time;
  const Entry field = check[other != nullptr ? "series" : "field"];
  const bool of_level = !field || field.choice<bool>({{"level", true}, {"depth", false}});
  const auto series_of = [&](const Trial& run) {
    return (of_level ? run.gauge_levels
                     : run.gauge_depths)[run.gauge_number(check.required("gauge"))];
  };
  if (other != nullptr && check["field"]) {
    check["field"].fail("against another run, 'series' names the field");
  }
  const Series computed = series_of(trial);
  const Series record =
      other != nullptr ? series_of(*other) : read_series(check["series"], Quantity::length, end);
  const Point window = check["during"] ? check["during"].point() : Point{0, end};

  Finding finding;
  double squares = 0;
  double greatest = 0;
  for (const Series::Knot knot : record.knots) {
    if (knot.argument >= window.x && knot.argument <= std::min(window.y, end)) {
      finding.positions.push_back(knot.argument);
      finding.reference.push_back(knot.value);
      finding.computed.push_back(value_at(computed, knot.argument));
      squares += std::pow(finding.computed.back() - knot.value, 2);
      greatest = std::max(greatest, std::abs(finding.computed.back() - knot.value));
    }
  }
  if (finding.positions.empty()) {
    check["series"].fail("the record has no value in the time compared");
  }
  const auto peak = [](const std::vector<double>& values) {
    return *std::max_element(values.begin(), values.end());
  };
  // A flood may stand at its peak for hours, so this is when it first comes within a thousandth.
  const auto time_of_peak = [&](const std::vector<double>& values) {
    const auto near = [top = peak(values)](double value) {
      return value >= top - 1e-3 * std::abs(top);
    };
    return finding.positions[std::find_if(values.begin(), values.end(), near) - values.begin()];
  };
  finding.value = std::sqrt(squares / static_cast<double>(finding.positions.size()));
  if (const Entry norm = check["norm"]) {
    finding.value = norm.choice<double>(
        {{"rms", finding.value},
         {"max", greatest},
         {"peak_time", std::abs(time_of_peak(finding.computed) - time_of_peak(finding.reference))},
         {"peak", std::abs(peak(finding.computed) / peak(finding.reference) - 1)}});
  }
  return finding;
}

}  // namespace thalweg
