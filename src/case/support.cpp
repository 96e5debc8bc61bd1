#include "case/support.hpp"

#include <fmt/format.h>
#include <malloc.h>

#include <algorithm>
#include <initializer_list>

#include "core/boundary_kinds.hpp"
#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

struct Use {
  Feature feature;
  const char* key;
  const char* name;
  bool used;
};

bool has_quadrilaterals(const Model& model) {
  return !model.channel && std::any_of(model.mesh.cells.begin(), model.mesh.cells.end(),
                                       [](const auto& nodes) { return nodes[3] != none; });
}

bool is_one_rectangle(const Channel& channel) {
  const auto width = [](const CrossSection& section) {
    return section.vertices[1].offset - section.vertices[0].offset;
  };
  return !channel.has_roughness() &&
         std::all_of(channel.sections.begin(), channel.sections.end(),
                     [&](const CrossSection& section) {
                       return section.vertices.size() == 2 &&
                              section.vertices[0].elevation == section.vertices[1].elevation &&
                              width(section) == width(channel.sections.front());
                     });
}

std::string methods_with(Feature feature) {
  std::vector<std::string> names;
  for (const SchemeFeatures& scheme : all_schemes()) {
    if (scheme.supports(feature)) {
      names.emplace_back(scheme.name);
    }
  }
  std::ranges::sort(names);
  return fmt::format("{}", fmt::join(names, " or "));
}

/// What keeps the model from taking local steps, or null.
const char* obstacle_to_local_steps(const Model& model) {
  const Scheme& scheme = model.scheme;
  for (const auto& [present, name] :
       {std::pair{scheme.method != Method::godunov, "a method other than godunov"},
        {model.raster.has_value(), "a raster"},
        {has_links(model), "links"},
        {scheme.fixed_step.has_value(), "a fixed time.step"},
        {scheme.stepping == Stepping::rk4, "stepping: rk4"},
        {scheme.order == 2 && scheme.limiter == Limiter::wbap, "limiter: wbap"},
        {scheme.order == 2 && scheme.slopes_from_vertices, "slopes_from: vertices"},
        {scheme.order == 2 && scheme.scalar_slopes_from_vertices, "scalar_slopes_from: vertices"},
        {scheme.fluxes_at_end_points, "fluxes_at: end_points"}}) {
    if (present) {
      return name;
    }
  }
  return nullptr;
}

/// How many times fewer updates local steps would take, if waves were equally fast everywhere.
double gain_from_sizes(const Mesh& mesh) {
  double greatest = 0;
  double sum = 0;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    const double pace = perimeter(mesh, cell) / mesh.area(cell);
    greatest = std::max(greatest, pace);
    sum += pace;
  }
  return greatest * mesh.cell_count() / sum;
}

}  // namespace

bool takes_local_steps(const Model& model) {
  if (model.scheme.local_steps) {
    return *model.scheme.local_steps;
  }
  // Rounding steps down to powers of two, and keeping the timetable, cost about half of the gain.
  constexpr double least_gain = 3;
  return obstacle_to_local_steps(model) == nullptr && !model.disperses() &&
         gain_from_sizes(model.mesh) >= least_gain;
}

void release_set_up(Model& model) {
  model.initial = {};
  model.mesh.facing = decltype(model.mesh.facing)();
  malloc_trim(0);
}

std::optional<Unsupported> find_unsupported(const Model& model) {
  using enum Feature;
  const Physics& physics = model.physics;
  const Scheme& scheme = model.scheme;
  const bool in_channel = model.channel.has_value();
  const bool reacts = std::ranges::any_of(model.scalars, &Scalar::reacts);
  for (const Use& use : std::initializer_list<Use>{
           {channel, "mesh", "a channel", in_channel},
           {surveyed_sections, "mesh", "a channel that is not one rectangle all along",
            in_channel && !is_one_rectangle(*model.channel)},
           {steady_start, "initial", "a start from steady flow", model.initial.steady},
           {sediment, "sediment", "sediment", model.sediment.has_value()},
           {raster, "mesh", "a raster", model.raster.has_value()},
           {mesh, "mesh", "a mesh in two dimensions", !in_channel},
           {quadrilaterals, "mesh", "quadrilaterals", has_quadrilaterals(model)},
           {single_precision, "scheme.precision", "single precision",
            scheme.precision == Precision::single_precision},
           {scalars, "scalars", "scalars", !model.scalars.empty()},
           {scalar_mixing, "scalars", "a scalar's dispersion, decay or source",
            model.disperses() || reacts},
           {scalar_slopes, "scheme", "a choice of the scalars' slopes",
            scheme.scalar_limiter || scheme.scalar_slopes_from_vertices ||
                scheme.scalar_limit_at_vertices},
           {infiltration, "infiltration", "infiltration", model.infiltration.present()},
           {haaland_friction, "friction", "Haaland's friction",
            model.friction.law == FrictionLaw::haaland},
           {wind, "physics.wind", "wind", physics.windy()},
           {coriolis, "physics.coriolis", "the Coriolis force", physics.coriolis != 0},
           {eddy_viscosity, "physics.eddy_viscosity", "eddy viscosity", physics.eddy_viscosity > 0},
           {logarithmic_profile, "scheme.profile", "the logarithmic profile",
            scheme.logarithmic_profile},
           {links, "boundaries", "links to other domains", has_links(model)}}) {
    if (use.used && !scheme_of(scheme.method).supports(use.feature)) {
      return Unsupported{
          use.key, fmt::format("the method {} does not support {}; {} does", name_of(scheme.method),
                               use.name, methods_with(use.feature))};
    }
  }
  if (has_links(model) && (model.sediment || model.disperses() || physics.eddy_viscosity > 0 ||
                           scheme.printed_assignment || model.initial.steady)) {
    return Unsupported{"boundaries",
                       "links to other domains do not go with sediment, dispersion, eddy "
                       "viscosity, the printed assignment or a steady start"};
  }
  if (scheme.scalar_limiter == Limiter::wbap) {
    return Unsupported{"scheme.scalar_limiter", "wbap would not keep a concentration in its range"};
  }
  if (model.raster &&
      (scheme.scalar_slopes_from_vertices || scheme.scalar_limit_at_vertices.value_or(false))) {
    return Unsupported{
        scheme.scalar_slopes_from_vertices ? "scheme.scalar_slopes_from" : "scheme.scalar_limit_at",
        "'vertices' is for meshes, and this is a raster"};
  }
  if (const char* obstacle = obstacle_to_local_steps(model);
      obstacle != nullptr && scheme.local_steps.value_or(false)) {
    return Unsupported{"scheme.local_steps",
                       fmt::format("local steps do not go with {}", obstacle)};
  }
  return std::nullopt;
}

}  // namespace thalweg
