// The fields in the results, by the names that users' programs rely on.
#pragma once

#include <array>

#include "thalweg/engine.hpp"

namespace thalweg {

struct Variable {
  Field field;
  const char* name;
  const char* units;
  const char* description;
};

inline constexpr std::array frame_variables{
    Variable{Field::depth, "depth", "m", "water depth"},
    Variable{Field::level, "level", "m", "water level"},
    Variable{Field::velocity_x, "velocity_x", "m s-1", "velocity, x-component"},
    Variable{Field::velocity_y, "velocity_y", "m s-1", "velocity, y-component"}};

inline constexpr std::array peak_variables{
    Variable{Field::max_depth, "max_depth", "m", "greatest depth"},
    Variable{Field::max_level, "max_level", "m", "highest level"},
    Variable{Field::max_speed, "max_speed", "m s-1", "greatest speed"},
    Variable{Field::arrival_time, "arrival_time", "s", "arrival time"}};

}  // namespace thalweg
