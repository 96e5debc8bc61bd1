// The command with the CUDA module: on several ranks, and in its choice of a device.
#include <fstream>
#include <map>
#include <sstream>

#include "restart/flood.hpp"
#include "run/modules.hpp"
#include "support/launcher.hpp"

namespace thalweg::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

/// Of the emulator's table of counts, by heading.
std::map<std::string, double> column_sums(const std::filesystem::path& table) {
  std::ifstream file(table);
  std::vector<std::string> headings;
  std::map<std::string, double> sums;
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line);
    const bool first = headings.empty();
    std::string field;
    for (std::size_t column = 0; std::getline(fields, field, '\t'); ++column) {
      if (first) {
        headings.push_back(field);
      } else if (column > 0) {
        sums[headings.at(column)] += std::stod(field);
      }
    }
  }
  return sums;
}

class CudaCommand : public Flood {
protected:
  static constexpr const char* brief =
      " --set 'mesh.rectangle.cells=[16, 10]' --set time.end=0.3 --set output.report=false";

  /// A shell's words that run what follows under the emulator.
  static std::string emulated(const std::string& switches, const std::string& library = EMULATOR) {
    return fmt::format("env LD_PRELOAD='{}' CUDA_EMULATOR=\"$CUDA_EMULATOR,{}\" ", library,
                       switches);
  }

  CommandResult run_after(const std::string& prefix, const std::string& device,
                          const std::string& out, const std::string& options = brief) const {
    return scratch.shell(fmt::format("{} thalweg run case.yaml --device {} --out {} --overwrite {}",
                                     prefix, device, out, options));
  }

  /// Runs what follows where the system's `folder` holds just what `command` makes there.
  static std::string with_system(const std::string& folder, const std::string& command) {
    return fmt::format(
        "unshare --mount --map-root-user sh -c 'mount -t tmpfs none {0} && (cd {0}; {1}) && "
        "exec \"$@\"' sh ",
        folder, command);
  }
};

/// The limits are a twentieth over the counts in docs/performance.md.
TEST_F(CudaCommand, AnUpdateKeepsToItsBytesAndItsOperations) {
  struct Budget {
    const char* grid;
    int order;
    double bytes, operations, divisions;
  };
  for (const Budget budget : {Budget{"triangles, cells: [48, 48]", 2, 795, 520, 17.9},
                              {"triangles, cells: [48, 48]", 1, 730, 300, 11.6},
                              {"raster, cells: [128, 128]", 2, 88, 465, 24},
                              {"raster, cells: [128, 128]", 1, 88, 226, 18.4}}) {
    SCOPED_TRACE(fmt::format("{}, order {}", budget.grid, budget.order));
    scratch.write("case.yaml", fmt::format(R"(
mesh: {{rectangle: {{x: [0, 1000], y: [0, 1000], shape: {}}}}}
friction: {{manning: 0.03}}
initial: {{depth: '(x - 500)^2 + (y - 500)^2 < 200^2 ? 10 : 2'}}
scheme: {{order: {}}}
time: {{step: 0.1, end: 1}}
output: {{report: false, checkpoint_every: never, gauge_every: 1, every: 1}})",
                                           budget.grid, budget.order));
    const auto totals = [&](double end) {
      EXPECT_EQ(
          run_after(emulated("counts=counts"), "cuda", "out", fmt::format("--set time.end={}", end))
              .status,
          0);
      std::map<std::string, double> sums = column_sums(scratch / "counts");
      sums["updates"] = summary("out")["cell_updates"];
      return sums;
    };
    // The difference of two runs leaves out the start and the output.
    const auto early = totals(0.2);
    const auto late = totals(0.6);
    const auto per_update = [&](const char* count) {
      return (late.at(count) - early.at(count)) / (late.at("updates") - early.at("updates"));
    };
    EXPECT_LT(32 * (per_update("read_footprint") + per_update("write_footprint")), budget.bytes);
    EXPECT_LT(per_update("thread_fp64"), budget.operations);
    EXPECT_LT(per_update("thread_fp64_division") + per_update("thread_fp64_root"),
              budget.divisions);
  }
}

class CudaRanks : public CudaCommand {
protected:
  void SetUp() override {
    if (!std::filesystem::exists(module_file("mpi"))) {
      GTEST_SKIP() << "The MPI module was not built";
    }
  }

  /// Messages go by way of the host, and then straight from the device's memory.
  void expect_as_alone(const std::string& options, double tolerance) const {
    ASSERT_EQ(run_after("", "cpu", "cpu", options).status, 0);
    ASSERT_EQ(run_after(emulated(""), "cuda", "alone", options).status, 0);
    EXPECT_LT(distance(variable("cpu", "depth"), variable("alone", "depth")), tolerance);
    for (const std::string& prefix :
         {emulated("races") + "THALWEG_GPU_AWARE_MPI=0",
          emulated("races,shuffle", GPU_AWARE_MPI) + "THALWEG_GPU_AWARE_MPI=1"}) {
      const CommandResult result =
          run_after(launcher() + " -n 2 " + prefix, "cuda", "out", options);
      ASSERT_EQ(result.status, 0) << result.error;
      EXPECT_THAT(result.error, Not(HasSubstr("cuda-emulator")));
      EXPECT_EQ(summary("out")["ranks"], 2);
      expect_same_fields("alone", "out");
    }
  }
};

