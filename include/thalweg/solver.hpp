// A solver that owns its models, steps several of them together, and can be steered between steps.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "thalweg/engine.hpp"

namespace thalweg {

/// Open water between two boundaries of the type `port`, by their names. The first side of the one
/// meets the first side of the other, and so on; each pair must be equally long.
struct Link {
  std::string from;
  std::string to;
};

/// Each domain is one scheme on one grid. They share the time step, the gravity and the scalars.
struct System {
  std::vector<Model> domains;
  std::vector<Link> links{};
};

/// A call that throws InputError has changed nothing.
class Solver {
public:
  /// Throws InputError if the system or the device is unusable.
  explicit Solver(System system, const DeviceRequest& request = {});
  explicit Solver(Model model, const DeviceRequest& request = {});
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// As for an Engine.
  Progress advance_towards(double time, std::int64_t most_steps);
  Progress advance_to(double time) { return advance_towards(time, INT64_MAX); }
  Progress progress() const;

  /// Of all the domains. What crosses a link is in the boundary flows of each one's own balance,
  /// and not in these.
  Balance balance();

  /// To read its fields. The reference holds as long as the solver lives.
  Domain& domain(std::size_t number = 0);

  /// With the beds, the roughness and the series as they have been set.
  const System& system() const;

  /// Sets the depth, the level, a velocity, a concentration or a channel's discharge, and keeps the
  /// others: one value per cell, or one for all. A level that is NaN leaves its cell's depth. A dry
  /// cell takes no velocity and no concentration, so set the depth first. The balance counts the
  /// water and the scalars that this adds or removes.
  void set_field(Field which, const PerCell& values, std::size_t domain = 0);

  /// Sets the coefficient of the model's friction law. This takes as long as making the solver.
  void set_roughness(const PerCell& coefficients, std::size_t domain = 0);

  /// Sets the elevation of each node of a mesh, each cell of a raster, or the thalweg of each cross
  /// section, m. The water keeps its depth. This takes as long as making the solver.
  void set_bed(const std::vector<double>& elevations, std::size_t domain = 0);

  /// From now on, replaces the value of the boundary, inflow or rain of that name, in SI units. The
  /// times of a series count from the start of the run. A rating takes its table.
  void set_value(const std::string& name, const Series& value);
  void set_value(const std::string& name, double value) {
    set_value(name, Series::constant(value));
  }

  void save(StateWriter& writer);

  /// Goes on, to the bit, as the solver that was saved would have. Its system() must be as that
  /// one's was. This takes as long as making the solver.
  void restore(StateReader& reader);

private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace thalweg
