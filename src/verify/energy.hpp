// The energy of the currents, by which a lake is seen to be stable.
#pragma once

#include "thalweg/engine.hpp"

namespace thalweg {

/// Over the density, m5/s2.
inline double kinetic_energy(const Model& model, Engine& engine) {
  const auto size = engine.field(model.channel ? Field::flow_area : Field::depth);
  const auto east = engine.field(Field::velocity_x);
  const auto north = engine.field(Field::velocity_y);
  double sum = 0;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    const double volume =
        size[cell] * (model.channel ? model.channel->length(cell) : model.area(cell));
    sum += volume * (east[cell] * east[cell] + north[cell] * north[cell]);
  }
  return sum / 2;
}

}  // namespace thalweg