TEST_F(CudaRanks, ExchangeTheGhostsOfAMesh) { expect_as_alone(brief, 1e-9); }

TEST_F(CudaRanks, ExchangeTheGhostsOfLocalSteps) {
  expect_as_alone(
      brief + std::string(" --set scheme.local_steps=true --set scheme.precision=single"), 1e-3);
}

TEST_F(CudaRanks, ExchangeTheGhostsOfARaster) {
  expect_as_alone(brief + std::string(" --set mesh.rectangle.shape=raster --set time.end=0.1 --set "
                                      "'mesh.rectangle.cells=[90, 12]'"),
                  1e-9);
}

TEST_F(CudaRanks, MakeAContextOnlyOnTheirOwnGpu) {
  const std::string rank = launcher() + " -n 1 " + emulated("devices=4,counts=first");
  ASSERT_EQ(run_after(fmt::format("{} thalweg run case.yaml --device cuda --out out --overwrite {} "
                                  ": -n 1 {}",
                                  rank, brief, emulated("devices=4,counts=second")),
                      "cuda", "out")
                .status,
            0);
  EXPECT_EQ(scratch.shell("grep ^contexts first second").out,
            "first:contexts on device 0\t1\nsecond:contexts on device 1\t1\n");
}

TEST_F(CudaCommand, ListsGpusWithoutMakingAContext) {
  EXPECT_THAT(scratch.shell(emulated("devices=2,counts=calls") + "thalweg info").out,
              HasSubstr("device: Emulated A100\n      device: Emulated A100\n"));
  EXPECT_THAT(text("calls"), Not(HasSubstr("contexts on")));
}

TEST_F(CudaCommand, TakesTheNextGpuIfTheFirstIsBusy) {
  ASSERT_EQ(run_after(emulated("devices=2,busy=0,counts=calls"), "cuda", "out").status, 0);
  EXPECT_EQ(scratch.shell("grep ^contexts calls").out, "contexts on device 1\t1\n");
}

TEST_F(CudaCommand, RunsOnALaterGenerationAndNotOnAnEarlierOne) {
  ASSERT_EQ(run_after("", "cpu", "cpu").status, 0);
  const CommandResult later = run_after(emulated("capability=129"), "cuda", "out");
  ASSERT_EQ(later.status, 0) << later.error;
  EXPECT_EQ(later.error, "");
  EXPECT_LT(distance(variable("cpu", "depth"), variable("out", "depth")), 1e-9);
  const CommandResult earlier = run_after(emulated("capability=61"), "cuda", "out");
  EXPECT_EQ(earlier.status, 2);
  EXPECT_THAT(earlier.error, HasSubstr("it is sm_61 and this module was built for sm_"));
}

TEST_F(CudaCommand, AutoTakesAGpuOrSaysWhyNot) {
  const std::string driver = with_system("/proc/driver", "mkdir nvidia");
  const CommandResult taken = run_after(driver + emulated(""), "auto", "out");
  EXPECT_THAT(taken.out, HasSubstr("on cuda (Emulated A100)"));
  EXPECT_EQ(taken.error, "");

  scratch.shell(fmt::format("mkdir modules; ln -s '{}'/thalweg-cpu* modules",
                            module_file("cpu").parent_path().string()));
  for (const auto& [prefix, reason] :
       {std::pair{driver + emulated("capability=61"), "it is sm_61"},
        {driver + emulated("busy=0"), "the device is busy"},
        {driver + "env THALWEG_MODULES=modules", "its module was not built"}}) {
    const CommandResult passed = run_after(prefix, "auto", "out");
    EXPECT_EQ(passed.status, 0);
    EXPECT_THAT(passed.out, HasSubstr("on cpu"));
    EXPECT_THAT(passed.error, HasSubstr("warning: the NVIDIA GPU is passed over"));
    EXPECT_THAT(passed.error, HasSubstr(reason));
    EXPECT_EQ(run_after(prefix, "cpu", "out").error, "");
  }
}

TEST_F(CudaCommand, AutoNamesAGpuThatHasNoDriver) {
  const std::string card = with_system("/sys",
                                       "mkdir -p bus/pci/devices/1; cd bus/pci/devices/1; echo "
                                       "0x1002 >vendor; echo 0x038000 >class");
  if (!std::filesystem::exists("/dev/kfd")) {
    EXPECT_THAT(run_after(card, "auto", "out").error,
                HasSubstr("the AMD GPU is passed over: its driver is not loaded"));
  }
}

TEST_F(CudaCommand, ACaseThatIsTooLargeGivesItsSize) {
  const CommandResult result =
      run_after(emulated("megabytes=30"), "cuda", "out", "--set 'mesh.rectangle.cells=[300, 150]'");
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.error, HasSubstr("out of memory on Emulated A100: this case needs"));
}

}  // namespace
}  // namespace thalweg::testing
