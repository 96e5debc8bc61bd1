// The fields in the results, by the names that users' programs rely on.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "thalweg/simulation.hpp"

namespace thalweg {

/// Of results.nc and summary.json.
inline constexpr int results_format = 1;

struct Variable {
  Field field;
  std::string name;
  std::string units;
  std::string description;
};

/// Those that are written at every gauge time.
inline std::vector<Variable> gauge_variables(const Model& model) {
  std::vector<Variable> variables{
      {Field::depth, "depth", "m", "water depth"},
      {Field::level, "level", "m", "water level"},
      {Field::velocity_x, "velocity_x", "m s-1", "velocity, x-component"},
      {Field::velocity_y, "velocity_y", "m s-1", "velocity, y-component"}};
  if (model.channel) {
    variables.push_back({Field::discharge, "discharge", "m3 s-1", "discharge"});
  }
  int number = 0;
  for (const Scalar& scalar : model.scalars) {
    variables.push_back({{Field::concentration, number++}, scalar.name, "1", scalar.name});
  }
  if (model.sediment) {
    variables.push_back({Field::bed, "bed", "m", "mean bed elevation"});
  }
  return variables;
}

/// Those that are written at every frame.
inline std::vector<Variable> frame_variables(const Model& model) {
  std::vector<Variable> variables = gauge_variables(model);
  if (model.channel) {
    variables.insert(variables.end(),
                     {{Field::froude, "froude", "1", "Froude number"},
                      {Field::flow_area, "flow_area", "m2", "area of the flow section"},
                      {Field::top_width, "top_width", "m", "width of the surface"}});
  }
  return variables;
}

inline std::vector<Variable> peak_variables(const Model& model) {
  std::vector<Variable> variables{
      {Field::max_depth, "max_depth", "m", "greatest depth"},
      {Field::max_level, "max_level", "m", "highest level"},
      {Field::max_speed, "max_speed", "m s-1", "greatest speed"},
      {Field::max_depth_speed, "max_depth_speed", "m2 s-1", "greatest depth times speed"},
      {Field::arrival_time, "arrival_time", "s", "arrival time"}};
  if (model.channel) {
    variables.push_back({Field::max_discharge, "max_discharge", "m3 s-1", "greatest discharge"});
  }
  variables.insert(variables.end(),
                   {{Field::wave_arrival_time, "wave_arrival_time", "s", "time of the first rise"},
                    {Field::max_flood_level, "max_flood_level", "m", "highest flood level"}});
  return variables;
}

inline bool is_chosen(const std::string& name, const Simulation& simulation) {
  const std::vector<std::string>& names = simulation.variables;
  return names.empty() || std::count(names.begin(), names.end(), name) > 0;
}

/// Whether the bed is among the variables of each frame, and is not written once.
inline bool bed_in_frames(const Simulation& simulation) {
  return simulation.model.sediment && is_chosen("bed", simulation);
}

inline std::vector<Variable> all_variables(const Model& model) {
  std::vector<Variable> variables = frame_variables(model);
  for (const Variable& variable : peak_variables(model)) {
    variables.push_back(variable);
  }
  return variables;
}

/// Those of them that the simulation asks for.
inline std::vector<Variable> chosen(std::vector<Variable> variables, const Simulation& simulation) {
  std::erase_if(variables, [&](const Variable& one) { return !is_chosen(one.name, simulation); });
  return variables;
}

}  // namespace thalweg
