#include "report/report.hpp"

#include <fmt/format.h>

#include "output/folder.hpp"
#include "report/assets.hpp"
#include "report/markup.hpp"

namespace thalweg {
namespace {

constexpr const char* page = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header><h1>{title}</h1>
{overview}</header>
{sections}<script>
{script}</script>
</body>
</html>
)";

}  // namespace

Report::Report(const Simulation& simulation, Domain& domain) : model_(simulation.model) {
  if (model_.channel) {
    envelope_.emplace(*model_.channel, domain);
    return;
  }
  for (const Variable& peak : peak_variables(model_)) {
    const bool of_time =
        peak.field.kind == Field::arrival_time || peak.field.kind == Field::wave_arrival_time;
    if ((of_time || peak.field.kind == Field::max_depth) && !is_chosen(peak.name, simulation)) {
      unsaved_[peak.name] =
          grid().sample([&](const PieceUser& use) { domain.field_in_pieces(peak.field, use); },
                        of_time ? PixelGrid::Keep::lowest : PixelGrid::Keep::highest);
    }
  }
}

const PixelGrid& Report::grid() { return grid_ ? *grid_ : grid_.emplace(model_); }

void Report::write(const EndedRun& run) {
  // Every part but the frames has a bound of its own, and together they stay below 9 MB.
  constexpr std::size_t most_bytes = 9'500'000;
  const std::string rest =
      gauge_sections(run) + balance_section(run) + step_section(run) + settings_section(run);
  const std::string views =
      envelope_ ? profile_section(run, *envelope_)
                : map_sections(run, grid(), std::move(unsaved_), most_bytes - rest.size());
  const std::string& title = run.simulation.title;
  TextFile(run.folder / "report.html")
      .write(fmt::format(page, fmt::arg("title", title.empty() ? "Thalweg" : as_text(title, 300)),
                         fmt::arg("style", page_style), fmt::arg("overview", overview(run)),
                         fmt::arg("sections", views + rest), fmt::arg("script", page_script)));
}

}  // namespace thalweg
