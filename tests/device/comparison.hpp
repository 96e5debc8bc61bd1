// Two engines of one model, on different devices or in different forms.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "mesh/crossings.hpp"
#include "support/models.hpp"
#include "support/systems.hpp"

namespace thalweg::testing {

/// Gives a random model gauges and a line.
inline void add_observers(Model& model) {
  model.gauges = {{"first", {}, 0}, {"last", {}, model.cell_count() - 1}};
  model.transects = {{"across", find_crossings(model, std::vector<Point>{{4, -1}, {5, 11}})}};
}

/// All that a user can ask of an engine, by name.
using Readings = std::map<std::string, std::vector<double>>;

inline Readings read_engine(Domain& engine, const Model& model) {
  std::vector<Field> fields{Field::max_depth, Field::velocity_x, Field::velocity_y,
                            Field::max_speed, Field::level,      Field::max_level};
  for (int scalar = 0; scalar < static_cast<int>(model.scalars.size()); ++scalar) {
    fields.emplace_back(Field::concentration, scalar);
  }
  if (model.channel) {
    fields.insert(fields.end(), {Field::discharge, Field::flow_area});
  }
  if (model.sediment) {
    fields.emplace_back(Field::bed);
  }
  const Balance balance = engine.balance();
  Readings readings{{"time", {engine.progress().time}},
                    {"depth", engine.field(Field::depth)},
                    {"balance", {balance.stored, balance.gains(), balance.losses()}}};
  for (const Field field : fields) {
    readings["field " + std::to_string(field.kind) + "." + std::to_string(field.scalar)] =
        engine.field(field);
  }
  for (const ScalarBalance& scalar : balance.scalars) {
    readings["scalars"].push_back(scalar.stored);
  }
  for (const Passage& passage : engine.passages()) {
    readings["lines"].push_back(passage.volume);
  }
  if (!model.gauges.empty()) {
    readings["gauges"] = engine.at_gauges(Field::depth);
  }
  return readings;
}

inline void expect_near(Readings expected, Readings found, double tolerance) {
  const std::vector<double> depths = expected.at("depth");
  for (auto& [name, values] : expected) {
    // A trace of water has a level and a concentration, but they mean nothing.
    for (std::size_t cell = 0; name.starts_with("field") && cell < depths.size(); ++cell) {
      values[cell] *= std::min(1.0, depths[cell] / 0.1);
      found.at(name)[cell] *= std::min(1.0, depths[cell] / 0.1);
    }
    EXPECT_LT(distance(values, found.at(name)), tolerance) << name;
  }
}

/// A run of two linked domains that is steered halfway.
inline std::vector<Readings> read_steered_system(const Strip& first, const Strip& second,
                                                 const std::string& backend) {
  const std::string dye = first.shape == "channel" ? "" : "\nscalars: [{name: dye, initial: x}]";
  Solver solver(cut_strip(first, second, 10,
                          "initial: {depth: 'x < 9.6 ? 1 : 0.5'}\nfriction: {manning: 0.03}" + dye,
                          "{at: west, type: discharge, value: 0, name: river}"),
                {backend});
  solver.advance_towards(9, 4);
  solver.set_value("river", 0.3);
  solver.set_roughness({0.02});
  for (const int number : {0, 1}) {
    solver.set_field(Field::depth,
                     along(solver.system().domains[number], [](double x) { return 1 + x / 40; }),
                     number);
  }
  solver.advance_towards(9, 3);
  return {read_engine(solver.domain(0), solver.system().domains[0]),
          read_engine(solver.domain(1), solver.system().domains[1])};
}

/// Links and steering on that back end give what they do on the CPU.
inline void expect_systems_as_on_cpu(const std::string& backend) {
  const Strip single{"single", "raster", "{precision: single}"};
  for (const auto& [first, second] : {std::pair{by_catella, by_catella},
                                      {on_triangles, by_upwind},
                                      {on_raster, on_quads},
                                      {single, single}}) {
    SCOPED_TRACE(first.name);
    const std::vector<Readings> expected = read_steered_system(first, second, "cpu");
    const std::vector<Readings> found = read_steered_system(first, second, backend);
    for (const int number : {0, 1}) {
      expect_near(expected[number], found[number], first.name == "single" ? 1e-3 : 1e-9);
    }
  }
}

}  // namespace thalweg::testing
