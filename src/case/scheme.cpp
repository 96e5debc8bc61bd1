#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>

#include "case/sections.hpp"
#include "case/support.hpp"
#include "mesh/geometry.hpp"

namespace thalweg {

namespace {

constexpr const char* no_slopes = "this has no effect, since a first-order scheme has no slopes";

template <class Value>
void read_option(const Entry& entry, Value& value,
                 const std::vector<std::pair<std::string, Value>>& options) {
  if (entry) {
    value = entry.choice(options);
  }
}

/// An option with two values, of which `on` makes it true.
void read_switch(const Entry& entry, bool& value, const char* off, const char* on) {
  read_option(entry, value, {{off, false}, {on, true}});
}

void read_slopes(const Entry& entry, Scheme& scheme) {
  read_option(entry["order"], scheme.order, {{"1", 1}, {"2", 2}});
  read_option(entry["limiter"], scheme.limiter,
              {{"barth", Limiter::barth}, {"lcd", Limiter::lcd}, {"wbap", Limiter::wbap}});
  read_switch(entry["slopes_from"], scheme.slopes_from_vertices, "centroids", "vertices");
  read_switch(entry["limit_at"], scheme.limit_at_vertices, "midpoints", "vertices");
  read_switch(entry["fluxes_at"], scheme.fluxes_at_end_points, "midpoints", "end_points");
  for (const char* key : {"limiter", "slopes_from", "limit_at"}) {
    if (scheme.order == 1 && entry[key]) {
      entry[key].warn(no_slopes);
    }
  }
  if (scheme.order == 2 && scheme.fluxes_at_end_points && !scheme.limit_at_vertices) {
    entry["fluxes_at"].fail(
        "this is unstable unless the slopes are limited there too, by limit_at: vertices");
  }
  if (scheme.limiter == Limiter::wbap && scheme.limit_at_vertices) {
    entry["limit_at"].fail("wbap compares slopes, and limits at no point");
  }
}

void read_scalar_slopes(const Entry& entry, bool has_scalars, Scheme& scheme) {
  read_option(entry["scalar_limiter"], scheme.scalar_limiter,
              {{"barth", Limiter::barth}, {"lcd", Limiter::lcd}});
  read_switch(entry["scalar_slopes_from"], scheme.scalar_slopes_from_vertices, "centroids",
              "vertices");
  read_option(entry["scalar_limit_at"], scheme.scalar_limit_at_vertices,
              {{"midpoints", false}, {"vertices", true}});
  for (const char* key : {"scalar_limiter", "scalar_slopes_from", "scalar_limit_at"}) {
    if (entry[key] && !has_scalars) {
      entry[key].warn("this has no effect, since the case has no scalars");
    } else if (entry[key] && scheme.order == 1) {
      entry[key].warn(no_slopes);
    }
  }
}

void read_godunov(const Entry& entry, bool on_raster, Scheme& scheme) {
  read_option(entry["flux"], scheme.flux, {{"hllc", Flux::hllc}, {"roe", Flux::roe}});
  read_option(entry["stepping"], scheme.stepping,
              {{"hancock", Stepping::hancock}, {"rk4", Stepping::rk4}});
  read_slopes(entry, scheme);
  for (const auto& option : {std::pair{"stepping", scheme.stepping == Stepping::rk4},
                             {"limiter", scheme.limiter == Limiter::wbap},
                             {"slopes_from", scheme.slopes_from_vertices},
                             {"limit_at", scheme.limit_at_vertices},
                             {"fluxes_at", scheme.fluxes_at_end_points}}) {
    if (on_raster && option.second) {
      entry[option.first].fail(excerpt(entry[option.first].text()) +
                               " is for meshes, and this is a raster");
    }
  }
  if (on_raster && scheme.order == 2 && scheme.limiter == Limiter::lcd) {
    entry["limiter"].warn(
        "this has no effect on a raster: its slopes are limited along each axis, where lcd and "
        "barth are the same limiter");
  }
}

/// The diameter of the smallest cell's inner circle, or a channel's shortest cell, m.
double least_cell_size(const Model& model) {
  if (model.raster) {
    return std::min(model.raster->cell_size.x, model.raster->cell_size.y);
  }
  double least = HUGE_VAL;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    least = std::min(least, model.channel ? model.channel->length(cell)
                                          : 4 * model.area(cell) / perimeter(model.mesh, cell));
  }
  return least;
}

/// A run that would take a billion steps has broken down, unless it is a long one with short
/// floods. So a step is also sound if no wave could be too fast for it, and a day takes fewer.
double shortest_sound_step(const Model& model, double courant, double end_time) {
  constexpr double speed_of_sound = 1500;  // In water, m/s.
  constexpr double day = 86400;
  // A step moves a wave by about a quarter of a cell's size, since all its sides count.
  const double of_cells = std::min(courant, 1.0) * least_cell_size(model) / (4 * speed_of_sound);
  const double clock_resolution = 64 * std::numeric_limits<double>::epsilon() * end_time;
  return std::min(1e-9 * end_time, std::max({of_cells, 1e-9 * day, clock_resolution}));
}

void refuse_options_of_other_methods(const Entry& entry, Method method) {
  static const std::map<std::string, Method> owners{{"flux", Method::godunov},
                                                    {"order", Method::godunov},
                                                    {"limiter", Method::godunov},
                                                    {"slopes_from", Method::godunov},
                                                    {"limit_at", Method::godunov},
                                                    {"fluxes_at", Method::godunov},
                                                    {"stepping", Method::godunov},
                                                    {"profile", Method::catella},
                                                    {"tolerance", Method::mast},
                                                    {"iterations", Method::mast},
                                                    {"friction", Method::roe_upwind},
                                                    {"fronts", Method::roe_upwind},
                                                    {"solute", Method::roe_upwind},
                                                    {"assignment", Method::catella},
                                                    {"weight", Method::mast},
                                                    {"scalar_limiter", Method::godunov},
                                                    {"scalar_slopes_from", Method::godunov},
                                                    {"scalar_limit_at", Method::godunov}};
  std::vector<std::string> keys = names_in(owners);
  keys.insert(keys.begin(), {"method", "precision", "cfl", "local_steps"});
  for (const std::string& key : entry.allow(keys).keys()) {
    if (owners.contains(key) && owners.at(key) != method) {
      entry[key].fail(fmt::format("this is an option of the method {}, and not of {}",
                                  name_of(owners.at(key)), name_of(method)));
    }
  }
}

void read_mast(const Entry& entry, Scheme& scheme) {
  scheme.courant = 3;
  if (const Entry tolerance = entry["tolerance"]) {
    scheme.solver_tolerance = tolerance.positive();
    if (scheme.solver_tolerance >= 1) {
      tolerance.expected("a relative residual, below 1");
    }
  }
  if (const Entry iterations = entry["iterations"]) {
    scheme.solver_iterations = iterations.count();
  }
  if (const Entry weight = entry["weight"]) {
    scheme.implicit_weight = weight.positive();
    if (*scheme.implicit_weight < 0.5 || *scheme.implicit_weight > 1) {
      weight.expected("a number from 0.5 to 1");
    }
  }
}

}  // namespace

