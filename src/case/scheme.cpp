#include "case/sections.hpp"

namespace thalweg {

namespace {

template <class Value>
void read_option(const Entry& entry, Value& value,
                 const std::vector<std::pair<std::string, Value>>& options) {
  if (entry) {
    value = entry.choice(options);
  }
}

void read_slopes(const Entry& entry, Scheme& scheme) {
  read_option(entry["order"], scheme.order, {{"1", 1}, {"2", 2}});
  read_option(entry["limiter"], scheme.limiter,
              {{"barth", Limiter::barth}, {"lcd", Limiter::lcd}, {"wbap", Limiter::wbap}});
  read_option(entry["slopes_from"], scheme.slopes_from_vertices,
              {{"centroids", false}, {"vertices", true}});
  read_option(entry["limit_at"], scheme.limit_at_vertices,
              {{"midpoints", false}, {"vertices", true}});
  read_option(entry["fluxes_at"], scheme.fluxes_at_end_points,
              {{"midpoints", false}, {"end_points", true}});
  for (const char* key : {"limiter", "slopes_from", "limit_at"}) {
    if (scheme.order == 1 && entry[key]) {
      entry[key].warn("this has no effect, since a first-order scheme has no slopes");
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

}  // namespace

Scheme read_scheme(const Entry& root, double end_time, bool on_raster) {
  const Entry entry = root["scheme"];
  entry.allow({"method", "flux", "order", "limiter", "slopes_from", "limit_at", "fluxes_at",
               "stepping", "precision", "cfl", "local_steps"});
  Scheme scheme;
  // A run that would take a billion steps has broken down.
  scheme.shortest_step = 1e-9 * end_time;
  if (const Entry method = entry["method"]) {
    method.choice<int>({{"godunov", 0}});
  }
  if (const Entry local = entry["local_steps"]; local && local.flag()) {
    local.fail("this version has no local time stepping");
  }
  read_option(entry["precision"], scheme.precision,
              {{"double", Precision::double_precision}, {"single", Precision::single_precision}});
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
  if (const Entry courant = entry["cfl"]) {
    scheme.courant = courant.positive();
    if (scheme.courant > 1) {
      courant.expected("at most 1, the limit of stability");
    }
  }
  if (const Entry step = root["time"]["step"]) {
    if (entry["cfl"]) {
      step.fail("give either this or scheme.cfl");
    }
    scheme.fixed_step = step.duration();
  }
  return scheme;
}

}  // namespace thalweg
