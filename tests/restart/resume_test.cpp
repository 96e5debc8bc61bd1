// `--resume`, after every way in which a run can end.
#include <hdf5.h>

#include <csignal>

#include "output/folder.hpp"
#include "restart/checkpoint_file.hpp"
#include "restart/flood.hpp"
#include "restart/hdf5_handle.hpp"

namespace thalweg::testing {
namespace {

using ::testing::HasSubstr;

class Resume : public Flood {
protected:
  static constexpr int killed = 128 + SIGKILL;

  CommandResult sabotage(const std::string& how, int write, const std::string& options) const {
    return scratch.shell(fmt::format("{} SABOTAGE_AT={} LD_PRELOAD='{}' {}; exit $?", how, write,
                                     SABOTEUR, command("out", options)));
  }

  /// Spoils a new run at every so many of its writes, then its resumption, and then lets it end.
  void expect_to_survive(const std::string& how, int status, int stride,
                         const std::string& options) {
    ASSERT_EQ(run("whole", options).status, 0);
    int within_checkpoint = 0;
    int write = 1;
    for (;; write += stride) {
      SCOPED_TRACE(write);
      std::filesystem::remove_all(scratch / "out");
      const CommandResult first = sabotage(how, write, options);
      if (first.status == 0) {
        break;
      }
      ASSERT_EQ(first.status, status) << first.error;
      EXPECT_THAT(first.error, ::testing::Not(HasSubstr("HDF5-DIAG")));
      within_checkpoint +=
          scratch.shell("cd out; [ -f checkpoint.h5 -a -f checkpoint.h5.partial ]").status == 0 ? 1
                                                                                                : 0;
      sabotage(how, 1 + write % 37, options + " --resume");
      const CommandResult last = run("out", options + " --resume");
      ASSERT_EQ(last.status, 0) << last.error;
      expect_same_results("whole", "out");
    }
    EXPECT_GT(write / stride, 15);
    EXPECT_GT(within_checkpoint, 2);
    expect_same_results("whole", "out");
  }

