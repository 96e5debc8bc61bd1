#include "run/make_engine.hpp"

#include "case/support.hpp"
#include "mesh/geometry.hpp"
#include "mesh/hilbert.hpp"
#include "mesh/staircase.hpp"
#include "run/backends.hpp"
#include "run/threads.hpp"
#include "run/validate.hpp"

namespace thalweg {
namespace {

std::unique_ptr<Engine> front_of(std::unique_ptr<DeviceSolver> solver) {
  return std::make_unique<EngineFront>(
      std::make_shared<std::unique_ptr<DeviceSolver>>(std::move(solver)), 0);
}

}  // namespace

std::unique_ptr<DeviceSolver> start_solver(std::span<const Model> domains,
                                           const std::vector<Link>& links,
                                           const DeviceRequest& request, bool steerable) {
  SolverPlan plan{{}, validate_system(domains, links), steerable};
  for (const Model& model : domains) {
    Part whole;
    whole.staircase_normals = staircase_normals(model);
    for (const Inflow& inflow : model.inflows) {
      whole.inflow_areas.push_back(area_of(model, inflow.cells));
    }
    plan.domains.push_back(
        {&model, model.raster || model.channel ? std::vector<Index>() : hilbert_order(model.mesh),
         domains.size() == 1 && takes_local_steps(model), std::move(whole)});
  }
  return choose_backend(request.backend).make_solver(std::move(plan), threads_for(request.threads));
}

std::unique_ptr<Engine> make_engine(const Model& model, const DeviceRequest& request) {
  return front_of(start_solver({&model, 1}, {}, request, false));
}

std::unique_ptr<Engine> make_part_engine(const Model& model, const DeviceRequest& request,
                                         std::vector<Index> order, bool local_steps, Part part) {
  validate_part(model);
  const Backend& backend = choose_backend(request.backend, part.peers->rank_on_machine());
  SolverPlan plan;
  plan.domains.push_back({&model, std::move(order), local_steps, std::move(part)});
  return front_of(backend.make_solver(std::move(plan), threads_for(request.threads)));
}

}  // namespace thalweg
