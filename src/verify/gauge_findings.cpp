#include <algorithm>
#include <cmath>

#include "case/observations.hpp"
#include "case/series.hpp"
#include "output/gauge_table.hpp"
#include "report/misfit.hpp"
#include "verify/findings.hpp"

namespace thalweg {
namespace {

/// Pairs a table's column with the values at the gauges that its rows name.
Finding beside_table(const Entry& file, const Trial& trial, Field::Kind kind,
                     const std::vector<double>& at_gauges) {
  const bool of_level = kind == Field::max_level;
  Finding finding{.labels = {file.named_file().stem().string(), "gauge",
                             of_level ? "max_level" : "arrival_time", of_level ? "m" : "s",
                             "measured"}};
  for (const auto [gauge, value] : read_gauge_values(file, kind, trial.model.gauges)) {
    finding.labels.gauges.push_back(trial.model.gauges[gauge].name);
    finding.reference.push_back(value);
    finding.computed.push_back(at_gauges[gauge]);
    finding.positions.push_back(static_cast<double>(finding.computed.size()));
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
      check["peaks"], trial, Field::max_level,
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
  Finding finding = beside_table(check["arrivals"], trial, Field::arrival_time,
                                 trial.engine->at_gauges(Field::arrival_time));
  for (std::size_t row = 0; row < finding.computed.size(); ++row) {
    const double error = std::abs(finding.computed[row] / finding.reference[row] - 1);
    finding.value = std::max(finding.value, std::isnan(error) ? HUGE_VAL : error);
  }
  return finding;
}

Finding series_error(const Entry& check, const Trial& trial, const Trial* other) {
  const double end = trial.simulation.end_time;
  const bool of_level = is_of_level(check[other != nullptr ? "series" : "field"]);
  const auto series_of = [&](const Trial& run) {
    return (of_level ? run.gauge_levels
                     : run.gauge_depths)[number_of(check.required("gauge"), run.model.gauges)];
  };
  if (other != nullptr && check["field"]) {
    check["field"].fail("against another run, 'series' names the field");
  }
  const Series computed = series_of(trial);
  const Series record = compared_part(
      other != nullptr ? series_of(*other) : read_series(check["series"], Quantity::length, end),
      check, end);

  Finding finding{.labels = {check["gauge"].text(), "time", of_level ? "level" : "depth", "m",
                             other != nullptr ? "run" : "measured"}};
  for (const Series::Knot knot : record.knots) {
    finding.positions.push_back(knot.argument);
    finding.reference.push_back(knot.value);
    finding.computed.push_back(computed.at(knot.argument));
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
  const Misfit misfit(computed, record);
  finding.value = misfit.root_mean_square;
  if (const Entry norm = check["norm"]) {
    finding.value = norm.choice<double>(
        {{"rms", finding.value},
         {"max", misfit.greatest},
         {"peak_time", std::abs(time_of_peak(finding.computed) - time_of_peak(finding.reference))},
         {"peak", std::abs(peak(finding.computed) / peak(finding.reference) - 1)}});
  }
  return finding;
}

}  // namespace thalweg
