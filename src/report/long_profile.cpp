#include <fmt/format.h>

#include "report/plot.hpp"
#include "report/sections.hpp"
#include "report/slider.hpp"

namespace thalweg {
namespace {

Series along(const Channel& channel, const std::vector<double>& values) {
  Series series;
  for (Index cell = 0; cell < channel.cell_count(); ++cell) {
    series.knots.push_back({channel.chainage(cell), values[cell]});
  }
  return thinned(series);
}

Series observed_peaks(const Simulation& simulation) {
  Series marks;
  for (const Gauge& gauge : simulation.model.gauges) {
    if (const auto found = simulation.observed.find(gauge.name);
        found != simulation.observed.end()) {
      marks.knots.push_back(
          {simulation.model.origin().x + gauge.position.x, found->second.max_level.value_or(NAN)});
    }
  }
  return thinned(marks);
}

}  // namespace

Envelope::Envelope(const Channel& channel, Domain& domain)
    : level(along(channel, domain.field(Field::max_level))),
      discharge(along(channel, domain.field(Field::max_discharge))) {}

std::string profile_section(const EndedRun& run, const Envelope& envelope) {
  const Simulation& simulation = run.simulation;
  const SavedFields saved(run.folder, simulation.model);
  const std::vector<double> times = saved.times();
  const std::vector<std::size_t> frames = choose_frames(times.size(), 150);
  const auto curve = [&](const char* variable, std::size_t frame) {
    Series series;
    saved.source(variable, frame)([&](const std::vector<double>& values) {
      series = along(simulation.model.channel.value(), values);
    });
    return series;
  };
  std::string notes;
  const auto add_frames = [&](Plot& plot, const char* variable, const char* name,
                              const char* style) {
    if (!is_chosen(variable, simulation)) {
      notes += html_note(fmt::format(
          "The slider would show <code>{}</code>, if <code>output.variables</code> had it.",
          variable));
      return;
    }
    for (std::size_t number = 0; number < frames.size(); ++number) {
      plot.curves.push_back(
          {number == 0 ? name : "", style, curve(variable, frames[number]), number});
    }
  };

  Plot levels{"Levels", {"Chainage, m"}, {"Elevation, m"}, {}, true};
  levels.curves.push_back({"highest level", "peak", envelope.level});
  add_frames(levels, "level", "level", "water");
  if (bed_in_frames(simulation)) {
    add_frames(levels, "bed", "thalweg", "bed");
  } else {
    levels.curves.push_back({"thalweg", "bed", curve("bed", 0)});
  }
  if (const Series marks = observed_peaks(simulation); !marks.empty()) {
    levels.curves.push_back({"observed highest level", "marks", marks});
  }
  Plot flows{"Discharge", {"Chainage, m"}, Plot::discharge_axis(), {}, true};
  flows.curves.push_back({"greatest discharge", "peak", envelope.discharge});
  add_frames(flows, "discharge", "discharge", "water");
  return html_section("profile", "Long profile",
                      html_slider(times, frames) + levels.html() + flows.html() + notes);
}

}  // namespace thalweg
