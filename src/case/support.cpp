#include "case/support.hpp"

#include <fmt/format.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <initializer_list>

#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

struct Feature {
  const char* key;
  const char* name;
  bool used;
  std::vector<Method> methods;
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

/// What keeps the model from taking local steps, or null.
const char* obstacle_to_local_steps(const Model& model) {
  const Scheme& scheme = model.scheme;
  for (const auto& [present, name] :
       {std::pair{scheme.method != Method::godunov, "a method other than godunov"},
        {model.raster.has_value(), "a raster"},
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

const char* name_of(Method method) {
  return std::array{"godunov", "mast", "catella", "roe-upwind"}.at(
      static_cast<std::size_t>(method));
}

std::optional<Unsupported> find_unsupported(const Model& model) {
  using enum Method;
  const Physics& physics = model.physics;
  const Scheme& scheme = model.scheme;
  const bool in_channel = model.channel.has_value();
  const std::vector<Feature> features{
      {"mesh", "a channel", in_channel, {catella, mast, roe_upwind}},
      {"mesh",
       "a channel that is not one rectangle all along",
       in_channel && !is_one_rectangle(*model.channel),
       {catella, mast}},
      {"initial", "a start from steady flow", model.initial.steady, {catella, mast}},
      {"sediment", "sediment", model.sediment.has_value(), {roe_upwind}},
      {"mesh", "a raster", model.raster.has_value(), {godunov}},
      {"mesh", "a mesh in two dimensions", !in_channel, {godunov, mast, roe_upwind}},
      {"mesh", "quadrilaterals", has_quadrilaterals(model), {godunov, roe_upwind}},
      {"scheme.precision",
       "single precision",
       scheme.precision == Precision::single_precision,
       {godunov}},
      {"scalars", "scalars", !model.scalars.empty(), {godunov, roe_upwind}},
      {"scalars",
       "a scalar's dispersion, decay or source",
       std::any_of(model.scalars.begin(), model.scalars.end(),
                   [](const Scalar& scalar) { return scalar.disperses() || scalar.reacts(); }),
       {godunov}},
      {"scheme",
       "a choice of the scalars' slopes",
       scheme.scalar_limiter || scheme.scalar_slopes_from_vertices ||
           scheme.scalar_limit_at_vertices,
       {godunov}},
      {"infiltration", "infiltration", model.infiltration.present(), {godunov}},
      {"friction", "Haaland's friction", model.friction.law == FrictionLaw::haaland, {godunov}},
      {"physics.wind", "wind", physics.windy(), {godunov}},
      {"physics.coriolis", "the Coriolis force", physics.coriolis != 0, {godunov}},
      {"physics.eddy_viscosity", "eddy viscosity", physics.eddy_viscosity > 0, {godunov}},
      {"scheme.profile", "the logarithmic profile", scheme.logarithmic_profile, {catella}}};
  for (const Feature& feature : features) {
    if (feature.used &&
        std::count(feature.methods.begin(), feature.methods.end(), scheme.method) == 0) {
      std::vector<std::string> names(feature.methods.size());
      std::transform(feature.methods.begin(), feature.methods.end(), names.begin(), name_of);
      return Unsupported{
          feature.key, fmt::format("the method {} does not support {}; {} does",
                                   name_of(scheme.method), feature.name, fmt::join(names, " or "))};
    }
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