Scheme read_scheme(const Entry& root, double end_time, const Model& model) {
  const Entry entry = root["scheme"];
  Scheme scheme;
  scheme.method = model.channel ? Method::catella : Method::godunov;
  scheme.method = root["sediment"] ? Method::roe_upwind : scheme.method;
  read_option(entry["method"], scheme.method,
              {{"godunov", Method::godunov},
               {"mast", Method::mast},
               {"catella", Method::catella},
               {"roe-upwind", Method::roe_upwind}});
  refuse_options_of_other_methods(entry, scheme.method);
  if (const Entry local = entry["local_steps"]) {
    scheme.local_steps = local.flag();
  }
  read_option(entry["precision"], scheme.precision,
              {{"double", Precision::double_precision}, {"single", Precision::single_precision}});
  read_switch(entry["profile"], scheme.logarithmic_profile, "subsections", "logarithmic");
  read_switch(entry["friction"], scheme.pointwise_friction, "upwind", "pointwise");
  read_option(entry["fronts"], scheme.redistribute, {{"redistribute", true}, {"gamma", false}});
  read_switch(entry["solute"], scheme.solute_waves, "donor", "waves");
  if (entry["solute"] && !root["scalars"]) {
    entry["solute"].warn("this has no effect, since the case has no scalars");
  }
  read_switch(entry["assignment"], scheme.printed_assignment, "continuous", "printed");
  read_godunov(entry, model.raster.has_value(), scheme);
  read_scalar_slopes(entry, static_cast<bool>(root["scalars"]), scheme);
  if (scheme.method == Method::mast) {
    read_mast(entry, scheme);
  }
  if (const Entry courant = entry["cfl"]) {
    scheme.courant = courant.positive();
    if (scheme.courant > 1 && scheme.method != Method::mast) {
      courant.expected("at most 1, the limit of stability");
    }
  }
  scheme.shortest_step = shortest_sound_step(model, scheme.courant, end_time);
  if (const Entry step = root["time"]["step"]) {
    if (entry["cfl"]) {
      step.fail("give either this or scheme.cfl");
    }
    scheme.fixed_step = step.duration();
  }
  return scheme;
}

}  // namespace thalweg
