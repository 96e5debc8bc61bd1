#include "verify/verify.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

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
  std::vector<std::string> keys;
  for (const auto& kind : kinds()) {
    keys.push_back(kind.first);
  }
  std::string kind = check.one_of(keys);
  keys = kinds().at(kind);
  keys.insert(keys.end(), {kind, "name", "below", "above", "published", "set"});
  check.allow(keys);
  return kind;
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
  return {name, number("below"), number("above"), number("published"), {}, 0};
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
    std::unique_ptr<Trial>& trial = done_[options.overrides];
    if (!trial) {
      const Entry root = Entry::load(file_, options);
      root.context().may_report = false;
      trial = std::make_unique<Trial>(root, device_);
    }
    return *trial;
  }

private:
  std::filesystem::path file_;
  CaseOptions options_;
  DeviceRequest device_;
  std::map<std::vector<std::string>, std::unique_ptr<Trial>> done_;
};

Finding find(const Entry& check, const Trial& trial, Trials& trials) {
  const std::string kind = kind_of(check);
  const auto other = [&]() -> const Trial& {
    return trials.with({check["set"], check.required("against")});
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

}  // namespace

bool Verdict::met() const {
  return finding.value <= below.value_or(HUGE_VAL) && finding.value >= above.value_or(-HUGE_VAL);
}

std::size_t count_checks(const std::filesystem::path& file, const CaseOptions& options) {
  const std::vector<Entry> checks = checks_of(Entry::load(file, options));
  for (const Entry& check : checks) {
    blank_verdict(check);
  }
  return checks.size();
}

CaseReport verify_case(const std::filesystem::path& file, const CaseOptions& options,
                       const DeviceRequest& device) {
  const Entry root = Entry::load(file, options);
  CaseReport report{root["title"] ? root["title"].text() : file.stem().string(), {}, ""};
  Trials trials(file, options, device);
  try {
    for (const Entry& check : checks_of(root)) {
      Verdict verdict = blank_verdict(check);
      const Trial& trial = trials.with({check["set"]});
      // As the trial read it, since it may use that case's start and its mesh's materials.
      verdict.finding = find(checks_of(trial.root).at(report.verdicts.size()), trial, trials);
      verdict.solve_seconds = trial.solve_seconds;
      report.verdicts.push_back(std::move(verdict));
    }
  } catch (const MissingFile& error) {
    report.skipped = error.what();
  }
  return report;
}

}  // namespace thalweg
