// How many threads a run takes on a machine that is shared, and how they wait.
#include "run/threads.hpp"

#include <gmock/gmock.h>

#include <limits>
#include <nlohmann/json.hpp>
#include <regex>

#include "formats/text.hpp"
#include "portable/thread_watch.hpp"
#include "support/files.hpp"

namespace thalweg::testing {
namespace {

/// The quota that a system with just these files gives.
int quota_with(const std::vector<std::pair<std::string, std::string>>& files) {
  const Scratch system;
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((system / name).parent_path());
    system.write(name, text);
  }
  return quota_in_cores(system / "");
}

TEST(Threads, TheTightestQuotaAboveTheProcessCounts) {
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "0::/jobs/one\n"},
                        {"sys/fs/cgroup/jobs/cpu.max", "250000 100000\n"},
                        {"sys/fs/cgroup/jobs/one/cpu.max", "max 100000\n"},
                        {"sys/fs/cgroup/jobs/other/cpu.max", "100000 100000\n"}}),
            3);
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "0::/\n"}, {"sys/fs/cgroup/cpu.max", "5000 100000"}}),
            1);
}

TEST(Threads, AContainerWithTheFirstVersionOfControlGroupsHasItsQuotaAtTheTop) {
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "4:cpuset:/box/a\n3:cpu,cpuacct:/box/a\n"},
                        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "400000\n"},
                        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"}}),
            4);
}

TEST(Threads, WithoutAQuotaThereIsNoLimit) {
  EXPECT_EQ(quota_with({}), std::numeric_limits<int>::max());
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "1:cpu:/\n0::/\n"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}}),
            std::numeric_limits<int>::max());
}

TEST(Threads, AreLeftIdleWhileTheyDoNotPayAndAreTakenUpAgain) {
  using Choice = kernels::ThreadWatch::Choice;
  kernels::ThreadWatch watch;
  double now = 0;
  // The share of ten seconds of launches that goes to one thread, where all would give `gain`.
  const auto share_alone = [&](double gain) {
    int alone = 0;
    for (int launch = 0; launch < 10000; ++launch, now += 1e-3) {
      alone += watch.choice(now) == Choice::alone ? 1 : 0;
      if (watch.choice(now) == Choice::measured_threads) {
        watch.note(now, now + 1e-3, gain * 1e-3);
      }
    }
    return alone / 10000.0;
  };
  EXPECT_EQ(share_alone(1.2), 0);
  EXPECT_GT(share_alone(0.7), 0.97);
  EXPECT_LT(share_alone(1.9), 0.15);
  EXPECT_EQ(share_alone(1.9), 0);
}

class ThreadsOfARun : public ::testing::Test {
protected:
  CommandResult run(const std::string& prefix, const std::string& options = "") const {
    // The expression brings in muParser, and with it the OpenMP runtime, before the solver does.
    scratch.write("case.yaml",
                  "mesh: {rectangle: {x: [0, 4], y: [0, 4], cells: [4, 4]}}\n"
                  "initial: {depth: 1 + x}\ntime: {end: 0.1}\noutput: {report: false}");
    return scratch.shell(
        "env -u OMP_NUM_THREADS -u OMP_WAIT_POLICY -u GOMP_SPINCOUNT -u OMP_DYNAMIC " + prefix +
        " thalweg run case.yaml --device cpu --out out --overwrite " + options);
  }

  int threads(const std::string& prefix) const {
    EXPECT_EQ(run(prefix).status, 0);
    return nlohmann::json::parse(read_text(scratch / "out/summary.json"))["threads"];
  }

  /// As GNU's runtime reports it.
  double spins(const std::string& prefix) const {
    const std::string printed = run("OMP_DISPLAY_ENV=verbose " + prefix).error;
    std::smatch found;
    EXPECT_TRUE(std::regex_search(printed, found, std::regex("GOMP_SPINCOUNT = '(\\d+)'")));
    return std::stod(found[1]);
  }

  Scratch scratch;
};

TEST_F(ThreadsOfARun, AreAsManyAsTheCoresThatItMayUseUnlessTheUserSaysOtherwise) {
  const std::string on_one_core = "taskset --cpu-list " + std::to_string(sched_getcpu());
  EXPECT_EQ(threads(""), usable_cores());
  EXPECT_EQ(threads(on_one_core), 1);
  EXPECT_EQ(threads("OMP_NUM_THREADS=3 " + on_one_core), 3);
}

TEST_F(ThreadsOfARun, GiveTheSameBitsWhenTheyAreLeftIdle) {
  // Four threads on one core cannot pay.
  const auto depths = [&](const std::string& prefix) {
    EXPECT_EQ(
        run(prefix + " taskset --cpu-list " + std::to_string(sched_getcpu()),
            "--set 'mesh.rectangle.cells=[40, 40]' --set time.end=1 --set scheme.local_steps=true")
            .status,
        0);
    return read_variable(scratch / "out/results.nc", "depth");
  };
  EXPECT_EQ(depths("OMP_NUM_THREADS=4"), depths("OMP_NUM_THREADS=1"));
}

TEST_F(ThreadsOfARun, SpinOnlyBrieflyUnlessTheUserSaysOtherwise) {
  EXPECT_LE(spins(""), 50000);  // The runtime's own default is 300,000.
  EXPECT_EQ(spins("GOMP_SPINCOUNT=123456"), 123456);
  EXPECT_GT(spins("OMP_WAIT_POLICY=active"), 1e9);
}

}  // namespace
}  // namespace thalweg::testing
