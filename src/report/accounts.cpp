// What the report says of the run itself: its outcome, its volumes, its steps and its settings.
#include <fmt/format.h>

#include <functional>

#include "output/balance_table.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace thalweg {
namespace {

template <class Value>
Series against_time(const History& history, const Value& value) {
  Series series;
  for (const History::Entry& entry : history.entries()) {
    series.knots.push_back({entry.time, value(entry)});
  }
  return series;
}

std::string limiter_table(const EndedRun& run) {
  const auto steps = static_cast<double>(run.record.summary.progress.steps);
  std::vector<TableRow> rows;
  for (const auto& limiter : run.summary["step_limiters"]) {
    rows.push_back({std::to_string(rows.size() + 1), limiter["cell"].dump(),
                    as_figure(limiter["x"], 8), as_figure(limiter["y"], 8), limiter["steps"].dump(),
                    as_figure(100 * limiter["steps"].get<double>() / steps, 3)});
  }
  if (rows.empty()) {
    return html_note("No cell limited the step.");
  }
  return "<div><h3>Where the step was limited</h3>" +
         html_table({"", "Cell", "x, m", "y, m", "Steps", "% of all"}, rows) + "</div>";
}

std::vector<TableRow> scheme_rows(const Scheme& scheme) {
  std::vector<TableRow> rows{{scheme.fixed_step ? "Fixed step, s" : "Courant number",
                              as_figure(scheme.fixed_step.value_or(scheme.courant))}};
  if (scheme.method == Method::godunov) {
    rows.push_back({"Flux", scheme.flux == Flux::hllc ? "hllc" : "roe"});
    rows.push_back({"Order", std::to_string(scheme.order)});
    rows.push_back({"Stepping", scheme.stepping == Stepping::hancock ? "hancock" : "rk4"});
  }
  return rows;
}

}  // namespace

std::string overview(const EndedRun& run) {
  const RunSummary& summary = run.record.summary;
  const auto time = [](double seconds) { return TimeUnit::for_times({seconds}).text(seconds); };
  std::string html;
  if (run.record.outcome != Outcome::completed) {
    html = fmt::format(R"(<p class="alert">This run {} at t = {}, short of {}. {}</p>)",
                       run.record.outcome == Outcome::failed ? "failed" : "was stopped",
                       time(summary.progress.time), time(run.simulation.end_time),
                       as_text(run.record.error, 2000));
  }
  html += "<dl>";
  for (const auto& [name, value] :
       {std::pair{"Cells", std::to_string(run.simulation.model.cell_count())},
        {"Simulated", time(summary.progress.time)},
        {"Steps", std::to_string(summary.progress.steps)},
        {"Solved in", as_figure(summary.solve_seconds, 3) + " s"},
        {"Volume error", as_figure(summary.volume_error, 2)}}) {
    html += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", name, value);
  }
  return html + "</dl>\n";
}

std::string balance_section(const EndedRun& run) {
  using Entry = History::Entry;
  const Balance& first = run.record.first;
  const Balance& last = run.record.last;
  const Plot::Axis time = Plot::time_axis(run.record.summary.progress.time);
  const Plot volumes{
      "Volumes",
      time,
      {"Volume, m³", 1, true},
      {{"stored", "water", against_time(run.history, std::mem_fn(&Entry::stored))},
       {"gained so far", "gain", against_time(run.history, std::mem_fn(&Entry::gains))},
       {"lost so far", "loss", against_time(run.history, std::mem_fn(&Entry::losses))}}};
  const Series errors = against_time(run.history, [&](const Entry& entry) {
    return relative_volume_error(first, {entry.stored, entry.gains, entry.losses, {}});
  });
  const Plot error{"Not accounted for", time, {"Relative error", 1, true}, {{"", "water", errors}}};
  std::vector<TableRow> rows;
  for (const auto& [name, volume] : {std::pair{"Stored at the start", first.stored},
                                     {"In through boundaries", last.boundary_inflow},
                                     {"Inflows", last.inflows},
                                     {"Rain", last.rain},
                                     {"Out through boundaries", -last.boundary_outflow},
                                     {"Infiltration", -last.infiltration},
                                     {"Stored at the end", last.stored}}) {
    rows.push_back({name, as_figure(volume, 6)});
  }
  return html_section(
      "balance", "Volume balance",
      html_grid(volumes.html() + error.html()) + html_table({"", "Volume, m³"}, rows));
}

std::string step_section(const EndedRun& run) {
  const std::vector<History::Entry>& entries = run.history.entries();
  Series steps;
  for (std::size_t number = 1; number < entries.size(); ++number) {
    const History::Entry& from = entries[number - 1];
    const History::Entry& to = entries[number];
    const double mean = (to.time - from.time) / (to.steps - from.steps);
    steps.knots.insert(steps.knots.end(), {{from.time, mean}, {to.time, mean}});
  }
  const Plot plot{"Mean step",
                  Plot::time_axis(run.record.summary.progress.time),
                  {"Step, s", 1, true},
                  {{"", "water", steps}}};
  return html_section("steps", "Time step", html_grid(plot.html() + limiter_table(run)));
}

std::string settings_section(const EndedRun& run) {
  const auto given = [&](const char* key) {
    const auto& value = run.summary[key];
    return as_text(value.is_string() ? value.get<std::string>() : value.dump());
  };
  std::vector<TableRow> rows{{"Method", given("method")}, {"Precision", given("precision")}};
  for (const TableRow& row : scheme_rows(run.simulation.model.scheme)) {
    rows.push_back(row);
  }
  rows.insert(rows.end(), {{"Device", given("device") + ", " + given("device_name")},
                           {"Threads", given("threads")},
                           {"Ranks", given("ranks")},
                           {"Thalweg", given("version")}});
  return html_section("settings", "Settings",
                      html_grid(html_table({}, rows) + "<pre>" +
                                as_text(run.simulation.case_text, 100000) + "</pre>"));
}

}  // namespace thalweg
