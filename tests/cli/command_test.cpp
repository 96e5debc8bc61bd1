// The command, as a user or a script meets it.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "formats/table.hpp"
#include "formats/text.hpp"
#include "support/files.hpp"
#include "support/models.hpp"

namespace thalweg::testing {
namespace {

using ::testing::ContainsRegex;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

class Command : public ::testing::Test {
protected:
  Command() {
    scratch.write("case.yaml", R"yaml(
title: Spill
mesh: {rectangle: {x: [500000, 500040], y: [6000000, 6000020], cells: [40, 20], shape: triangles}}
bed: "100 + max(0, 2 - 0.5 * sqrt((x - 500025)^2 + (y - 6000010)^2))"
friction: {manning: 0.02}
initial: {level: [{value: 101, where: "x < 500010"}]}
scalars: [{name: dye, initial: "y > 6000010"}]
boundaries: [{at: east, type: free}]
time: {end: 12}
output:
  every: 5
  gauge_every: 0.1
  gauges: [{name: "lake, deep", x: 500002.2, y: 6000003.5}, {name: top, x: 500025, y: 6000010}]
)yaml");
  }

  nlohmann::json summary() const {
    return nlohmann::json::parse(read_text(scratch / "out/summary.json"));
  }
  std::vector<double> variable(const std::string& name) const {
    return read_variable(scratch / "out/results.nc", name);
  }
  CommandResult run(const std::string& options = "") const {
    const std::string device = options.starts_with("--device") ? "" : "$device ";
    return scratch.shell("thalweg run case.yaml --out out " + device + options);
  }

