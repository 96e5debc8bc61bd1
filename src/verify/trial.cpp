#include "verify/trial.hpp"

#include <algorithm>
#include <cmath>

#include "case/region.hpp"
#include "case/sections.hpp"
#include "case/variables.hpp"
#include "output/gauge_table.hpp"
#include "run/schedule.hpp"
#include "run/wall_clock.hpp"
#include "verify/energy.hpp"

namespace thalweg {

Trial::Trial(const Entry& case_root, const DeviceRequest& device)
    : root(case_root),
      simulation(read_case(root)),
      model(simulation.model),
      cells(cell_places(model)),
      engine(make_engine(model, device)),
      first_balance(engine->balance()),
      least_depth(HUGE_VAL),
      overshoots(model.scalars.size()),
      gauge_levels(model.gauges.size()),
      gauge_depths(model.gauges.size()),
      line_volumes(model.transects.size()) {
  Schedule frames(simulation.frame_interval, simulation.end_time);
  Schedule samples(simulation.gauge_interval, simulation.end_time);
  for (double time = -1; time < simulation.end_time;) {
    const auto start = WallClock::now();
    time = engine->advance_to(std::min(frames.next(), samples.next())).time;
    solve_seconds += seconds_since(start);
    if (frames.take(time)) {
      look_at_frame();
    }
    if (samples.take(time)) {
      look_at_gauges();
    }
  }
}

void Trial::look_at_frame() {
  const std::vector<double> depth = engine->field(Field::depth);
  least_depth = std::min(least_depth, *std::min_element(depth.begin(), depth.end()));
  greatest_volume = std::max(greatest_volume, engine->balance().stored);
  kinetic_energies.push_back(kinetic_energy(model, *engine));
  for (std::size_t scalar = 0; scalar < overshoots.size(); ++scalar) {
    const auto concentration = engine->field({Field::concentration, static_cast<int>(scalar)});
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (std::size_t cell = 0; cell < depth.size(); ++cell) {
      if (depth[cell] > 0) {
        low = std::min(low, concentration[cell]);
        high = std::max(high, concentration[cell]);
      }
    }
    if (first_ranges_.size() == scalar) {
      first_ranges_.emplace_back(low, high);
    }
    overshoots[scalar] = std::max({overshoots[scalar], first_ranges_[scalar].first - low,
                                   high - first_ranges_[scalar].second});
  }
}

void Trial::look_at_gauges() {
  const auto levels = thalweg::gauge_levels(*engine, model, Field::level, Field::depth);
  const auto depths = engine->at_gauges(Field::depth);
  for (std::size_t gauge = 0; gauge < levels.size(); ++gauge) {
    gauge_levels[gauge].knots.push_back({engine->progress().time, levels[gauge]});
    gauge_depths[gauge].knots.push_back({engine->progress().time, depths[gauge]});
  }
  const std::vector<Passage> passages = engine->passages();
  for (std::size_t line = 0; line < passages.size(); ++line) {
    line_volumes[line].knots.push_back({engine->progress().time, passages[line].volume});
  }
}

std::vector<std::string> Trial::field_names() const {
  std::vector<std::string> names{"discharge_x", "discharge_y"};
  for (const Variable& variable : all_variables(model)) {
    names.push_back(variable.name);
  }
  return names;
}

std::vector<double> Trial::values(const Entry& name) const {
  const std::string text = name.text();
  if (text == "discharge_x" || text == "discharge_y") {
    std::vector<double> product =
        engine->field(text.back() == 'x' ? Field::velocity_x : Field::velocity_y);
    const std::vector<double> depth = engine->field(Field::depth);
    std::transform(product.begin(), product.end(), depth.begin(), product.begin(),
                   std::multiplies<>());
    return product;
  }
  const std::vector<Variable> variables = all_variables(model);
  return engine->field(variables[number_of(name, variables)].field);
}

std::string Trial::units_of(const Entry& name) const {
  if (name.text() == "discharge_x" || name.text() == "discharge_y") {
    return "m2 s-1";
  }
  const std::vector<Variable> variables = all_variables(model);
  return variables[number_of(name, variables)].units;
}

std::vector<Index> Trial::cells_in(const Entry& region) const {
  std::vector<Index> chosen = cells_in_region(region, cells);
  if (chosen.empty()) {
    region.fail("no cell lies there");
  }
  return chosen;
}

}  // namespace thalweg
