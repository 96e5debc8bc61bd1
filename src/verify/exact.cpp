#include "verify/exact.hpp"

#include <functional>

#include "case/expression.hpp"
#include "mesh/geometry.hpp"
#include "verify/steady_solution.hpp"

namespace thalweg {
namespace {

/// Of a place and the mean bed of its cell.
using ExactSolution = std::function<double(Point, double)>;

ExactSolution from_line(const Entry& name, const std::function<LineState(double)>& state,
                        const ExactSolution& bed) {
  return name.choice<ExactSolution>(
      {{"depth", [=](Point point, double) { return state(point.x).depth; }},
       {"level", [=](Point point, double mean) { return state(point.x).depth + bed(point, mean); }},
       {"velocity_x", [=](Point point, double) { return state(point.x).velocity; }},
       {"discharge_x",
        [=](Point point, double) { return state(point.x).depth * state(point.x).velocity; }}});
}

/// A scalar is 1 in the water from the left and 0 in that from the right.
ExactSolution riemann_formula(const Trial& trial, const Entry& entry, const Entry& name) {
  entry.allow({"left", "right", "at"});
  const auto state = [](const Entry& pair) {
    const auto parts = pair.items(2);
    return LineState{parts[0].not_negative(), parts[1].number()};
  };
  const RiemannSolution solution(state(entry.required("left")), state(entry.required("right")),
                                 trial.model.physics.gravity);
  const auto speed = [origin = entry.required("at").number(),
                      time = trial.simulation.end_time](double x) { return (x - origin) / time; };
  for (const Scalar& scalar : trial.model.scalars) {
    if (scalar.name == name.text()) {
      return [=](Point point, double) {
        return speed(point.x) < solution.contact_speed() ? 1.0 : 0.0;
      };
    }
  }
  return from_line(
      name, [=](double x) { return solution.at(speed(x)); }, [](Point, double bed) { return bed; });
}

ExactSolution steady_formula(const Trial& trial, const Entry& entry, const Entry& name) {
  entry.allow({"unit_discharge", "outlet_depth"});
  const auto expression =
      std::make_shared<Expression>(trial.root.required("bed"), std::vector<std::string>{"x"});
  const auto bed = [=](double x) { return (*expression)({x}); };
  const Point origin = trial.model.origin();
  const Box box = bounds(trial.model);
  const SteadySolution solution(
      bed, origin.x + box.low.x, origin.x + box.high.x, entry.required("unit_discharge").positive(),
      entry.required("outlet_depth").positive(), trial.model.physics.gravity);
  return from_line(
      name, [=](double x) { return solution.at(x); },
      [=](Point point, double) { return bed(point.x); });
}

ExactSolution formula_for(const Trial& trial, const Entry& name) {
  const Entry exact = trial.root["expect"].required("exact");
  std::vector<std::string> keys = trial.field_names();
  keys.insert(keys.end(), {"riemann", "steady"});
  exact.allow(keys);
  if (const Entry given = exact[name.text()]) {
    const auto expression =
        std::make_shared<Expression>(given, std::vector<std::string>{"x", "y", "t", "bed"});
    return [expression, time = trial.simulation.end_time](Point point, double bed) {
      return (*expression)({point.x, point.y, time, bed});
    };
  }
  if (!exact["riemann"] && !exact["steady"]) {
    name.fail("expect.exact does not give this field");
  }
  return exact.one_of({"riemann", "steady"}) == "riemann"
             ? riemann_formula(trial, exact["riemann"], name)
             : steady_formula(trial, exact["steady"], name);
}

}  // namespace

std::vector<double> exact_values(const Trial& trial, const Entry& name) {
  const Places& cells = trial.cells;
  const ExactSolution formula = formula_for(trial, name);
  std::vector<double> values(cells.count);
  cells.for_each(
      [&](std::size_t cell, Point point) { values[cell] = formula(point, cells.bed(cell)); });
  return values;
}

}  // namespace thalweg
