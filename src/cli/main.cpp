
#include <CLI/CLI.hpp>
#include <cstdio>
#include <cstdlib>
#include <sstream>

#include "cli/commands.hpp"
#include "ranks/ranks.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

void add_case_options(CLI::App& command, Arguments& arguments) {
  command.add_option("--set", arguments.overrides, "Override a key of the case")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command.add_option("--data", arguments.data, "Where to find files that are not beside the case")
      ->check(CLI::ExistingDirectory);
}

void add_device_options(CLI::App& command, Arguments& arguments) {
  command
      .add_option("--device", arguments.device, "auto takes a GPU if there is one")

      ->check(CLI::IsMember({"auto", "cpu", "cuda", "hip"}));
  command
      .add_option("--threads", arguments.threads,
                  "CPU threads; default: OMP_NUM_THREADS, or one for each usable core")
      ->check(CLI::Range(1, 4096));
}

int dispatch(int count, char** words) {
  CLI::App app("Thalweg solves the shallow-water equations on CPUs and GPUs.", "thalweg");
  app.set_version_flag("--version", "thalweg " THALWEG_VERSION);
  app.require_subcommand(0, 1);
  Arguments arguments;

  CLI::App& run = *app.add_subcommand("run", "Run a case");
  run.add_option("case", arguments.file, "The case file")->required();
  run.add_option("--out", arguments.out, "For the results; default: results/CASE");
  add_case_options(run, arguments);
  add_device_options(run, arguments);
  run.add_flag("--resume", arguments.resume, "Go on from the checkpoint among the results");
  run.add_flag("--overwrite", arguments.overwrite, "Replace earlier results");
  run.add_flag("--quiet", arguments.quiet, "Print only errors and warnings");

  CLI::App& check = *app.add_subcommand("check", "Read and validate a case, a mesh or a raster");
  check.add_option("file", arguments.file, "The file")->required();
  add_case_options(check, arguments);
  check.add_flag("--json", arguments.json, "Print JSON");

  CLI::App& init = *app.add_subcommand("init", "Print a starter case for a mesh or a raster");
  init.add_option("file", arguments.file, "The mesh or the raster")->required();

  CLI::App& verify = *app.add_subcommand("verify", "Run cases against their expect blocks");
  verify.add_option("cases", arguments.files, "Case files or folders; default: cases");
  add_case_options(verify, arguments);
  add_device_options(verify, arguments);
  verify.add_flag("--json", arguments.json, "Print JSON, with the values compared");
  verify.add_flag("--as-printed", arguments.as_printed,
                  "Also run each paper's checks by its own scheme");

  CLI::App& bench = *app.add_subcommand("bench", "Measure the throughput on this machine");
  bench.add_option("--cells", arguments.cells, "Sizes; default: 1e4 1e5 1e6 1e7")
      ->check(CLI::Range(1e4, 5e8));
  bench.add_option("--engine", arguments.engines, "Default: all")
      ->check(CLI::IsMember({"triangles", "raster", "mast", "roe-upwind", "catella"}));
  bench.add_option("--study", arguments.studies, "Default: all")
      ->check(CLI::IsMember({"dam-break", "basin", "still-water", "nudged-lake", "flood"}));
  add_device_options(bench, arguments);
  bench.add_flag("--json", arguments.json, "Print JSON, with every kernel and check");

  CLI::App& info = *app.add_subcommand("info", "List the back ends built and the devices found");
  info.add_flag("--json", arguments.json, "Print JSON");

  try {
    app.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? done : bad_input;
  }
  for (const auto& [given, command] : {std::pair{&run, &run_command},
                                       {&check, &check_command},
                                       {&init, &init_command},
                                       {&verify, &verify_command},
                                       {&bench, &bench_command},
                                       {&info, &info_command}}) {
    if (given->parsed()) {
      return command(arguments);
    }
  }
  std::fputs(app.help().c_str(), stderr);
  return bad_input;
}

/// A case may have several problems, each on a line of its own.
void report(const char* message) {
  std::istringstream lines(message);
  for (std::string line; std::getline(lines, line);) {
    std::fprintf(stderr, "error: %s\n", line.c_str());
  }
}

}  // namespace
}  // namespace thalweg

int main(int count, char** words) {
  int status = thalweg::run_failed;
  try {
    status = thalweg::dispatch(count, words);
  } catch (const thalweg::Dismissed&) {
    status =
        thalweg::done;  // A launcher passes on the first status that is not 0, which is rank 0's.
  } catch (const thalweg::InputError& error) {
    thalweg::report(error.what());
    status = thalweg::bad_input;
  } catch (const std::bad_alloc&) {
    thalweg::report("out of memory on the host");
  } catch (const std::exception& error) {
    thalweg::report(error.what());
  }
  std::fflush(nullptr);
  thalweg::leave_ranks();
  if (status == thalweg::run_failed) {
    // HDF5's exit handler crashes on a file that it failed to write. All the others are closed.
    std::_Exit(status);
  }
  return status;
}
