#include "case/sections.hpp"

namespace thalweg {

Friction read_friction(const Entry& entry, const Places& cells) {
  if (!entry || (!entry.is_map() && !entry.is_list() && entry.text() == "none")) {
    return {};
  }
  entry.allow({"manning"}).one_of({"manning"});
  return {FrictionLaw::manning, read_amounts(entry["manning"], cells)};
}

Physics read_physics(const Entry& entry) {
  Physics physics;
  if (const Entry gravity = entry.allow({"gravity"})["gravity"]) {
    physics.gravity = gravity.positive();
  }
  return physics;
}

}  // namespace thalweg