  Scratch scratch;
};

TEST_F(Command, PassesOnNoAdviceOfKokkos) {
  const CommandResult result = scratch.shell(
      "env -u OMP_PROC_BIND -u OMP_NUM_THREADS thalweg run case.yaml $device --set time.end=0.1");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out + result.error, Not(HasSubstr("OMP_")));
}

TEST_F(Command, BenchChecksEveryEngineOrderAndPrecisionThatItTimes) {
  const CommandResult result = scratch.shell("thalweg bench --json --cells 1e4 $device");
  ASSERT_EQ(result.status, 0) << result.error << result.out;
  const auto report = nlohmann::json::parse(result.out);
  std::set<std::string> kinds;
  for (const auto& row : report["runs"]) {
    kinds.insert(row["engine"].dump() + row["order"].dump() + row["precision"].dump());
    EXPECT_TRUE(row["correct"]);
    EXPECT_EQ(row["cells"], 10000);
    EXPECT_FALSE(row["kernel_seconds"].empty());
    EXPECT_DOUBLE_EQ(
        row["bandwidth_share"].get<double>() * report["bandwidth"].get<double>(),
        row["cell_updates_per_second"].get<double>() * row["bytes_per_update"].get<double>());
  }
  EXPECT_EQ(kinds.size(), 2 * 2 * 2 + 3);
  EXPECT_EQ(scratch.shell("thalweg bench --engine mast --study basin").status, 2);
}

TEST_F(Command, BenchSaysWhenItLacksTheTerrainOfItsFlood) {
  const CommandResult asked = scratch.shell("env -u THALWEG_DATA thalweg bench --study flood");
  EXPECT_EQ(asked.status, 2);
  EXPECT_THAT(asked.error, HasSubstr("make data"));
}

TEST_F(Command, ResultsAgreeWithOneAnother) {
  const CommandResult result = run();
  ASSERT_EQ(result.status, 0) << result.error;
  EXPECT_THAT(result.out, ContainsRegex("100%  t = 12 s  step .* M cells/s .* left\n"));
  EXPECT_THAT(result.out, Not(HasSubstr("\r")));
  EXPECT_THAT(variable("time"), ElementsAre(0, 5, 10, 12));
  EXPECT_NEAR(variable("cell_x")[0], 500000.5, 1e-9);
  EXPECT_EQ(variable("dye").size(), 4 * 3200U);

  const auto area = variable("cell_area");
  const auto depth = variable("depth");
  double stored = 0;
  for (std::size_t cell = 0; cell < area.size(); ++cell) {
    stored += area[cell] * depth[3 * area.size() + cell];
  }
  const auto volume = summary()["volume"];
  EXPECT_NEAR(volume["initial"], 200, 1e-11);
  EXPECT_NEAR(volume["final"], stored, 1e-11);
  EXPECT_GT(volume["outflow"], 1);
  EXPECT_NEAR(volume["outflow"].get<double>() - volume["inflow"].get<double>(), 200 - stored,
              1e-11);

  const Table balance(scratch / "out/balance.csv", {{"time"}, {"volume"}});
  EXPECT_EQ(balance.rows(), 121U);
  EXPECT_EQ(balance.numbers(1, Quantity::plain).back(), volume["final"]);
  const std::string gauges = read_text(scratch / "out/gauges.csv");
  EXPECT_TRUE(
      gauges.starts_with("time,gauge,depth,level,velocity_x,velocity_y,dye\n0,\"lake, "
                         "deep\",1,101,0,0,0\n0,top,0,102,0,0,0\n0.1,"));
  EXPECT_EQ(summary()["gauges"]["lake, deep"]["arrival_time"], 0);
  EXPECT_TRUE(summary()["gauges"]["top"]["arrival_time"].is_null());
  EXPECT_EQ(summary()["gauges"]["top"]["max_level"], 102);
  EXPECT_THAT(read_text(scratch / "out/results.xdmf"),
              ::testing::EndsWith("</Grid>\n</Grid>\n</Domain>\n</Xdmf>\n"));
}

TEST_F(Command, ThreadsChangeNoBit) {
  for (const std::string options :
       {"",
        "--set mesh.rectangle.shape=raster --set 'mesh.rectangle.cells=[160, 80]' --set time.end=2 "
        "--set rain=90",
        "--set scheme.precision=single --set scheme.stepping=rk4"}) {
    const auto outcome = [&](int threads) {
      EXPECT_EQ(scratch
                    .shell("OMP_WAIT_POLICY=passive thalweg run case.yaml --out out --overwrite "
                           "--device cpu " +
                           options + " --threads " + std::to_string(threads))
                    .status,
                0);
      EXPECT_EQ(summary()["threads"], threads);
      return std::tuple(variable("depth"), variable("velocity_x"), variable("dye"),
                        variable("max_speed"), read_text(scratch / "out/balance.csv"));
    };
    const auto alone = outcome(1);
    EXPECT_TRUE(alone == outcome(2));
    EXPECT_TRUE(alone == outcome(3));
  }
}

TEST_F(Command, ChoosingOtherOutputChangesNoBit) {
  for (const std::string shape : {"triangles", "raster"}) {
    const std::string options =
        "--overwrite --set time.end=3 --set scalars=null --set mesh.rectangle.shape=" + shape;
    ASSERT_EQ(run(options).status, 0);
    const auto depth = variable("depth");
    ASSERT_EQ(run(options + " --set 'output.variables=[depth]' --set 'output.lines=[{name: dam, "
                            "line: [[500010, 6e6], [500010, 6.1e6]]}]'")
                  .status,
              0);
    EXPECT_TRUE(variable("depth") == depth);
    EXPECT_THROW(variable("level"), std::runtime_error);
    EXPECT_THAT(read_text(scratch / "out/lines.csv"),
                ContainsRegex("^time,line,discharge,volume\n0,dam,0,0\n0.1,dam,[1-9]"));
  }
}

TEST_F(Command, ARasterRunGivesFloodMapsThatGdalReads) {
  scratch.write("dem.asc",
                "ncols 3\nnrows 2\nxllcorner 400000\nyllcorner 5000000\ncellsize 10\nNODATA_value "
                "77\n77 1 9\n0.25 0.5 1.5\n");
  scratch.write("case.yaml",
                "mesh: {raster: dem.asc}\ncrs: EPSG:32632\ninitial: {level: 2}\ntime: {end: 5}");
  ASSERT_EQ(run().status, 0);
  if (scratch.shell("command -v gdalinfo").status != 0) {
    GTEST_SKIP() << "GDAL's programs are not installed";
  }
  for (const std::string file : {"out/max_depth.tif", "NETCDF:out/results.nc:max_depth"}) {
    const auto at = [&](const std::string& point) {
      return scratch.shell(fmt::format("gdallocationinfo -valonly -geoloc {} {}", file, point)).out;
    };
    EXPECT_EQ(at("400005 5000005"), "1.75\n");
    EXPECT_EQ(at("400015 5000015"), "1\n");
    EXPECT_EQ(at("400005 5000015"), "nan\n");
    EXPECT_THAT(scratch.shell("gdalinfo " + file).out, HasSubstr("UTM zone 32N"));
  }
  EXPECT_EQ(scratch.shell("ls out/*.tif | wc -l").out, "6\n");
  EXPECT_EQ(summary()["step_limiters"][0]["x"], 400005);
  EXPECT_EQ(summary()["step_limiters"][0]["y"], 5000005);
  EXPECT_EQ(nlohmann::json::parse(scratch.shell("thalweg check dem.asc --json").out)["cells"], 5);
}

TEST_F(Command, EarlierResultsAreKeptUnlessOverwritten) {
  ASSERT_EQ(run("--quiet --set time.end=1").out, "");
  scratch.write("out/notes.txt", "mine");
  const CommandResult again = run("--set time.end=2");
  EXPECT_EQ(again.status, 2);
  EXPECT_THAT(again.error, HasSubstr("--overwrite"));
  EXPECT_EQ(run("--overwrite --set time.end=-2").status, 2);
  EXPECT_EQ(summary()["end_time"], 1);
  EXPECT_EQ(run("--overwrite --set time.end=2").status, 0);
  EXPECT_EQ(summary()["end_time"], 2);
  EXPECT_EQ(read_text(scratch / "out/notes.txt"), "mine");
}

TEST_F(Command, BadArgumentsGiveStatusTwo) {
  for (const std::string options : {"--threads 0", "--device abacus", "--frobnicate",
                                    "--set nonsense", "--data missing", "--set expect.cheks=1"}) {
    const CommandResult result = run(options);
    EXPECT_EQ(result.status, 2) << options;
    EXPECT_NE(result.error, "") << options;
  }
  EXPECT_EQ(scratch.shell("thalweg run missing.yaml").status, 2);
  EXPECT_EQ(scratch.shell("thalweg run case.yaml --out case.yaml").status, 2);
  EXPECT_FALSE(std::filesystem::exists(scratch / "out"));
}

TEST_F(Command, ABreakdownNamesTheCellAndLeavesTheResultsReadable) {
  const std::string place = " in cell [0-9]+ \\(x = 5000[0-9.]+, y = 60000[0-9.]+\\), at t = ";
  const std::vector<std::pair<std::string, std::string>> failures{
      {"'initial.velocity_x=1e200'", "no longer finite" + place + "0 s"},
      {"'boundaries=[{at: west, type: discharge, value: [[6, 0], [6, 1e30]]}]'",
       "collapsed to .* s" + place + "[56]"},
      {"time.step=0.1", "longer than the stable step of .* s" + place + "0.1 s"}};
  for (const auto& [setting, message] : failures) {
    const CommandResult result = run("--overwrite --set " + setting);
    EXPECT_EQ(result.status, 3);
    EXPECT_THAT(result.error, ContainsRegex(message));
    EXPECT_EQ(summary()["status"], "failed");
    EXPECT_LE(distance(variable("depth"), 0), 1.5);
  }
}

TEST_F(Command, AFullDiskIsAnError) {
  const CommandResult result =
      scratch.shell("ulimit -f 1000; thalweg run case.yaml --device cpu --out out");
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.error, HasSubstr("results.nc cannot be written"));
}

