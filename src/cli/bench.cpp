#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "bench/measure.hpp"
#include "cli/commands.hpp"
#include "formats/text.hpp"
#include "output/json.hpp"
#include "run/backends.hpp"
#include "run/threads.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

bool is_chosen(const std::vector<std::string>& chosen, const std::string& name) {
  return chosen.empty() || std::count(chosen.begin(), chosen.end(), name) > 0;
}

/// Unless sizes are given, the largest is left to each study's default scheme: all would take long.
std::vector<Workload> chosen_workloads(const Arguments& arguments) {
  const bool all_sizes = arguments.cells.empty();
  std::vector<Workload> chosen;
  for (const double cells : all_sizes ? std::vector<double>{1e4, 1e5, 1e6, 1e7} : arguments.cells) {
    for (const Workload& workload : workloads_of(cells)) {
      const bool slow = cells > 1e6 && (workload.order != 2 || workload.single);
      if (is_chosen(arguments.studies, workload.study) &&
          is_chosen(arguments.engines, workload.engine) && !(all_sizes && slow)) {
        chosen.push_back(workload);
      }
    }
  }
  if (chosen.empty()) {
    throw InputError("that engine runs only the study dam-break");
  }
  if (std::erase_if(chosen, lacks_terrain) > 0) {
    const std::string cause =
        "the study flood needs the benchmark data: run `make data`, and set THALWEG_DATA to its "
        "folder";
    if (!arguments.studies.empty()) {
      throw InputError(cause);
    }
    warn(cause);
  }
  // The flood loads GDAL, whose memory would count towards the peak of every later row.
  std::stable_partition(chosen.begin(), chosen.end(),
                        [](const Workload& workload) { return workload.study != "flood"; });
  return chosen;
}

bool is_right(const Measurement& result) {
  return std::all_of(result.checks.begin(), result.checks.end(),
                     [](const AnswerCheck& check) { return check.met(); });
}

Json as_json(const Workload& workload, const Measurement& result, double bandwidth) {
  Json checks = Json::array();
  for (const AnswerCheck& check : result.checks) {
    checks.push_back({{"name", check.name}, {"error", check.error}, {"limit", check.limit}});
  }
  return {{"study", workload.study},
          {"engine", workload.engine},
          {"order", workload.order == 0 ? Json() : Json(workload.order)},
          {"precision", workload.single ? "single" : "double"},
          {"cells", result.cells},
          {"steps", result.steps},
          {"cell_updates_per_second", result.updates_per_second},
          {"bytes_per_update", result.bytes_per_update()},
          {"bytes_are_lower_bound", !result.footprint.counted},
          {"bandwidth_share", result.updates_per_second * result.bytes_per_update() / bandwidth},
          {"step_seconds", result.step_seconds},
          {"set_up_seconds", result.set_up_seconds},
          {"kernel_seconds", result.kernel_seconds},
          {"peak_bytes", result.peak_bytes},
          {"device_bytes", result.footprint.held},
          {"checks", checks},
          {"correct", is_right(result)}};
}

/// The three that take longest.
std::string kernel_times(const Measurement& result) {
  std::vector<std::pair<double, std::string>> kernels;
  for (const auto& [label, seconds] : result.kernel_seconds) {
    kernels.emplace_back(seconds,
                         label.starts_with("thalweg") ? label.substr(label.rfind(':') + 1) : label);
  }
  std::sort(kernels.rbegin(), kernels.rend());
  kernels.resize(std::min<std::size_t>(kernels.size(), 3));
  std::string text;
  for (const auto& [seconds, name] : kernels) {
    text += fmt::format("{}{} {:.3g}", text.empty() ? "" : ", ", name, 1e3 * seconds);
  }
  return text;
}

constexpr const char* row_format = "{:<12}{:<11}{:<6}{:<10}{:>9}{:>9}{:>8}{:>7}{:>8}  {:<7}{}\n";

void print_heading(const Device& device, double bandwidth) {
  fmt::print("{} ({}{}): {:.1f} GB/s to and from memory\n\n", device.backend, device.name,
             device.backend == "cpu" ? fmt::format(", threads: {}", device.threads) : "",
             bandwidth / 1e9);
  fmt::print(row_format, "", "", "", "", "", "million", "bytes/", "of the", "peak", "", "");
  fmt::print(row_format, "study", "engine", "order", "precision", "cells", "cells/s", "update",
             "GB/s", "MB", "answer", "ms per step");
}

void print_row(const Workload& workload, const Measurement& result, double bandwidth) {
  const char* bound = result.footprint.counted ? "" : ">";
  fmt::print(row_format, workload.study, workload.engine,
             workload.order == 0 ? "" : std::to_string(workload.order),
             workload.single ? "single" : "double", result.cells,
             fmt::format("{:.3g}", result.updates_per_second / 1e6),
             fmt::format("{}{:.0f}", bound, result.bytes_per_update()),
             fmt::format("{}{:.0f}%", bound,
                         100 * result.updates_per_second * result.bytes_per_update() / bandwidth),
             fmt::format("{:.0f}", result.peak_bytes / 1e6), is_right(result) ? "right" : "WRONG",
             kernel_times(result));
  for (const AnswerCheck& check : result.checks) {
    if (!check.met()) {
      fmt::print("  {}: {:.3g}, above {:g}\n", check.name, check.error, check.limit);
    }
  }
  std::fflush(stdout);
}

}  // namespace

int bench_command(const Arguments& arguments) {
  const std::vector<Workload> workloads = chosen_workloads(arguments);
  const DeviceRequest request{arguments.device, arguments.threads};
  const double bandwidth =
      choose_backend(request.backend).measure_bandwidth(threads_for(request.threads));
  Json report{{"version", THALWEG_VERSION}, {"bandwidth", bandwidth}, {"runs", Json::array()}};
  ExitStatus status = done;
  for (const Workload& workload : workloads) {
    Measurement result;
    try {
      result = measure(workload, request);
    } catch (const std::runtime_error& error) {
      // Such as a size that does not fit in memory, which should not cost the other rows.
      warn(fmt::format("{} by {} on {:.0f} cells: {}", workload.study, workload.engine,
                       workload.cells, error.what()));
      status = run_failed;
      continue;
    }
    if (!arguments.json) {
      if (report["runs"].empty()) {
        print_heading(result.device, bandwidth);
      }
      print_row(workload, result, bandwidth);
    }
    report.update({{"device", result.device.backend},
                   {"device_name", result.device.name},
                   {"threads", result.device.threads}});
    report["runs"].push_back(as_json(workload, result, bandwidth));
    status = std::max(status, is_right(result) ? done : expectation_not_met);
  }
  if (arguments.json) {
    fmt::print("{}\n", report.dump(2));
  }
  return status;
}

}  // namespace thalweg
