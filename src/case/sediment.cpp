#include <algorithm>

#include "case/sections.hpp"

namespace thalweg {
namespace {

BedLoad read_bed_load(const Entry& entry, const Model& model) {
  BedLoad load;
  load.law = entry.required("law").choice<BedLoadLaw>(
      {{"grass", BedLoadLaw::grass}, {"meyer-peter-mueller", BedLoadLaw::meyer_peter_mueller}});
  if (load.law == BedLoadLaw::grass) {
    entry.allow({"law", "porosity", "thickness", "floor", "coefficient"});
    load.coefficient = entry.required("coefficient").not_negative();
    return load;
  }
  entry.allow({"law", "porosity", "thickness", "floor", "diameter", "relative_density",
               "critical_shields"});
  if (model.friction.law == FrictionLaw::frictionless) {
    entry["law"].fail("this law needs the stress on the bed, and the case has no friction");
  }
  load.diameter = entry.required("diameter").positive();
  if (const Entry density = entry["relative_density"]) {
    load.relative_density = density.number();
    if (load.relative_density <= 1) {
      density.expected("more than 1, or the grains would float");
    }
  }
  load.critical_shields = entry["critical_shields"].not_negative_or(load.critical_shields);
  return load;
}

}  // namespace

std::optional<Sediment> read_sediment(const Entry& entry, const Model& model) {
  if (!entry) {
    return std::nullopt;
  }
  Sediment sediment{read_bed_load(entry, model)};
  if (const Entry porosity = entry["porosity"]) {
    sediment.porosity = porosity.not_negative();
    if (sediment.porosity >= 1) {
      porosity.expected("a share of the bed's volume, below 1");
    }
  }
  const Places cells = cell_places(model);
  sediment.thickness = read_amounts(entry["thickness"], cells, Quantity::length);
  if (const Entry floor = entry["floor"]) {
    if (entry["thickness"]) {
      floor.fail("give either this or the thickness");
    }
    // Where no layer applies there is no floor.
    sediment.thickness =
        read_field(floor, cells, std::vector<double>(cells.count, -1e9), Quantity::length);
    for (Index cell = 0; cell < model.cell_count(); ++cell) {
      sediment.thickness[cell] = std::max(model.bed(cell) - sediment.thickness[cell], 0.0);
    }
  }
  return sediment;
}

}  // namespace thalweg
