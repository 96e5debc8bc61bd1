#include <algorithm>
#include <cmath>
#include <functional>

#include "mesh/geometry.hpp"
#include "output/balance_table.hpp"
#include "verify/exact.hpp"
#include "verify/findings.hpp"

namespace thalweg {
namespace {

double greatest_of(const std::vector<double>& values, const std::vector<Index>& cells) {
  double greatest = -HUGE_VAL;
  for (const Index cell : cells) {
    greatest = std::max(greatest, values[cell]);
  }
  return greatest;
}

double mass_error(const Trial& trial, std::size_t scalar) {
  const ScalarBalance now = trial.engine->balance().scalars[scalar];
  const double supplied = trial.first_balance.scalars[scalar].stored + now.inflow;
  return std::abs(supplied + now.produced - now.outflow - now.stored) /
         std::max(std::abs(supplied), std::abs(now.produced));
}

/// Relative to the greatest volume that the run held or took in.
double clamped_share(const Trial& trial) {
  const Balance now = trial.engine->balance();
  return now.clamped == 0 ? 0 : now.clamped / std::max(trial.greatest_volume, now.gains());
}

/// Relative to all the grains that have come, gone or been moved.
double sediment_error(const Entry& check, const Trial& trial) {
  const Model& model = trial.model;
  if (!model.sediment) {
    check.fail("the case has no sediment");
  }
  const ScalarBalance grains = trial.engine->balance().sediment;
  const std::vector<double> bed = trial.engine->field(Field::bed);
  double moved = grains.inflow + grains.outflow;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    moved +=
        std::abs(bed[cell] - model.bed(cell)) * model.area(cell) * (1 - model.sediment->porosity);
  }
  return std::abs(grains.stored + grains.outflow - grains.inflow) / moved;
}

double energy_gain(const Entry& check, const Trial& trial) {
  const std::vector<double>& energies = trial.kinetic_energies;
  if (energies.front() == 0) {
    check.fail("the water starts at rest; give it an initial velocity");
  }
  return *std::max_element(energies.begin() + 1, energies.end()) / energies.front();
}

double statistic(const Entry& name, Engine& engine) {
  const std::vector<Statistic> all = engine.statistics();
  return all[number_of(name, all)].value;
}

/// The cells that the flood has reached, by `output.arrival_depth`.
std::vector<Index> flooded(const Trial& trial, std::vector<Index> cells) {
  const std::vector<double> arrival = trial.engine->field(Field::arrival_time);
  std::erase_if(cells, [&](Index cell) { return std::isnan(arrival[cell]); });
  return cells;
}

/// The other run's values at this one's cells.
std::vector<double> values_beside(const Trial& trial, const Trial& other, const Entry& field) {
  std::vector<double> values = other.values(field);
  if (values.size() == trial.cells.count) {
    return values;
  }
  std::vector<Point> points = trial.cells.points();
  for (Point& point : points) {
    point = point - other.model.origin();
  }
  std::vector<double> sampled;
  for (const Index cell : locate(other.model, points)) {
    if (cell == none) {
      field.fail("the other run's mesh does not cover this one's");
    }
    sampled.push_back(values[cell]);
  }
  return sampled;
}

double mean_discharge(const Series& volume, const Entry& during) {
  const Point window = during.point();
  if (window.x < 0 || window.y <= window.x || window.y > volume.knots.back().argument) {
    during.expected("two rising times within the run");
  }
  return (volume.at(window.y) - volume.at(window.x)) / (window.y - window.x);
}

}  // namespace

Finding field_error(const Entry& check, const Entry& field, const Trial& trial,
                    const Trial* other) {
  const std::vector<double> computed = trial.values(field);
  const std::vector<double> reference =
      other != nullptr ? values_beside(trial, *other, field) : exact_values(trial, field);
  Finding finding{.labels = {"", trial.model.channel ? "chainage" : "x", field.text(),
                             trial.units_of(field), other != nullptr ? "run" : "exact"}};
  double sum = 0;
  double squares = 0;
  double greatest = 0;
  double greatest_share = 0;
  double weighted = 0;
  double weighted_reference = 0;
  for (const Index cell : trial.cells_in(check["where"])) {
    const double error = std::abs(computed[cell] - reference[cell]);
    sum += error;
    squares += error * error;
    greatest = std::max(error, greatest);
    greatest_share = std::max(greatest_share, error / std::abs(reference[cell]));
    weighted += trial.model.area(cell) * error;
    weighted_reference += trial.model.area(cell) * std::abs(reference[cell]);
    finding.positions.push_back((trial.model.origin() + trial.model.centroid(cell)).x);
    finding.computed.push_back(computed[cell]);
    finding.reference.push_back(reference[cell]);
  }
  const auto count = static_cast<double>(finding.computed.size());
  finding.value = sum / count;
  if (const Entry norm = check["norm"]; norm && !std::isnan(sum)) {
    finding.value = norm.choice<double>({{"mean", sum / count},
                                         {"relative", weighted / weighted_reference},
                                         {"max", greatest},
                                         {"max_relative", greatest_share},
                                         {"root_sum_over_count", std::sqrt(squares) / count}});
  }
  return finding;
}

Finding order_of_accuracy(const Entry& check, const Trial& trial, const Trial& coarse) {
  const double gain = field_error(check, check["order"], coarse, nullptr).value /
                      field_error(check, check["order"], trial, nullptr).value;
  return {(trial.model.channel ? 1 : 2) * std::log(gain) /
          std::log(1.0 * trial.model.cell_count() / coarse.model.cell_count())};
}

Finding measure(const Entry& check, const Trial& trial) {
  Engine& engine = *trial.engine;
  std::vector<std::string> keys(keys_of_any_check.begin(), keys_of_any_check.end());
  keys.emplace_back("measure");
  const auto cells = [&] { return trial.cells_in(check[keys.emplace_back("where")]); };
  const auto scalar = [&] {
    return number_of(check.required(keys.emplace_back("of")), trial.model.scalars);
  };
  const auto value = check["measure"].choice<std::function<double()>>(
      {{"volume_error",
        [&] { return relative_volume_error(trial.first_balance, engine.balance()); }},
       {"clamped_volume", [&] { return clamped_share(trial); }},
       {"least_depth", [&] { return trial.least_depth; }},
       {"energy_gain", [&] { return energy_gain(check, trial); }},
       {"steps", [&] { return static_cast<double>(engine.progress().steps); }},
       {"greatest_speed", [&] { return greatest_of(engine.field(Field::max_speed), cells()); }},
       {"flooded_area", [&] { return area_of(trial.model, flooded(trial, cells())); }},
       {"run_up",
        [&] { return greatest_of(engine.field(Field::max_level), flooded(trial, cells())); }},
       {"discharge",
        [&] {
          const std::size_t line =
              number_of(check.required(keys.emplace_back("of")), trial.model.transects);
          const Entry during = check[keys.emplace_back("during")];
          return during ? mean_discharge(trial.line_volumes[line], during)
                        : engine.passages()[line].discharge;
        }},
       {"mass_error", [&] { return mass_error(trial, scalar()); }},
       {"sediment_error", [&] { return sediment_error(check, trial); }},
       {"statistic", [&] { return statistic(check.required(keys.emplace_back("of")), engine); }},
       {"overshoot", [&] { return trial.overshoots[scalar()]; }}})();
  check.allow(keys);
  return {value};
}

}  // namespace thalweg
