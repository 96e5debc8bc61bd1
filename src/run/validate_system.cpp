// What the domains of a system, and the links between them, must have in common.
#include <fmt/format.h>

#include <map>

#include "core/boundary_kinds.hpp"
#include "mesh/geometry.hpp"
#include "mesh/outline.hpp"
#include "run/validate.hpp"

namespace thalweg {
namespace {

void require_of_system(bool condition, const std::string& what) {
  if (!condition) {
    throw InputError("the system is not valid: " + what);
  }
}

double side_length(const Model& model, Side side) {
  const BoundaryEdge edge =
      model.raster ? boundary_edge_of(*model.raster, side) : boundary_edge_of(model.mesh, side);
  return magnitude(edge.to - edge.from);
}

void require_common_clock(const Model& model, const Model& first) {
  require_of_system(model.physics.gravity == first.physics.gravity &&
                        model.scheme.fixed_step == first.scheme.fixed_step,
                    "its domains must have the same gravity, and the same fixed step or none");
  require_of_system(
      std::ranges::equal(model.scalars, first.scalars,
                         [](const Scalar& a, const Scalar& b) { return a.name == b.name; }),
      "its domains must have the same scalars, in the same order");
  require_of_system(!model.scheme.local_steps.value_or(false),
                    "local steps do not go with several domains");
  require_of_system(model.scheme.redistribute,
                    "without redistribution a domain repeats steps, which the others cannot");
}

/// All that have a name, with the place of each boundary that is a port.
std::map<std::string, SolverPlan::End> ports_by_name(std::span<const Model> domains) {
  std::map<std::string, SolverPlan::End> ports;
  std::map<std::string, int> uses;
  const auto note = [&](const std::string& name) {
    require_of_system(name.empty() || ++uses[name] == 1,
                      fmt::format("two things are named '{}'", name));
  };
  for (std::size_t domain = 0; domain < domains.size(); ++domain) {
    const Model& model = domains[domain];
    for (std::size_t number = 0; number < model.boundaries.size(); ++number) {
      const Boundary& boundary = model.boundaries[number];
      note(boundary.name);
      if (given_to(boundary) == Given::link) {
        require_of_system(!boundary.name.empty(), "a port needs a name, and a link");
        ports[boundary.name] = {domain, number};
      }
    }
    for (const Inflow& inflow : model.inflows) {
      note(inflow.name);
    }
    std::ranges::for_each(model.rain.names, note);
  }
  return ports;
}

}  // namespace

SolverPlan::Links validate_system(std::span<const Model> domains, const std::vector<Link>& links) {
  require_of_system(!domains.empty(), "it has no domain");
  for (const Model& model : domains) {
    validate(model);
    if (domains.size() > 1) {
      require_common_clock(model, domains.front());
    }
  }
  std::map<std::string, SolverPlan::End> ports = ports_by_name(domains);
  const auto take = [&](const std::string& name) {
    const auto port = ports.extract(name);
    require_of_system(!port.empty(), fmt::format("'{}' is no port, or has two links", name));
    return port.mapped();
  };
  SolverPlan::Links ends;
  for (const Link& link : links) {
    const auto [from, to] = ends.emplace_back(take(link.from), take(link.to));
    const Model& first = domains[from.domain];
    const Model& second = domains[to.domain];
    require_of_system(
        std::ranges::equal(
            first.boundaries[from.boundary].sides, second.boundaries[to.boundary].sides,
            [&](Side a, Side b) {
              return std::abs(side_length(first, a) / side_length(second, b) - 1) < 1e-6;
            }),
        fmt::format("the sides of '{}' and '{}' must come in pairs of equal length", link.from,
                    link.to));
  }
  require_of_system(ports.empty(), fmt::format("the port '{}' has no link",
                                               ports.empty() ? "" : ports.begin()->first));
  return ends;
}

}  // namespace thalweg
