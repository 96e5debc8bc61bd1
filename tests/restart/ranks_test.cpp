// Several ranks give the results of one process.
#include <csignal>

#include "formats/table.hpp"
#include "restart/flood.hpp"
#include "run/modules.hpp"
#include "support/launcher.hpp"

namespace thalweg::testing {
namespace {

class OnRanks : public Flood {
protected:
  void SetUp() override {
    if (!std::filesystem::exists(module_file("mpi"))) {
      GTEST_SKIP() << "The MPI module was not built";
    }
  }

  CommandResult run_on(int ranks, const std::string& out, const std::string& options,
                       const std::string& prefix = "") const {
    return scratch.shell(
        fmt::format("{} -n {} {} {}", launcher(), ranks, prefix, command(out, options)));
  }

  /// Totals are summed in another order.
  void expect_same_totals(const std::string& first, const std::string& second) const {
    for (const std::string file : {"/balance.csv", "/lines.csv"}) {
      const Table one(scratch / (first + file), {{"time"}});
      const Table other(scratch / (second + file), {{"time"}});
      for (std::size_t column = 0; column < one.columns(); ++column) {
        if (one.header()[column] != "line") {
          EXPECT_LT(distance(one.numbers(column, Quantity::plain),
                             other.numbers(column, Quantity::plain)),
                    1e-9)
              << one.header()[column];
        }
      }
    }
  }

  void expect_as_alone(std::initializer_list<int> counts, const std::string& options,
                       const std::string& prefix = "") const {
    SCOPED_TRACE(options);
    const CommandResult alone =
        scratch.shell(prefix + " " + command("alone", options + " --overwrite"));
    ASSERT_EQ(alone.status, 0) << alone.error;
    for (const int ranks : counts) {
      SCOPED_TRACE(ranks);
      const CommandResult result = run_on(ranks, "out", options + " --overwrite", prefix);
      ASSERT_EQ(result.status, 0) << result.error;
      EXPECT_EQ(summary("out")["ranks"], ranks);
      expect_same_fields("alone", "out");
      expect_same_totals("alone", "out");
    }
  }

  static std::ptrdiff_t occurrences(const std::string& whole, const std::string& part) {
    std::ptrdiff_t count = 0;
    for (std::size_t at = whole.find(part); at != std::string::npos;
         at = whole.find(part, at + 1)) {
      ++count;
    }
    return count;
  }

