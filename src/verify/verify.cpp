#include "verify/verify.hpp"

#include <cmath>
#include <map>

#include "formats/text.hpp"
#include "verify/findings.hpp"

namespace thalweg {
namespace {

/// The key that makes a check of each kind, and the keys that go with it.
const std::map<std::string, std::vector<std::string>>& kinds() {
  static const std::map<std::string, std::vector<std::string>> all{
      {"error", {"norm", "where", "against"}},
      {"order", {"norm", "where", "against"}},
      {"measure", {"where", "of", "during"}},
      {"peaks", {"norm", "nearest_wet"}},
      {"arrivals", {}},
      {"series", {"gauge", "field", "during", "norm", "against"}}};
  return all;
}

std::string kind_of(const Entry& check) {
  std::string kind = check.one_of(names_in(kinds()));
  std::vector<std::string> keys = kinds().at(kind);
  keys.push_back(kind);
  keys.insert(keys.end(), keys_of_any_check.begin(), keys_of_any_check.end());
  check.allow(keys);
  return kind;
}

std::string paper_of(const Entry& check) {
  const Entry overrides = check["as_printed"];
  for (const Entry& item : overrides.items()) {
    if (item.text().find('=') == std::string::npos) {
      item.expected("KEY=VALUE");
    }
  }
  if (!check["paper"]) {
    if (overrides) {
      overrides.fail("this selects a paper's own scheme, so the check needs 'paper'");
    }
    return "";
  }
  std::vector<std::pair<std::string, std::string>> papers;
  for (const char* paper : {"begnudelli", "huang", "arico", "catella", "murillo"}) {
    papers.emplace_back(paper, paper);
  }
  return check["paper"].choice(papers);
}

Verdict blank_verdict(const Entry& check) {
  const auto number = [&](const char* key) {
    return check[key] ? std::optional(check[key].number()) : std::nullopt;
  };
  const std::string kind = kind_of(check);
  const Entry subject =
      check[kind].is_map() || check[kind].is_list() ? check["gauge"] : check[kind];
  const std::string name =
      check["name"] ? check["name"].text() : kind + (subject ? " " + subject.text() : "");
  return {name, number("below"), number("above"), number("published"), {}, 0, paper_of(check)};
}

std::vector<Entry> checks_of(const Entry& root) {
  const Entry expect = root["expect"];
  return expect ? expect.allow({"exact", "checks"}).required("checks").items()
                : std::vector<Entry>();
}

/// Checks with the same overrides share a run.
class Trials {
public:
  Trials(std::filesystem::path file, CaseOptions options, DeviceRequest device)
      : file_(std::move(file)), options_(std::move(options)), device_(std::move(device)) {}

  const Trial& with(const std::vector<Entry>& lists) {
    CaseOptions options = options_;
    for (const Entry& list : lists) {
      for (const Entry& item : list.items()) {
        options.overrides.push_back(item.text());
      }
    }
    if (const auto broken = breakdowns_.find(options.overrides); broken != breakdowns_.end()) {
      throw RunError(broken->second);
    }
    std::unique_ptr<Trial>& trial = done_[options.overrides];
    if (!trial) {
      const Entry root = Entry::load(file_, options);
      root.context().may_report = false;
      try {
        trial = std::make_unique<Trial>(root, device_);
      } catch (const RunError& error) {
        breakdowns_[options.overrides] = error.what();
        throw;
      }
    }
    return *trial;
  }

private:
  std::filesystem::path file_;
  CaseOptions options_;
  DeviceRequest device_;
  std::map<std::vector<std::string>, std::unique_ptr<Trial>> done_;
  std::map<std::vector<std::string>, std::string> breakdowns_;
};

/// Of the check with this number, in the run that the lists of `overrides` lead to.
Finding find(std::size_t number, const std::vector<Entry>& overrides, Trials& trials) {
  const Trial& trial = trials.with(overrides);
  // As the trial read it, since it may use that case's start and its mesh's materials.
  const Entry check = checks_of(trial.root).at(number);
  const std::string kind = kind_of(check);
  // An order needs one scheme on both meshes. Any other run is a yardstick, the same for all.
  const auto other = [&]() -> const Trial& {
    std::vector<Entry> lists = kind == "order" ? overrides : std::vector{check["set"]};
    lists.push_back(check.required("against"));
    return trials.with(lists);
  };
  if (kind == "error") {
    return field_error(check, check["error"], trial, check["against"] ? &other() : nullptr);
  }
  if (kind == "order") {
    return order_of_accuracy(check, trial, other());
  }
  if (kind == "measure") {
    return measure(check, trial);
  }
  if (kind == "series") {
    return series_error(check, trial, check["against"] ? &other() : nullptr);
  }
  return kind == "peaks" ? peak_error(check, trial) : arrival_error(check, trial);
}

PrintedFinding find_as_printed(std::size_t number, const Entry& check, Trials& trials) {
  try {
    return {find(number, {check["set"], check["as_printed"]}, trials).value};
  } catch (const RunError& error) {
    return {std::nullopt, error.what()};
  }
}

}  // namespace

Verdict::Status Verdict::status() const {
  if (finding.value <= below.value_or(HUGE_VAL) && finding.value >= above.value_or(-HUGE_VAL)) {
    return below || above ? met : reported;
  }
  return missed;
}

std::size_t count_checks(const std::filesystem::path& file, const CaseOptions& options) {
  const std::vector<Entry> checks = checks_of(Entry::load(file, options));
  for (const Entry& check : checks) {
    blank_verdict(check);
  }
  return checks.size();
}

CaseReport verify_case(const std::filesystem::path& file, const CaseOptions& options,
                       const DeviceRequest& device, bool as_printed) {
  const Entry root = Entry::load(file, options);
  CaseReport report{root["title"] ? root["title"].text() : file.stem().string(), {}, ""};
  Trials trials(file, options, device);
  try {
    for (const Entry& check : checks_of(root)) {
      Verdict verdict = blank_verdict(check);
      const std::size_t number = report.verdicts.size();
      verdict.finding = find(number, {check["set"]}, trials);
      const Trial& trial = trials.with({check["set"]});
      verdict.solve_seconds = trial.solve_seconds;
      verdict.end_time = trial.simulation.end_time;
      for (const Entry& item : check["set"].items()) {
        verdict.overrides.push_back(item.text());
      }
      if (as_printed && !verdict.paper.empty()) {
        verdict.as_printed = find_as_printed(number, check, trials);
      }
      report.verdicts.push_back(std::move(verdict));
    }
  } catch (const MissingFile& error) {
    report.skipped = error.what();
  }
  return report;
}

}  // namespace thalweg
