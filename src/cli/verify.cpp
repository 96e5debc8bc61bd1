#include "verify/verify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include "cli/commands.hpp"
#include "output/json.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

/// Every case that is named must have checks; in a folder, those without are passed over.
std::vector<std::filesystem::path> find_cases(const std::vector<std::string>& paths,
                                              const CaseOptions& options) {
  std::vector<std::filesystem::path> cases;
  for (const std::string& path : paths) {
    std::vector<std::filesystem::path> files{path};
    if (std::filesystem::is_directory(path)) {
      files.assign(std::filesystem::recursive_directory_iterator(path), {});
      std::erase_if(files, [](const auto& file) {
        return file.extension() != ".yaml" && file.extension() != ".yml";
      });
      std::sort(files.begin(), files.end());
    }
    std::erase_if(files, [&](const auto& file) { return count_checks(file, options) == 0; });
    if (files.empty()) {
      throw InputError(path + ": there is no 'expect' block with checks here");
    }
    cases.insert(cases.end(), files.begin(), files.end());
  }
  return cases;
}

std::string printed_column(const std::optional<PrintedFinding>& printed) {
  if (!printed) {
    return "";
  }
  return printed->value ? fmt::format("{:.4g}", *printed->value) : "broke down";
}

void print_rows(const std::filesystem::path& file, const CaseReport& report, bool as_printed) {
  fmt::print("\n{} ({})\n", report.title, file.string());
  for (const Verdict& verdict : report.verdicts) {
    const auto shown = [](const char* sign, std::optional<double> number) {
      return number ? fmt::format("{}{:.4g} ", sign, *number) : "";
    };
    const std::string limit = shown(">= ", verdict.above) + shown("<= ", verdict.below);
    fmt::print("  {:<52} {:>10.4g}  {:<13}{:<11}{:<{}}{}\n", verdict.name, verdict.finding.value,
               limit, shown("", verdict.published), printed_column(verdict.as_printed),
               as_printed ? 12 : 0, std::array{"ok", "NOT MET", "reported"}.at(verdict.status()));
    if (verdict.as_printed && !verdict.as_printed->value) {
      fmt::print("    as printed: {}\n", verdict.as_printed->breakdown);
    }
  }
  if (!report.skipped.empty()) {
    fmt::print("  skipped for want of data: {}\n", report.skipped);
  }
  std::fflush(stdout);
}

Json as_json(const std::filesystem::path& file, const CaseReport& report) {
  const auto optional = [](std::optional<double> number) {
    return number ? Json(*number) : Json();
  };
  Json checks = Json::array();
  for (const Verdict& verdict : report.verdicts) {
    const Verdict::Status status = verdict.status();
    const Labels& labels = verdict.finding.labels;
    const std::optional<PrintedFinding>& printed = verdict.as_printed;
    checks.push_back({{"name", verdict.name},
                      {"value", verdict.finding.value},
                      {"below", optional(verdict.below)},
                      {"above", optional(verdict.above)},
                      {"published", optional(verdict.published)},
                      {"met", status == Verdict::reported ? Json() : Json(status == Verdict::met)},
                      {"paper", verdict.paper.empty() ? Json() : Json(verdict.paper)},
                      {"as_printed", printed ? Json{{"value", optional(printed->value)},
                                                    {"breakdown", printed->breakdown}}
                                             : Json()},
                      {"set", verdict.overrides},
                      {"end_time", verdict.end_time},
                      {"solve_seconds", verdict.solve_seconds},
                      {"positions", verdict.finding.positions},
                      {"computed", verdict.finding.computed},
                      {"reference", verdict.finding.reference},
                      {"labels",
                       {{"place", labels.place},
                        {"position", labels.position},
                        {"quantity", labels.quantity},
                        {"units", labels.units},
                        {"reference", labels.reference},
                        {"gauges", labels.gauges}}}});
  }
  return {{"file", file.string()},
          {"title", report.title},
          {"skipped", report.skipped},
          {"checks", checks}};
}

}  // namespace

int verify_command(const Arguments& arguments) {
  const bool as_printed = arguments.as_printed;
  const CaseOptions options{arguments.overrides, arguments.data};
  const auto cases = find_cases(
      arguments.files.empty() ? std::vector<std::string>{"cases"} : arguments.files, options);
  if (!arguments.json) {
    fmt::print("  {:<52} {:>10}  {:<13}{}\n", "check", "value", "limit",
               as_printed ? "published  as printed" : "published");
  }
  auto all = Json::array();
  std::array<int, 3> counts{};
  int skipped = 0;
  for (const std::filesystem::path& file : cases) {
    const CaseReport report =
        verify_case(file, options, {arguments.device, arguments.threads}, as_printed);
    for (const Verdict& verdict : report.verdicts) {
      ++counts.at(verdict.status());
    }
    skipped += report.skipped.empty() ? 0 : 1;
    arguments.json ? all.push_back(as_json(file, report)) : print_rows(file, report, as_printed);
  }
  const auto [met, missed, reported] = counts;
  if (arguments.json) {
    fmt::print("{}\n", json_text(all));
  } else {
    fmt::print(
        "\n{} checks met, {} not met; {} of {} cases skipped{}\n", met, missed, skipped,
        cases.size(),
        reported > 0 ? fmt::format("; {} more without a limit, only reported", reported) : "");
  }
  if (met + missed + reported == 0) {
    throw InputError("nothing could be verified, for want of data");
  }
  return missed == 0 ? done : expectation_not_met;
}

}  // namespace thalweg
