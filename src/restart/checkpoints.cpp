#include "restart/checkpoints.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text.hpp"
#include "output/folder.hpp"

namespace thalweg {
namespace {

/// A checkpoint while it is written. Before the first, it is there and empty: that tells a run
/// which was cut short from one whose checkpoint has been deleted.
constexpr const char* partial_name = "checkpoint.h5.partial";

constexpr const char* rules_name = "run/case_rules";

}  // namespace

bool check_resumable(const std::filesystem::path& folder) {
  if (is_there(folder / checkpoint_name)) {
    const CheckpointReader readable(folder / checkpoint_name);
    return true;
  }
  if (const char* name = find_result(folder); name != nullptr && !is_there(folder / partial_name)) {
    throw InputError(
        fmt::format("{} holds results ({}) but no {} to resume from; start again with --overwrite",
                    folder.string(), name, checkpoint_name));
  }
  return false;
}

int case_rules_in(const std::filesystem::path& folder) {
  if (!is_there(folder / checkpoint_name)) {
    return latest_case_rules;
  }
  CheckpointReader reader(folder / checkpoint_name);
  return reader.has(rules_name) ? static_cast<int>(reader.get_one<std::int64_t>(rules_name)) : 1;
}

Checkpoints::Checkpoints(std::filesystem::path folder, const Simulation& simulation, Engine& engine,
                         History& history, FingerprintAt fingerprint)
    : folder_(std::move(folder)),
      simulation_(simulation),
      engine_(engine),
      history_(history),
      fingerprint_(std::move(fingerprint)) {
  plan_next();
}

void Checkpoints::plan_next() {
  const double interval = simulation_.checkpoint_interval;
  next_time_ = interval > 0 ? interval * (std::floor(engine_.progress().time / interval + 1e-9) + 1)
                            : HUGE_VAL;
  last_ = std::chrono::steady_clock::now();
}

bool Checkpoints::due() const {
  return simulation_.checkpoint_interval > 0
             ? engine_.progress().time >= next_time_ * (1 - 1e-12)
             : std::chrono::steady_clock::now() - last_ > std::chrono::minutes(10);
}

void Checkpoints::start_afresh() {
  const bool was_cut_short = is_there(folder_ / partial_name);
  TextFile(folder_ / partial_name).write("");
  try {
    remove_results(folder_, {});
  } catch (const InputError&) {
    if (!was_cut_short) {
      std::filesystem::remove(folder_ / partial_name);
    }
    throw;
  }
  if (std::isinf(simulation_.checkpoint_interval)) {
    std::filesystem::remove(folder_ / partial_name);
  }
}

std::vector<std::filesystem::path> Checkpoints::growing_files() const {
  std::vector files{folder_ / "results.nc", folder_ / "gauges.csv", folder_ / "balance.csv"};
  if (!simulation_.model.transects.empty()) {
    files.push_back(folder_ / "lines.csv");
  }
  return files;
}

void Checkpoints::write(const Elapsed& elapsed) {
  if (std::isinf(simulation_.checkpoint_interval)) {
    return;
  }
  const std::filesystem::path partial = folder_ / partial_name;
  std::error_code failure;
  try {
    write_partial(elapsed);
    bring_to_disk(partial);
  } catch (const RunError&) {
    std::filesystem::resize_file(partial, 0, failure);
    throw;
  }
  std::filesystem::rename(partial, folder_ / checkpoint_name, failure);
  if (failure) {
    throw RunError(fmt::format("{} cannot be renamed: {}", partial.string(), failure.message()));
  }
  bring_to_disk(folder_);
  plan_next();
}

void Checkpoints::write_partial(const Elapsed& elapsed) {
  CheckpointWriter writer(folder_ / partial_name, simulation_.case_text);
  writer.put("run/cells", std::vector<std::int64_t>{simulation_.model.cell_count()});
  writer.put(rules_name, std::vector<std::int64_t>{simulation_.case_rules});
  writer.put("run/solve_seconds", std::vector{elapsed.solving});
  writer.put("run/wall_seconds", std::vector{elapsed.in_all});
  for (const auto& [aspect, projection] : fingerprint_(engine_.progress().time)) {
    writer.put("fingerprint/" + aspect, std::vector{static_cast<double>(projection.sum),
                                                    static_cast<double>(projection.squares)});
  }
  for (const std::filesystem::path& file : growing_files()) {
    Bookmark(file,
             file.extension() == ".nc" ? settled_.find(file) : std::vector<Extent>{{0, INT64_MAX}})
        .save(writer);
  }
  writer.put("history/entries", history_.numbers());
  engine_.save(writer);
  writer.close();
}

void Checkpoints::require_same_case(CheckpointReader& reader, double time) const {
  const std::string file = (folder_ / checkpoint_name).string();
  if (const auto cells = reader.get_one<std::int64_t>("run/cells");
      cells != simulation_.model.cell_count()) {
    throw InputError(fmt::format("{} is from another mesh: it has {} cells, and the case has {}",
                                 file, cells, simulation_.model.cell_count()));
  }
  if (time > simulation_.end_time) {
    throw InputError(fmt::format("{} is at t = {:g} s, which is after time.end", file, time));
  }
  std::vector<std::string> different;
  for (const auto& [aspect, projection] : fingerprint_(time)) {
    const auto saved = reader.get<double>("fingerprint/" + aspect);
    if (saved.size() != 2 || !projection.matches({saved[0], saved[1]})) {
      different.push_back(aspect);
    }
  }
  if (!different.empty()) {
    throw InputError(
        fmt::format("{} is from another case, which differs from this one in: {}. Its attribute "
                    "'case' has that "
                    "case's text",
                    file, fmt::join(different, ", ")));
  }
}

Elapsed Checkpoints::resume() {
  CheckpointReader reader(folder_ / checkpoint_name);
  require_same_case(reader, reader.get_one<double>("clock/time"));
  const Elapsed elapsed{reader.get_one<double>("run/solve_seconds"),
                        reader.get_one<double>("run/wall_seconds")};
  std::vector<std::filesystem::path> kept = growing_files();
  std::vector<Bookmark> bookmarks;
  if (std::any_of(kept.begin(), kept.end(), is_there)) {
    for (const std::filesystem::path& file : kept) {
      if (!bookmarks.emplace_back(file, reader).fits()) {
        throw InputError(fmt::format(
            "{} is missing, cut short or from another run than {}. To go on without the results so "
            "far, move the checkpoint to a folder of its own",
            file.string(), checkpoint_name));
      }
      require_writable(file);
    }
  }
  if (reader.has("history")) {
    history_.restore(reader.get<double>("history/entries"));
  }
  engine_.restore(reader);
  plan_next();

  if (bookmarks.empty()) {
    warn(fmt::format("{} has no results beside its checkpoint; new ones start at t = {:g} s",
                     folder_.string(), engine_.progress().time));
  }
  kept.push_back(folder_ / checkpoint_name);
  remove_results(folder_, kept);
  for (const Bookmark& bookmark : bookmarks) {
    bookmark.go_back();
  }
  return elapsed;
}

}  // namespace thalweg
