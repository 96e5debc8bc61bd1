#include "case/sections.hpp"

namespace thalweg {

Scheme read_scheme(const Entry& root, double end_time) {
  const Entry entry = root["scheme"];
  entry.allow({"method", "precision", "cfl"});
  Scheme scheme;
  // A run that would take a billion steps has broken down.
  scheme.shortest_step = 1e-9 * end_time;
  if (const Entry method = entry["method"]) {
    method.choice<int>({{"godunov", 0}});
  }
  if (const Entry precision = entry["precision"]) {
    scheme.precision = precision.choice<Precision>(
        {{"double", Precision::double_precision}, {"single", Precision::single_precision}});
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