  void expect_refusal(const std::string& options, const std::string& message) const {
    const std::string before = scratch.shell("cksum out/*").out;
    const CommandResult result = run("out", "--resume " + options);
    EXPECT_EQ(result.status, 2) << options;
    EXPECT_THAT(result.error, HasSubstr(message));
    EXPECT_EQ(scratch.shell("cksum out/*").out, before);
  }
};

TEST_F(Resume, ARunThatIsExtendedIsOneThatWasLongFromTheStart) {
  for (const std::string options : {"", on_raster, "--set scheme.local_steps=true"}) {
    ASSERT_EQ(run("whole", options + " --overwrite").status, 0);
    ASSERT_EQ(run("out", options + " --overwrite --set time.end=1").status, 0);
    const CommandResult result = run("out", options + " --resume");
    ASSERT_EQ(result.status, 0) << result.error;
    EXPECT_THAT(result.out, HasSubstr("Resuming from t = 1 s"));
    expect_same_results("whole", "out");
    ASSERT_EQ(run("out", options + " --resume").status, 0);
    expect_same_results("whole", "out");
  }
}

TEST_F(Resume, CheckpointsChangeNoBit) {
  ASSERT_EQ(run("never", "--set output.checkpoint_every=never").status, 0);
  ASSERT_EQ(run("often", "--set output.checkpoint_every=0.13").status, 0);
  expect_same_results("never", "often");
  EXPECT_EQ(scratch.shell("ls */checkpoint*").out, "often/checkpoint.h5\n");
}

TEST_F(Resume, AfterSignalsNothingIsLostOrDoubled) {
  const std::string options = "--set time.end=150 --set output.every=50 --set output.gauge_every=5";
  ASSERT_EQ(run("whole", options).status, 0);
  for (const int signal : {SIGTERM, SIGINT}) {
    const CommandResult result =
        scratch.shell(fmt::format("rm -f log; {} >log & until [ -s log ] || ! kill -0 $!; do sleep "
                                  "0.01; done; kill -{} $!; wait $!",
                                  command("out", options + " --resume"), signal));
    ASSERT_EQ(result.status, 128 + signal);
    EXPECT_THAT(result.error, HasSubstr("--resume"));
    EXPECT_EQ(variable("out", "time").back(), summary("out")["end_time"]);
  }
  EXPECT_THAT(run("out", options + " --resume").out, HasSubstr("Resuming"));
  expect_same_results("whole", "out");
}

TEST_F(Resume, AfterAKillInAnyWriteOnAMesh) {
  expect_to_survive("", killed, 23, "--set output.checkpoint_every=0.7");
}

TEST_F(Resume, AfterAKillInAnyWriteOnARaster) {
  expect_to_survive(
      "", killed, 19,
      std::string("--set output.checkpoint_every=0.4 --set time.end=1.5") + on_raster);
}

TEST_F(Resume, AfterAFullDisk) {
  expect_to_survive("SABOTAGE_DISK=1", 3, 29, "--set output.checkpoint_every=0.7");
}

TEST_F(Resume, AnotherCaseIsRefusedByWhatDiffers) {
  ASSERT_EQ(run("out", "--set time.end=2").status, 0);
  expect_refusal("--set 'mesh.rectangle.cells=[44, 25]'", "checkpoint.h5 is from another mesh");
  expect_refusal("--set time.end=1", "after time.end");
  expect_refusal("--overwrite", "either --resume or --overwrite");
  expect_refusal("--set 'mesh.rectangle.y=[0, 30.000001]'", "mesh");
  for (const auto& [setting, aspect] :
       {std::pair{
            "'bed=[{value: 0.4 * sin(x / 3) * cos(y / 4) - 0.01 * x}, {add: 1e-5, where: x > 59}]'",
            "bed"},
        {"friction.manning=0.02", "friction"},
        {"physics.gravity=9.80665", "physics"},
        {"scheme.flux=roe", "scheme"},
        {"scheme.precision=single", "scheme"},
        {"initial.velocity_x=0.001", "initial state"},
        {"scalars.0.decay=0.02", "scalars"},
        {"rain.0.value.1.0=1.4", "rain"},
        {"inflows.0.discharge=2.001", "inflows"},
        {"infiltration.green_ampt.conductivity=51", "infiltration"},
        {"boundaries.2.value.0.1=-0.5", "boundaries"},
        {"output.gauges.0.name=close", "output.gauges"},
        {"'output.variables=[depth]'", "output.variables"}}) {
    expect_refusal(std::string("--set ") + setting, fmt::format("in: {}.", aspect));
  }
  // What is yet to come may change.
  EXPECT_EQ(run("out",
                "--resume --set title=Later --set output.every=0.5 --set 'boundaries.2.value=[[0, "
                "-0.6], [3, 0.2], [4, 1]]'")
                .status,
            0);
  EXPECT_THAT(variable("out", "time"), ::testing::ElementsAre(0, 1, 2, 2.5, 3));
}

TEST_F(Resume, ADamagedOrNewerCheckpointIsRefused) {
  ASSERT_EQ(run("out", "--set time.end=1").status, 0);
  const std::string whole = text("out/checkpoint.h5");
  for (const std::size_t length :
       {std::size_t{0}, std::size_t{700}, whole.size() / 2, whole.size() - 1}) {
    scratch.write("out/checkpoint.h5", whole.substr(0, length));
    expect_refusal("", "checkpoint.h5 is truncated or damaged");
  }
  std::string spoilt = whole;
  const double speed = variable("out", "max_speed")[0];
  spoilt.at(spoilt.find(std::string(reinterpret_cast<const char*>(&speed), sizeof(speed)))) ^= 1;
  scratch.write("out/checkpoint.h5", spoilt);
  expect_refusal("", "peaks/speed fails its checksum");

  const std::filesystem::path path = scratch.write("out/checkpoint.h5", whole);
  {
    const Hdf5Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
    const int newer = 99;
    ASSERT_GE(
        H5Awrite(Hdf5Handle(H5Aopen(file, "format_version", H5P_DEFAULT)), H5T_NATIVE_INT, &newer),
        0);
  }
  expect_refusal("", "checkpoint.h5 has the newer format 99");
}

TEST_F(Resume, ResultsThatDoNotBelongToTheCheckpointAreLeftAlone) {
  ASSERT_EQ(run("out", "--set time.end=1").status, 0);
  scratch.shell("mkdir alone; cp out/checkpoint.h5 alone; truncate -s -9 out/gauges.csv");
  expect_refusal("", "gauges.csv is missing, cut short or from another run");
  std::filesystem::remove(scratch / "out/checkpoint.h5");
  expect_refusal("", "no checkpoint.h5 to resume from");

  EXPECT_THAT(run("alone", "--resume").error, HasSubstr("new ones start at t = 1 s"));
  EXPECT_THAT(variable("alone", "time"), ::testing::ElementsAre(1, 2, 3));
  EXPECT_THAT(run("whole", "--resume").error, HasSubstr("starts from t = 0"));
  EXPECT_EQ(distance(variable("alone", "max_depth"), variable("whole", "max_depth")), 0);
}

TEST_F(Resume, TwoRunsDoNotShareAFolder) {
  ASSERT_EQ(run("out", "--set time.end=1").status, 0);
  const FolderLock other_run(scratch / "out");
  expect_refusal("", "another run is writing there");
}

TEST_F(Resume, FilesCarryTheirFormatTheVersionAndTheCase) {
  ASSERT_EQ(run("out", "--set time.end=0.5 --set title=Überflutung").status, 0);
  const std::string resolved = summary("out")["case"];
  EXPECT_EQ(summary("out")["format_version"], 1);
  EXPECT_EQ(scratch.read(resolved).end_time, 0.5);
  for (const char* name : {"out/results.nc", "out/checkpoint.h5"}) {
    const Hdf5Handle file(H5Fopen((scratch / name).c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    const auto attribute = [&](const char* key) {
      const Hdf5Handle one(H5Aopen(file, key, H5P_DEFAULT));
      std::string bytes(H5Aget_storage_size(one), ' ');
      H5Aread(one, Hdf5Handle(H5Aget_type(one)), bytes.data());
      return bytes.substr(0, bytes.find('\0'));
    };
    EXPECT_EQ(attribute("case"), resolved);
    EXPECT_EQ(attribute("thalweg_version"), THALWEG_VERSION);
    EXPECT_EQ(attribute("format_version"), "\1");
  }
}

/// Each folder holds what a release wrote for its case with `--set time.end=1`. They never change.
TEST_F(Resume, CheckpointsOfEveryFormatStillOpen) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(KEPT_CHECKPOINTS)) {
    if (entry.path().filename() == "case.yaml") {
      SCOPED_TRACE(entry.path());
      scratch.shell(
          fmt::format("rm -rf out whole; cp -r '{}' out; chmod -R u+w out; mv out/case.yaml .",
                      entry.path().parent_path().string()));
      const CommandResult result = run("out", "--resume");
      ASSERT_EQ(result.status, 0) << result.error;
      EXPECT_THAT(result.out, HasSubstr("Resuming from t = 1 s"));
      ASSERT_EQ(run("whole").status, 0);
      // The release that took the first second let the level drift at the free side, in the east.
      const std::vector<double> resumed = variable("out", "max_depth");
      const std::vector<double> whole = variable("whole", "max_depth");
      // Two methods have been corrected since. They must go on from the very state that was saved,
      // and end within a tenth of the dam's height.
      const std::filesystem::path folder = entry.path().parent_path();
      const bool corrected = folder.filename() == "catella" || folder.filename() == "mast";
      if (corrected) {
        CheckpointReader saved(folder / "checkpoint.h5");
        for (const std::string name : {"depth", "velocity_x"}) {
          std::vector<double> first = variable("out", name);
          first.resize(whole.size());
          EXPECT_EQ(first, saved.get<double>("water/" + name));
        }
      }
      ASSERT_LT(distance(resumed, whole), corrected ? 0.08 : 2e-3);
      std::size_t alike = 0;
      for (std::size_t cell = 0; cell < whole.size(); ++cell) {
        alike += std::abs(resumed[cell] - whole[cell]) < 1e-4 ? 1 : 0;
      }
      EXPECT_TRUE(corrected || 3 * alike >= 2 * whole.size()) << alike;
      EXPECT_LT(distance(variable("out", "max_flood_level"), variable("out", "max_level")), 1e-12);
      EXPECT_LT(summary("out")["volume"]["relative_error"], 1e-6);
      ++count;
    }
  }
  EXPECT_GE(count, 5);
}

}  // namespace
}  // namespace thalweg::testing
