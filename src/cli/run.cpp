#include <fmt/format.h>

#include <csignal>
#include <cstdio>
#include <optional>

#include "cli/commands.hpp"
#include "cli/progress_line.hpp"
#include "formats/text.hpp"
#include "verify/verify.hpp"

namespace thalweg {
namespace {

volatile std::sig_atomic_t stop_signal = 0;

void ask_to_stop(int number) { stop_signal = number; }

std::string heading_of(const Simulation& simulation) {
  return fmt::format("{}{} cells to t = {:g} s",
                     simulation.title.empty() ? "" : simulation.title + ": ",
                     simulation.model.cell_count(), simulation.end_time);
}

void announce(const std::string& heading, const Device& device) {
  const std::string threads =
      fmt::format(", {} thread{}", device.threads, device.threads == 1 ? "" : "s");
  fmt::print("{} on {} ({}{})\n", heading, device.backend, device.name,
             device.backend == "cpu" ? threads : "");
  std::fflush(stdout);
}

}  // namespace

int run_command(const Arguments& arguments) {
  Simulation simulation = read_case(arguments.file, {arguments.overrides, arguments.data});
  count_checks(arguments.file, {arguments.overrides, arguments.data});
  RunOptions options;
  options.folder = arguments.out;
  if (options.folder.empty()) {
    options.folder = "results" / std::filesystem::path(arguments.file).stem();
  }
  options.overwrite = arguments.overwrite;
  options.device = {arguments.device, arguments.threads};
  std::optional<ProgressLine> line;
  options.on_start = [&, heading = heading_of(simulation),
                      end_time = simulation.end_time](const Device& device) {
    std::signal(SIGINT, ask_to_stop);
    std::signal(SIGTERM, ask_to_stop);
    std::signal(SIGXFSZ, SIG_IGN);  // A quota is then an error like a full disk.
    std::signal(SIGPIPE, SIG_IGN);  // A run outlives the reader of its progress.
    if (device.backend != "cpu" && options.device.threads > 0) {
      warn("--threads has no effect on a GPU; add --device cpu to run on threads");
    }
    if (!arguments.quiet) {
      announce(heading, device);
      line.emplace(end_time);
    }
  };
  options.on_progress = [&](const Progress& progress) {
    if (line) {
      line->show(progress);
    }
    return stop_signal == 0;
  };

  const RunSummary summary = run_and_release(std::move(simulation), options);
  line.reset();
  if (!arguments.quiet) {
    std::fputs(fmt::format("{} steps in {}; volume error {:.1e}\nResults are in {}\n",
                           summary.progress.steps, format_duration(summary.solve_seconds),
                           summary.volume_error, options.folder.string())
                   .c_str(),
               stdout);
  }
  if (!summary.completed) {
    fmt::print(stderr, "Stopped by a signal at t = {:g} s\n", summary.progress.time);
    return signalled + stop_signal;
  }
  return done;
}

}  // namespace thalweg
