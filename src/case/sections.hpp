// The readers of a case file's sections.
#pragma once

#include "case/entry.hpp"
#include "case/field.hpp"
#include "formats/terrain_raster.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

/// `mesh`, `crs` and `bed`. The model has its physics already. Given `later`, a raster is left
/// without its bed, and gets there what read_bed_of_part() needs.
void read_terrain(const Entry& root, Model& model, BedReader* later = nullptr);
void read_bed_of_part(const Entry& root, const Model& whole, const BedReader& from_file,
                      Model& part);

InitialState read_initial_state(const Entry& entry, const Model& model);
Friction read_friction(const Entry& entry, const Places& cells, double gravity);
std::vector<Scalar> read_scalars(const Entry& entry, const Places& cells);

/// The boundaries' types and sides.
std::vector<Boundary> locate_boundaries(const Entry& entry, const Model& model);

/// The rest of them. The model has its friction, scalars and sediment already.
void read_conditions(const Entry& entry, double end_time, Model& model);

std::vector<Inflow> read_inflows(const Entry& entry, const Model& model, double end_time);

Rain read_rain(const Entry& entry, const Places& cells, double end_time);
Infiltration read_infiltration(const Entry& entry, const Places& cells);

/// The model has its bed and friction already.
std::optional<Sediment> read_sediment(const Entry& entry, const Model& model);

Physics read_physics(const Entry& entry);

/// `scheme` and `time.step`.
Scheme read_scheme(const Entry& root, double end_time, const Model& model);

/// Fills in the gauges, the lines, the arrival depth, the variables and the intervals.
void read_output(const Entry& entry, Simulation& simulation);

/// For a process that is to hold only a part of a raster.
struct RasterPart {
  /// Picks its cells, from a model that has no bed and of its boundaries only the types and sides.
  std::function<Raster(const Model&)> choose;
  Model model{};  ///< Gets all that goes cell by cell. The whole gets the rest.
};

/// A mesh or a channel is always read whole.
Simulation read_case(const Entry& root, RasterPart* part = nullptr);

/// The optional `name` of a boundary, an inflow or a layer of rain.
std::string read_name(const Entry& entry);

}  // namespace thalweg