TEST_F(Command, TooLittleMemoryIsAnErrorWithTheSizeNeeded) {
  const CommandResult result = scratch.shell(
      "ulimit -v 600000; thalweg run case.yaml --out out --device cpu --set "
      "'mesh.rectangle.cells=[600, 600]'");
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.error, ContainsRegex("out of memory on .*: this case needs [0-9]{3} MB"));
}

TEST_F(Command, ASignalStopsTheRunInGoodOrder) {
  const CommandResult result = scratch.shell(
      "thalweg run case.yaml --out out $device --set time.end=1e6 & "
      "until [ -s out/balance.csv ] || ! kill -0 $!; do sleep 0.05; done; kill -TERM $!; wait $!");
  EXPECT_EQ(result.status, 128 + 15);
  EXPECT_EQ(summary()["status"], "stopped");
  EXPECT_EQ(variable("time").back(), summary()["end_time"]);
  EXPECT_NEAR(distance(variable("max_depth"), 0), 1, 0.1);
}

TEST_F(Command, AGpuThatIsNotThereIsRefusedWithTheReason) {
  const auto info = nlohmann::json::parse(scratch.shell("thalweg info --json").out);
  EXPECT_EQ(info["devices"].back()["backend"], "cpu");
  for (const std::string gpu : {"cuda", "hip"}) {
    const CommandResult result = scratch.shell(
        "CUDA_VISIBLE_DEVICES=-1 HIP_VISIBLE_DEVICES=-1 thalweg run case.yaml --out out --device " +
        gpu);
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.error, ContainsRegex("the " + gpu + " back end cannot be used: .+"));
  }
  const std::string first = info["devices"].front()["backend"];
  EXPECT_THAT(run("--device auto --set time.end=0.1").out, HasSubstr(" on " + first + " ("));
}

