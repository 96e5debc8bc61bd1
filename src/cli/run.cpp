#include <fmt/format.h>
#include <malloc.h>

#include <csignal>
#include <cstdio>
#include <optional>

#include "cli/commands.hpp"
#include "cli/progress_line.hpp"
#include "formats/text.hpp"
#include "output/folder.hpp"
#include "ranks/run_shared.hpp"
#include "restart/checkpoints.hpp"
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
  fmt::print("{} on {} ({}{}){}\n", heading, device.backend, device.name,
             device.backend == "cpu" ? threads : "",
             device.ranks > 1 ? fmt::format(" in each of {} ranks", device.ranks) : "");
  std::fflush(stdout);
}

RunOptions options_of(const Arguments& arguments) {
  RunOptions options;
  options.folder = arguments.out;
  if (options.folder.empty()) {
    options.folder = "results" / std::filesystem::path(arguments.file).stem();
  }
  options.overwrite = arguments.overwrite;
  options.resume = arguments.resume;
  options.device = {arguments.device, arguments.threads};
  return options;
}

/// Makes the run heed signals and, unless it is `quiet`, show its progress in the `line`.
void watch(const Simulation& simulation, bool quiet, std::optional<ProgressLine>& line,
           RunOptions& options) {
  const double end_time = simulation.end_time;
  options.on_start = [&line, quiet, end_time, heading = heading_of(simulation),
                      threads = options.device.threads](const Device& device) {
    std::signal(SIGINT, ask_to_stop);
    std::signal(SIGTERM, ask_to_stop);
    std::signal(SIGXFSZ, SIG_IGN);  // A quota is then an error like a full disk.
    std::signal(SIGPIPE, SIG_IGN);  // A run outlives the reader of its progress.
    if (device.backend != "cpu" && threads > 0) {
      warn("--threads has no effect on a GPU; add --device cpu to run on threads");
    }
    if (!quiet) {
      announce(heading, device);
      line.emplace(end_time);
    }
  };
  options.on_resume = [&line, end_time](const Progress& progress) {
    if (line) {
      std::fputs(fmt::format("Resuming from t = {:g} s\n", progress.time).c_str(), stdout);
      line.emplace(end_time, progress);
    }
  };
  options.on_progress = [&line](const Progress& progress) {
    if (line) {
      line->show(progress);
    }
    return stop_signal == 0;
  };
}

RunSummary read_and_run(const Arguments& arguments, RunOptions options) {
  CaseOptions case_options{arguments.overrides, arguments.data};
  std::optional<ProgressLine> line;
  Ranks* ranks = join_ranks(options.folder);
  const auto rules = [&] {
    return options.resume ? case_rules_in(options.folder) : latest_case_rules;
  };
  if (ranks == nullptr) {
    case_options.rules = rules();
    Simulation simulation = read_case(arguments.file, case_options);
    count_checks(arguments.file, case_options);
    watch(simulation, arguments.quiet, line, options);
    return run_and_release(std::move(simulation), options);
  }
  std::unique_ptr<Share> share;
  ranks->together([&] {
    case_options.rules = static_cast<int>(ranks->largest(ranks->leads() ? rules() : 0));
    share = read_share(arguments.file, case_options, *ranks);
    count_checks(arguments.file, case_options);
    watch(share->whole, arguments.quiet || !ranks->leads(), line, options);
  });
  return run_shared(*share, options, *ranks);
}

}  // namespace

int run_command(const Arguments& arguments) {
  // Left to itself, the C library would keep freed arrays of up to 32 MB for the rest of the run.
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  const RunOptions options = options_of(arguments);
  const RunSummary summary = read_and_run(arguments, options);
  const auto holds = [&](const char* name) { return is_there(options.folder / name); };
  if (!arguments.quiet) {
    std::fputs(fmt::format("{} steps in {}; volume error {:.1e}\nResults are in {}{}\n",
                           summary.progress.steps, format_duration(summary.solve_seconds),
                           summary.volume_error, options.folder.string(),
                           holds("report.html") ? "; start with report.html" : "")
                   .c_str(),
               stdout);
  }
  if (!summary.completed) {
    fmt::print(stderr, "Stopped by a signal at t = {:g} s{}\n", summary.progress.time,
               holds(checkpoint_name) ? "; go on with --resume" : "");
    return signalled + (stop_signal != 0 ? stop_signal : SIGTERM);  // Another rank may have had it.
  }
  return done;
}

}  // namespace thalweg
