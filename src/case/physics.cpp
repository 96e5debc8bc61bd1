#include <algorithm>
#include <cmath>

#include "case/sections.hpp"

namespace thalweg {
namespace {

/// The stress over the water's density, from the wind 10 m up.
Point wind_stress(const Entry& wind, const Entry& drag) {
  constexpr double air_over_water = 1.225 / 1000;
  const Point velocity = wind.point();
  const double speed = std::hypot(velocity.x, velocity.y);
  // Garratt (1977), held at its value for a hurricane.
  const double coefficient = drag.not_negative_or(std::min(0.75 + 0.067 * speed, 3.5) / 1000);
  return air_over_water * coefficient * speed * velocity;
}

void read_dispersion(const Entry& entry, Scalar& scalar) {
  if (!entry.is_map()) {
    scalar.dispersion_xx = scalar.dispersion_yy = entry.not_negative();
    return;
  }
  entry.allow({"xx", "xy", "yy"});
  scalar.dispersion_xx = entry.required("xx").not_negative();
  scalar.dispersion_yy = entry.required("yy").not_negative();
  scalar.dispersion_xy = entry["xy"].number_or(0);
  if (std::pow(scalar.dispersion_xy, 2) > scalar.dispersion_xx * scalar.dispersion_yy) {
    entry.fail("xy^2 may not exceed xx yy, or the scalar would gather instead of spreading");
  }
}

/// It names a variable in the results and a column in the tables.
std::string read_scalar_name(const Entry& entry, const std::vector<Scalar>& earlier) {
  static const std::vector<std::string> taken{"time",
                                              "gauge",
                                              "depth",
                                              "level",
                                              "bed",
                                              "velocity_x",
                                              "velocity_y",
                                              "discharge",
                                              "discharge_x",
                                              "discharge_y",
                                              "arrival_time",
                                              "mesh",
                                              "cell",
                                              "node",
                                              "corner",
                                              "x",
                                              "y",
                                              "crs",
                                              "boundary",
                                              "froude",
                                              "chainage",
                                              "wave_arrival_time"};
  std::string name = entry.text();
  const std::string lower = lower_case(name);
  if (name.empty() || name.size() > 64 || lower[0] < 'a' ||
      lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
    entry.expected("a name of up to 64 letters, digits and _, with a letter first");
  }
  const auto same = [&](const Scalar& other) { return other.name == name; };
  if (std::count(taken.begin(), taken.end(), name) > 0 ||
      std::any_of(earlier.begin(), earlier.end(), same) || name.starts_with("max_") ||
      name.starts_with("cell_") || name.starts_with("node_") || name.starts_with("xdmf_")) {
    entry.fail("the name " + excerpt(name) + " is taken");
  }
  return name;
}

}  // namespace

Friction read_friction(const Entry& entry, const Places& cells, double gravity) {
  if (!entry || entry.is_word("none")) {
    return {};
  }
  const std::vector<std::string> laws{"manning", "strickler", "chezy", "drag", "haaland"};
  const std::string law = entry.allow(laws).one_of(laws);
  std::vector<double> values = read_amounts(entry[law], cells);
  if (law == "strickler" || law == "chezy") {
    for (double& value : values) {
      if (value == 0) {
        entry[law].fail("must be above 0 in every cell");
      }
      value = law == "strickler" ? 1 / value : gravity / (value * value);
    }
  }
  if (law == "manning" || law == "strickler") {
    return {FrictionLaw::manning, std::move(values)};
  }
  return {law == "haaland" ? FrictionLaw::haaland : FrictionLaw::drag, std::move(values)};
}

Physics read_physics(const Entry& entry) {
  entry.allow({"gravity", "coriolis", "wind", "wind_drag", "eddy_viscosity"});
  Physics physics;
  physics.gravity = entry["gravity"].positive_or(physics.gravity);
  physics.coriolis = entry["coriolis"].number_or(physics.coriolis);
  if (entry["wind"] || entry["wind_drag"]) {
    physics.wind_stress = wind_stress(entry.required("wind"), entry["wind_drag"]);
  }
  physics.eddy_viscosity = entry["eddy_viscosity"].not_negative_or(physics.eddy_viscosity);
  return physics;
}

std::vector<Scalar> read_scalars(const Entry& entry, const Places& cells) {
  std::vector<Scalar> scalars;
  for (const Entry& item : entry.items()) {
    item.allow({"name", "initial", "dispersion", "decay", "source"});
    Scalar scalar{read_scalar_name(item.required("name"), scalars)};
    scalar.initial = read_per_cell(item["initial"], cells);
    scalar.source = read_per_cell(item["source"], cells);
    scalar.decay = item["decay"].not_negative_or(0);
    if (const Entry dispersion = item["dispersion"]) {
      read_dispersion(dispersion, scalar);
    }
    scalars.push_back(std::move(scalar));
  }
  return scalars;
}

}  // namespace thalweg