TEST_F(Command, CheckCountsAndRunsNothing) {
  const auto facts = nlohmann::json::parse(scratch.shell("thalweg check case.yaml --json").out);
  EXPECT_EQ(facts["cells"], 3200);
  EXPECT_EQ(facts["nodes"], 41 * 21 + 800);
  EXPECT_FALSE(std::filesystem::exists(scratch / "results"));
}

TEST_F(Command, CheckRemarksOnASeriesThatEndsEarlyAndGivesTheMemory) {
  const auto facts = nlohmann::json::parse(
      scratch.shell("thalweg check case.yaml --json --set 'rain=[[0, 1], [7, 2]]'").out);
  EXPECT_THAT(facts["remarks"].dump(), HasSubstr("ends at t = 7 s"));
  EXPECT_GE(facts["engine_megabytes"], 1);
}

TEST_F(Command, InitWritesACaseThatRuns) {
  scratch.write("a: \"b\".asc",
                "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n7 1 9\n2 5 1\n");
  scratch.write("flat.node", "3 2\n1 0 0\n2 5 0\n3 0 5\n");
  scratch.write("flat.ele", "1 3 1\n1 1 2 3 4\n");
  for (const std::string file : {"a:*.asc", "flat.ele"}) {
    ASSERT_EQ(scratch.shell("thalweg init " + file + " >case.yaml").status, 0);
    const CommandResult result = run("--overwrite");
    ASSERT_EQ(result.status, 0) << result.error;
    EXPECT_EQ(result.error, "");
    EXPECT_GT(summary()["gauges"]["middle"]["max_depth"], 0);
  }
  EXPECT_EQ(scratch.shell("thalweg init absent.tif").status, 2);
}

TEST_F(Command, VerifyKnowsTheMeshsMaterialsAndTheCasesStart) {
  scratch.write("mesh.node", "4 2\n1 0 0\n2 5 0\n3 5 5\n4 0 5\n");
  scratch.write("mesh.ele", "2 3 1\n1 1 2 3 4\n2 1 3 4 9\n");
  scratch.write("record.csv", "2024-03-01 06:00:02,0.002\n2024-03-01 06:00:04,0.004\n");
  scratch.write("case.yaml", R"(
mesh: {file: mesh.ele}
bed: 0
rain: 3600
time: {start: 2024-03-01 06:00, end: 4}
output: {gauges: [{name: a, x: 1, y: 2}]}
expect:
  checks:
    - {measure: flooded_area, where: {material: 9}, set: [output.arrival_depth=0], above: 12.4, below: 12.6}
    - {series: {file: record.csv}, gauge: a, below: 1e-12})");
  const CommandResult result = scratch.shell("thalweg verify case.yaml $device");
  EXPECT_EQ(result.status, 0) << result.out << result.error;
}

TEST_F(Command, AFlatMeshThatLooksLikeDegreesGetsAWarning) {
  scratch.write("bay.node", "3 2\n1 -72.5 40.8\n2 -72.4 40.8\n3 -72.5 40.9\n");
  scratch.write("bay.ele", "1 3\n1 1 2 3\n");
  EXPECT_THAT(scratch.shell("thalweg check bay.ele").error, HasSubstr("longitudes and latitudes"));
  scratch.write("case.yaml", "mesh: {file: bay.ele}\nbed: 0\ncrs: EPSG:27700\ntime: {end: 1}");
  EXPECT_EQ(scratch.shell("thalweg check case.yaml").error, "");
}

TEST_F(Command, VerifyTellsMetFromNotMet) {
  const auto verify = [&](const std::string& check) {
    return scratch.shell(
        "thalweg verify case.yaml $device --set time.end=0.2 --set 'expect={exact: {depth: 0}, "
        "checks: [" +
        check + "]}'");
  };
  // The cells are equal, so the mean depth is the volume over the area: 0.25 m.
  const CommandResult met = verify("{error: depth, below: 0.26, published: 0.125}");
  EXPECT_EQ(met.status, 0);
  EXPECT_THAT(met.out, ContainsRegex("error depth +0.25 +<= 0.26 +0.125 +ok"));
  const CommandResult missed = verify("{error: depth, below: 0.24}");
  EXPECT_EQ(missed.status, 1);
  EXPECT_THAT(missed.out, HasSubstr("NOT MET"));
  EXPECT_EQ(verify("{error: depth, bellow: 0.24}").status, 2);
  EXPECT_THAT(verify("{peaks: absent.csv}").out, HasSubstr("skipped for want of data"));
  EXPECT_EQ(scratch.shell("thalweg verify case.yaml").status, 2);
}

}  // namespace
}  // namespace thalweg::testing
