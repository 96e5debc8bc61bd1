#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "report/misfit.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace thalweg {
namespace {

constexpr std::size_t most_plotted = 48;
constexpr std::size_t most_listed = 1000;

const Observed& observed_at(const Simulation& simulation, std::size_t gauge) {
  static const Observed nothing;
  const auto found = simulation.observed.find(simulation.model.gauges[gauge].name);
  return found != simulation.observed.end() ? found->second : nothing;
}

/// The numbers of at most so many gauges: those with a record, those with any observation, others.
std::vector<std::size_t> foremost_gauges(const Simulation& simulation, std::size_t most) {
  const auto rank = [&](std::size_t gauge) {
    const Observed& seen = observed_at(simulation, gauge);
    return std::pair(seen.level.empty() && seen.depth.empty(),
                     !seen.max_level && !seen.arrival_time);
  };
  std::vector<std::size_t> numbers(simulation.model.gauges.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::stable_sort(numbers.begin(), numbers.end(),
                   [&](std::size_t a, std::size_t b) { return rank(a) < rank(b); });
  numbers.resize(std::min(numbers.size(), most));
  return numbers;
}

/// Of the computed values against those that were observed.
class PeakErrors {
public:
  explicit PeakErrors(int decimals) : decimals_(decimals) {}

  /// Adds the computed value to the row and, if they are `wanted`, the observed one and the error.
  void extend(TableRow& row, double computed, std::optional<double> observed, bool wanted) {
    const double error = computed - observed.value_or(NAN);
    row.push_back(with_decimals(computed, decimals_));
    if (wanted) {
      row.insert(row.end(), {with_decimals(observed.value_or(NAN), decimals_),
                             with_decimals(error, decimals_)});
    }
    if (std::isfinite(error)) {
      sum_ += std::abs(error);
      greatest_ = std::max(greatest_, std::abs(error));
      ++count_;
    }
  }

  std::string sentence(const char* what, const char* unit) const {
    return count_ == 0 ? ""
                       : fmt::format(
                             "<p>Error of the {0} at {1} gauge{2}: mean {3} {5}, "
                             "greatest {4} {5}.</p>\n",
                             what, count_, count_ == 1 ? "" : "s", as_figure(sum_ / count_, 3),
                             as_figure(greatest_, 3), unit);
  }

private:
  int decimals_;
  double sum_ = 0;
  double greatest_ = 0;
  int count_ = 0;
};

std::string peak_table(const EndedRun& run) {
  const Simulation& simulation = run.simulation;
  bool levels = false;
  bool arrivals = false;
  for (const auto& [name, seen] : simulation.observed) {
    levels = levels || seen.max_level;
    arrivals = arrivals || seen.arrival_time;
  }
  TableRow header{"Gauge", "Max. depth, m", "Max. level, m"};
  if (levels) {
    header.insert(header.end(), {"Observed, m", "Error, m"});
  }
  header.emplace_back("Arrival, s");
  if (arrivals) {
    header.insert(header.end(), {"Observed, s", "Error, s"});
  }
  PeakErrors level_errors(3);
  PeakErrors arrival_errors(simulation.end_time < 1000 ? 2 : 0);
  std::vector<TableRow> rows;
  for (const std::size_t gauge : foremost_gauges(simulation, most_listed)) {
    const std::string& name = simulation.model.gauges[gauge].name;
    const Observed& seen = observed_at(simulation, gauge);
    const auto& peaks = run.summary["gauges"][name];
    TableRow& row =
        rows.emplace_back(TableRow{as_text(name), with_decimals(peaks["max_depth"], 3)});
    level_errors.extend(row, peaks["max_level"], seen.max_level, levels);
    arrival_errors.extend(row, peaks["wave_arrival_time"], seen.arrival_time, arrivals);
  }
  return level_errors.sentence("highest level", "m") +
         arrival_errors.sentence("arrival time", "s") + html_table(header, rows) +
         (levels ? html_note("At a gauge that stayed dry, the level is that of the ground.") : "") +
         html_note(
             fmt::format("Arrival is when the water first stood {} m higher than at the start.",
                         as_figure(simulation.model.arrival_depth))) +
         html_shortfall(rows.size(), simulation.model.gauges.size(), "gauges", "summary.json");
}

Plot series_plot(const std::string& name, const Plot::Axis& axis, const Series& computed,
                 Series record) {
  const double end = computed.knots.back().argument;
  Plot plot{as_text(name), Plot::time_axis(end), axis, {{"", "water", computed}}};
  // A run that was stopped is not held to what came later.
  std::erase_if(record.knots, [&](Series::Knot knot) { return knot.argument > end; });
  if (!record.empty()) {
    const Misfit misfit(computed, record);
    plot.caption +=
        fmt::format("<small>RMS error {} m, greatest {} m</small>",
                    as_figure(misfit.root_mean_square, 3), as_figure(misfit.greatest, 3));
    plot.curves.insert(plot.curves.begin(),
                       {"observed", record.knots.size() > 60 ? "record" : "marks", record});
    plot.curves.back().name = "computed";
  }
  return plot;
}

std::string gauge_plots(const Simulation& simulation, std::size_t gauge,
                        const std::map<std::string, Series>& computed) {
  const std::string& name = simulation.model.gauges[gauge].name;
  const Observed& seen = observed_at(simulation, gauge);
  const Series& depth = computed.at("depth");
  // In a river or the sea it is the level that tells; on land, the depth.
  const bool of_level = !seen.level.empty() || seen.max_level ||
                        (seen.depth.empty() && depth.knots.front().value > 0);
  std::string html;
  if (of_level) {
    Plot plot = series_plot(name, {"Level, m"}, computed.at("level"), seen.level);
    if (const auto peak = seen.max_level) {
      plot.curves.push_back(
          {"observed highest level", "peak", {{{0, *peak}, {depth.knots.back().argument, *peak}}}});
    }
    html += plot.html();
  }
  if (!of_level || !seen.depth.empty()) {
    html += series_plot(name, {"Depth, m", 1, true}, depth, seen.depth).html();
  }
  if (simulation.model.channel) {
    html += series_plot(name, Plot::discharge_axis(), computed.at("discharge"), {}).html();
  }
  return html;
}

std::string gauges_content(const EndedRun& run) {
  const std::size_t count = run.simulation.model.gauges.size();
  const std::vector<std::size_t> plotted = foremost_gauges(run.simulation, most_plotted);
  const auto saved = read_saved_series(run.folder / "gauges.csv", count, plotted);
  std::string plots;
  for (const std::size_t gauge : plotted) {
    plots += gauge_plots(run.simulation, gauge, saved.at(gauge));
  }
  return peak_table(run) + html_grid(plots) +
         html_shortfall(plotted.size(), count, "gauges are plotted", "gauges.csv");
}

std::string lines_content(const EndedRun& run) {
  const std::vector<Transect>& lines = run.simulation.model.transects;
  std::vector<std::size_t> plotted(std::min(lines.size(), most_plotted / 2));
  std::iota(plotted.begin(), plotted.end(), 0);
  std::string plots;
  for (const auto& [line, saved] :
       read_saved_series(run.folder / "lines.csv", lines.size(), plotted)) {
    plots +=
        series_plot(lines[line].name, Plot::discharge_axis(), saved.at("discharge"), {}).html();
  }
  return html_grid(plots) + html_shortfall(plotted.size(), lines.size(), "lines", "lines.csv");
}

}  // namespace

std::string gauge_sections(const EndedRun& run) {
  const Model& model = run.simulation.model;
  return html_section("gauges", "Gauges", model.gauges.empty() ? "" : gauges_content(run)) +
         html_section("lines", "Lines", model.transects.empty() ? "" : lines_content(run));
}

}  // namespace thalweg
