#include "output/summary.hpp"

#include <algorithm>
#include <array>

#include "case/support.hpp"
#include "case/variables.hpp"
#include "output/folder.hpp"
#include "output/gauge_peaks.hpp"

namespace thalweg {
namespace {

/// A NaN, such as the arrival time of a gauge that stayed dry, becomes null.
Json gauge_entries(Domain& domain, const Model& model) {
  // Appended, since this ordered map would compare each new name with all the others.
  Json::object_t entries;
  entries.reserve(model.gauges.size());
  for (const GaugePeaks& peaks : gauge_peaks(domain, model)) {
    entries.emplace_back(model.gauges[entries.size()].name,
                         Json{{"max_level", peaks.max_level},
                              {"max_depth", peaks.max_depth},
                              {"arrival_time", peaks.arrival_time},
                              {"wave_arrival_time", peaks.wave_arrival_time}});
  }
  return entries;
}

Json worst_limiters(const Domain& domain, const Model& model) {
  constexpr std::size_t listed = 10;
  std::vector<StepLimiter> limiters = domain.step_limiters();
  std::sort(limiters.begin(), limiters.end(), [](StepLimiter a, StepLimiter b) {
    return std::pair(b.steps, a.cell) < std::pair(a.steps, b.cell);
  });
  limiters.resize(std::min(limiters.size(), listed));
  Json worst = Json::array();
  for (const StepLimiter limiter : limiters) {
    const Point where = model.origin() + model.centroid(limiter.cell);
    worst.push_back(
        {{"cell", limiter.cell}, {"x", where.x}, {"y", where.y}, {"steps", limiter.steps}});
  }
  return worst;
}

}  // namespace

Json write_summary(const std::filesystem::path& folder, const Simulation& simulation,
                   Domain& domain, const RunRecord& record) {
  constexpr std::array outcomes{"completed", "stopped", "failed"};
  const Model& model = simulation.model;
  const Progress& progress = record.summary.progress;
  Json summary{
      {"title", simulation.title},
      {"version", THALWEG_VERSION},
      {"format_version", results_format},
      {"status", outcomes.at(static_cast<std::size_t>(record.outcome))},
      {"cells", model.cell_count()},
      {"steps", progress.steps},
      {"cell_updates", progress.cell_updates},
      {"end_time", progress.time},
      {"wall_seconds", record.wall_seconds},
      {"solve_seconds", record.summary.solve_seconds},
      {"device", domain.device().backend},
      {"device_name", domain.device().name},
      {"threads", domain.device().threads},
      {"ranks", domain.device().ranks},
      {"method", name_of(model.scheme.method)},
      {"precision", model.scheme.precision == Precision::single_precision ? "single" : "double"},
      {"volume",
       {{"initial", record.first.stored},
        {"final", record.last.stored},
        {"inflow", record.last.gains()},
        {"outflow", record.last.losses()},
        {"clamped", record.last.clamped},
        {"relative_error", record.summary.volume_error}}},
      {"step_limiters", worst_limiters(domain, model)},
      {"gauges", gauge_entries(domain, model)}};
  if (const ScalarBalance& grains = record.last.sediment; model.sediment) {
    summary["sediment"] = {
        {"gained", grains.stored}, {"inflow", grains.inflow}, {"outflow", grains.outflow}};
  }
  for (const Statistic& statistic : domain.statistics()) {
    const bool whole = statistic.value == std::floor(statistic.value);
    summary[name_of(model.scheme.method)][statistic.name] =
        whole ? Json(static_cast<std::int64_t>(statistic.value)) : Json(statistic.value);
  }
  if (record.outcome == Outcome::failed) {
    summary["error"] = record.error;
  }
  summary["case"] = simulation.case_text;
  TextFile(folder / "summary.json").write(json_text(summary, 2) + "\n");
  return summary;
}

}  // namespace thalweg