  /// So large that each rank has inner blocks, and lacks most of the others'.
  static constexpr const char* finer = " --set 'mesh.rectangle.cells=[100, 60]' --set time.end=1.5";
};

TEST_F(OnRanks, AMeshHasTheSameBits) {
  expect_as_alone({1, 2, 3, 4}, finer);
  EXPECT_LT(summary("out")["godunov"]["halo_cells"], summary("out")["cells"].get<int>() / 2);
  EXPECT_LT(summary("out")["volume"]["relative_error"], 1e-13);
}

TEST_F(OnRanks, ARasterHasTheSameBits) {
  expect_as_alone({2, 3, 4}, on_raster);
  EXPECT_TRUE(text("alone/max_depth.tif") == text("out/max_depth.tif"));
  expect_as_alone({3}, std::string(on_raster) +
                           " --set scalars.0.dispersion=0.3 --set physics.eddy_viscosity=0.1 --set "
                           "scheme.precision=single");
}

TEST_F(OnRanks, LocalStepsHaveTheSameBits) {
  const std::string local = std::string(finer) + " --set scheme.local_steps=true";
  expect_as_alone({2, 3, 4}, local);
  expect_as_alone({4}, local +
                           " --set scalars.0.dispersion=0.1 --set physics.eddy_viscosity=0.1 --set "
                           "scheme.precision=single");
}

TEST_F(OnRanks, FrontsCrossFromRankToRankOverGroundThatSleeps) {
  const std::string dry =
      " --set rain=null --set inflows=null --set boundaries=null --set 'initial.level=[{value: 2, "
      "where: x + y < 22}]' --set time.end=6";
  expect_as_alone({4}, finer + dry);
  expect_as_alone({3}, finer + dry + " --set scheme.local_steps=true");
  expect_as_alone({4}, on_raster + dry);
}

TEST_F(OnRanks, TheWidestStencilsHaveTheSameBits) {
  for (const char* scheme :
       {"{limiter: wbap, stepping: rk4, flux: roe}", "{scalar_slopes_from: vertices}",
        "{limiter: lcd, slopes_from: vertices, limit_at: vertices, fluxes_at: end_points}"}) {
    expect_as_alone(
        {4}, fmt::format("{} --set time.end=0.5 --set scalars.0.dispersion=0.1 --set 'scheme={}'",
                         finer, scheme));
  }
  expect_as_alone({3}, std::string(finer) + " --set mesh.rectangle.shape=quads");
}

TEST_F(OnRanks, EachReadsItsPartOfRasterFiles) {
  const auto write_grid = [&](const std::string& name, int columns, int rows, const auto& value) {
    std::string grid =
        fmt::format("ncols {}\nnrows {}\nxllcorner 0\nyllcorner 0\ncellsize {}\nNODATA_value -99\n",
                    columns, rows, 60.0 / columns);
    for (int cell = 0; cell < columns * rows; ++cell) {
      grid += fmt::format("{:.3f}\n", value(cell % columns, cell / columns));
    }
    scratch.write(name, grid);
  };
  write_grid("dem.asc", 200, 100, [](int x, int y) {
    return x > 150 && y > 30 && y < 60 ? -99 : 0.5 * std::sin(0.1 * x + 0.07 * y);
  });
  write_grid("rain.asc", 6, 3, [](int x, int y) { return 300.0 * x + 100 * y; });
  write_grid("manning.asc", 12, 6, [](int x, int y) { return 0.02 + 0.002 * (x + y); });
  expect_as_alone({3},
                  "--set time.end=1 --set 'mesh={raster: dem.asc, exclude: bed > 0.499 && x > 10}' "
                  "--set 'bed=[{add: 1, where: "
                  "{circle: [9, 9, 2]}}]' --set 'friction.manning={file: manning.asc}' --set "
                  "'rain={grids: [[0, rain.asc]]}'");
  EXPECT_EQ(occurrences(run_on(3, "out",
                               std::string(on_raster) +
                                   " --overwrite --set time.end=0.1 --set rain.0.where=x\\>99")
                            .error,
                        "warning:"),
            1);
}

TEST_F(OnRanks, ThereMayBeMoreOfThemThanBlocks) {
  const std::string tiny = " --set 'mesh.rectangle.cells=[9, 5]'";
  expect_as_alone({3}, tiny);
  expect_as_alone({3}, tiny + " --set mesh.rectangle.shape=raster");
}

/// The GPU's form of the kernels, whose messages go by way of the host.
TEST_F(OnRanks, TheDeviceFormHasTheSameBits) {
  scratch.shell(
      fmt::format("mkdir modules; cd modules; ln -s '{}' '{}' '{}' .; ln -s '{}' thalweg-cpu.so",
                  module_file("mpi").string(), module_file("gdal").string(),
                  module_file("formulas").string(), module_file("checked").string()));
  const std::string checked =
      "env THALWEG_MODULES=modules ASAN_OPTIONS=detect_leaks=0 PATH='" CHECKED_COMMAND_FOLDER "'";
  if (device_under_test().backend == "cpu") {
    expect_as_alone({2}, "--set time.end=0.3 --set scheme.local_steps=true", checked);
    expect_as_alone({3}, std::string(on_raster) + " --set time.end=0.1", checked);
    EXPECT_THAT(scratch.shell(checked + " thalweg info").out, ::testing::HasSubstr("device form"));
  }
}

TEST_F(OnRanks, ACheckpointResumesOnAnotherNumber) {
  for (const std::string options : {"--set scheme.local_steps=true", on_raster}) {
    ASSERT_EQ(run("alone", options + " --overwrite").status, 0);
    ASSERT_EQ(run_on(3, "out", options + " --overwrite --set time.end=1").status, 0);
    ASSERT_EQ(run("out", options + " --resume --set time.end=2").status, 0);
    const CommandResult result = run_on(4, "out", options + " --resume");
    ASSERT_EQ(result.status, 0) << result.error;
    EXPECT_EQ(occurrences(result.out, "Resuming from t = 2 s"), 1);
    expect_same_fields("alone", "out");
    expect_same_totals("alone", "out");
  }
}

TEST_F(OnRanks, ASignalToOneStopsAllAtACheckpoint) {
  const CommandResult result =
      scratch.shell(fmt::format("{0} -n 1 {1} : -n 1 sh -c \"echo \\$\\$ >pid; exec {1}\" & "
                                "until [ -s out/balance.csv ] || ! kill -0 $!; do sleep 0.05; "
                                "done; kill -TERM $(cat pid); wait $!",
                                launcher(), command("out", "--set time.end=2000")));
  EXPECT_EQ(result.status, 128 + SIGTERM) << result.error;
  EXPECT_EQ(summary("out")["status"], "stopped");
  EXPECT_TRUE(std::filesystem::exists(scratch / "out/checkpoint.h5"));
}

TEST_F(OnRanks, AnErrorOnOneEndsAllWithOneMessage) {
  struct Fault {
    std::string options;
    int status;
    std::string message;
  };
  const std::string raster = on_raster;
  for (const Fault& fault : std::vector<Fault>{
           {raster + " --set 'friction.manning=0.03 - (x > 59 && y < 1)'", 2,
            "may not be negative"},
           {"--set 'initial={depth: 1, velocity_x: \"x > 59 && y < 1 ? 1e200 : 0\"}'", 3,
            "no longer finite in cell"},
           {"--set 'boundaries.2={at: {circle: [60, 28, 2]}, type: discharge, value: [[1, 0], [1, "
            "1e30]]}'",
            3, "collapsed"},
           {"--set time.ned=1", 2, "unknown key"},
           {"--set scheme.method=roe-upwind --set infiltration=null --set scalars.0.decay=0", 2,
            "roe-upwind is not distributed"}}) {
    const CommandResult result = run_on(3, "out", fault.options + " --overwrite");
    EXPECT_EQ(result.status, fault.status) << result.error;
    EXPECT_EQ(occurrences(result.error, "error:"), 1) << result.error;
    EXPECT_THAT(result.error, ::testing::HasSubstr(fault.message));
    if (fault.status == 3) {
      run("alone", fault.options + " --overwrite");
      EXPECT_EQ(summary("out")["error"], summary("alone")["error"]);
    }
  }
}

TEST_F(OnRanks, AFullDiskEndsAllAndLosesNothing) {
  const std::string options = "--set output.checkpoint_every=0.7";
  ASSERT_EQ(run("alone", options).status, 0);
  for (const int write : {250, 350}) {
    const CommandResult result =
        run_on(2, "out", options + " --overwrite",
               fmt::format("env SABOTAGE_DISK=1 SABOTAGE_AT={} LD_PRELOAD='{}'", write, SABOTEUR));
    EXPECT_EQ(result.status, 3);
    EXPECT_EQ(occurrences(result.error, "error:"), 1) << result.error;
    ASSERT_EQ(run_on(2, "out", options + " --resume").status, 0);
    expect_same_fields("alone", "out");
  }
}

TEST_F(OnRanks, ABuildWithoutMpiRefusesThem) {
  scratch.shell(fmt::format("cp -rs '{}' modules; rm modules/thalweg-mpi.so",
                            module_file("mpi").parent_path().string()));
  const CommandResult result = run_on(2, "out", "", "env THALWEG_MODULES=modules");
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.error, ::testing::HasSubstr("built without MPI"));
  EXPECT_FALSE(std::filesystem::exists(scratch / "out"));
  const std::string alone = "-n 1 env THALWEG_MODULES=modules THALWEG_MPI=0";
  EXPECT_EQ(scratch
                .shell(fmt::format("{0} {1} {2} : {1} {3}", launcher(), alone,
                                   command("first", "--set time.end=0.1"),
                                   command("second", "--set time.end=0.1")))
                .status,
            0);
}

TEST_F(OnRanks, ProcessesWithFoldersOfTheirOwnRunAlone) {
  ASSERT_EQ(scratch
                .shell(fmt::format("{} -n 1 {} : -n 1 {}", launcher(),
                                   command("first", "--set time.end=1"),
                                   command("second", "--set time.end=2")))
                .status,
            0);
  EXPECT_EQ(summary("first")["ranks"], 1);
  EXPECT_EQ(summary("second")["end_time"], 2);
}

}  // namespace
}  // namespace thalweg::testing
