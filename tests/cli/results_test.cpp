// What the results mean, and how they get on with other programs and with long runs.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <hdf5.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "formats/text.hpp"
#include "gis/gis.hpp"
#include "restart/hdf5_handle.hpp"
#include "support/files.hpp"
#include "support/models.hpp"

namespace thalweg::testing {
namespace {

using ::testing::HasSubstr;

class Results : public ::testing::Test {
protected:
  static constexpr const char* pond = R"(
mesh: {rectangle: {x: [0, 40], y: [0, 8], cells: [8, 2], shape: raster}}
bed: x / 10
initial: {level: 2}
time: {end: 2}
)";

  CommandResult run(const std::string& options = "") const {
    return scratch.shell("thalweg run case.yaml --out out $device " + options);
  }
  void run_case(const std::string& text, const std::string& options = "") const {
    scratch.write("case.yaml", text);
    const CommandResult result = run("--overwrite " + options);
    ASSERT_EQ(result.status, 0) << result.error;
  }
  nlohmann::json summary() const {
    return nlohmann::json::parse(read_text(scratch / "out/summary.json"));
  }
  nlohmann::json gauge(const char* name) const { return summary()["gauges"][name]; }
  std::vector<double> variable(const char* name) const {
    return read_variable(scratch / "out/results.nc", name);
  }

  void expect_untouched(const std::string& options, const std::string& message) const {
    const auto listing = [&] { return scratch.shell("find out -type f | sort | xargs cksum").out; };
    const std::string before = listing();
    const CommandResult result = run(options);
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.error, HasSubstr(message));
    EXPECT_EQ(listing(), before);
  }

  Scratch scratch;
};

TEST_F(Results, AWaveArrivesInWaterThatWasThereAlready) {
  for (const char* mesh :
       {"{rectangle: {x: [0, 900], y: [0, 5], cells: [180, 1], shape: raster}}",
        "{rectangle: {x: [0, 900], y: [0, 5], cells: [180, 1], shape: triangles}}",
        "{channel: {x: [0, 900], cells: 360, width: 5}}"}) {
    SCOPED_TRACE(mesh);
    const bool channel = std::string_view(mesh).starts_with("{channel");
    run_case(fmt::format(R"(
mesh: {0}
bed: -4
initial: {{level: 0}}
boundaries: [{{at: west, type: wave, value: 0.02}}]
time: {{end: 100}}
output:
  arrival_depth: 0.01
  gauges: [{{name: near, x: 502.5{1}}}, {{name: far, x: 880{1}}}]
)",
                         mesh, channel ? "" : ", y: 1"));
    EXPECT_NEAR(gauge("near")["wave_arrival_time"], 502.5 / std::sqrt(9.81 * 4), 1.2);
    EXPECT_EQ(gauge("near")["arrival_time"], 0);
    EXPECT_TRUE(gauge("far")["wave_arrival_time"].is_null());
  }
}

TEST_F(Results, OnDryLandBothArrivalTimesAreOne) {
  run_case(
      pond,
      "--set initial=null --set time.end=9 --set 'boundaries=[{at: west, type: level, value: 2}]'");
  EXPECT_GT(variable("arrival_time")[2], 0);
  EXPECT_EQ(distance(variable("wave_arrival_time"), variable("arrival_time")), 0);
}

TEST_F(Results, AGaugeOnABankHasTheDepthAndTheArrivalOfItsOwnPlace) {
  for (const std::string shape : {"quads", "triangles", "irregular"}) {
    SCOPED_TRACE(shape);
    // The level rises slowly, from 2.1 m by 1 m in 1000 s.
    run_case(R"(
mesh: {rectangle: {x: [0, 12], y: [0, 4], cells: [3, 1]}}
bed: x / 2
friction: {manning: 0.05}
initial: {level: 2.1}
boundaries: [{at: west, type: level, value: [[0, 2.1], [1000, 3.1]]}]
time: {end: 1000}
output:
  gauges: [{name: low, x: 4.05, y: 1}, {name: middle, x: 5.4, y: 1}, {name: high, x: 7, y: 1}]
)",
             "--set mesh.rectangle.shape=" + shape);
    EXPECT_NEAR(gauge("low")["max_depth"], 3.1 - 2.025, 0.01);
    EXPECT_EQ(gauge("low")["arrival_time"], 0);
    EXPECT_NEAR(gauge("low")["wave_arrival_time"], 50, 10);
    EXPECT_NEAR(gauge("middle")["max_depth"], 3.1 - 2.7, 0.01);
    EXPECT_NEAR(gauge("middle")["arrival_time"], 650, 10);
    EXPECT_EQ(gauge("middle")["wave_arrival_time"], gauge("middle")["arrival_time"]);
    EXPECT_NEAR(gauge("high")["max_depth"], 0, 1e-3);
    EXPECT_TRUE(gauge("high")["arrival_time"].is_null());
    EXPECT_TRUE(gauge("high")["wave_arrival_time"].is_null());
  }
}

TEST_F(Results, AGaugeAboveAStillLakeIsDryByEveryMethod) {
  for (const std::string method : {"godunov", "mast", "roe-upwind"}) {
    run_case(pond,
             "--set mesh.rectangle.shape=triangles --set initial.level=1.85 --set "
             "'output.gauges=[{name: bank, x: 19.5, y: 0.2}]' --set scheme.method=" +
                 method);
    EXPECT_NEAR(gauge("bank")["max_depth"], 0, 1e-9) << method;
    EXPECT_TRUE(gauge("bank")["arrival_time"].is_null()) << method;
  }
}

TEST_F(Results, AGaugeUnderASheetOfWaterIsNotDry) {
  run_case(R"(
mesh: {rectangle: {x: [0, 100], y: [0, 5], cells: [20, 1]}}
bed: -x / 10
friction: {manning: 0.05}
initial: {depth: 0.06, velocity_x: 0.9693}
boundaries: [{at: west, type: discharge, value: 0.2908}, {at: east, type: free}]
time: {end: 2}
output: {gauges: [{name: high, x: 50.5, y: 1}, {name: low, x: 54.5, y: 1}]}
)");
  for (const char* name : {"high", "low"}) {
    EXPECT_NEAR(gauge(name)["max_depth"], 0.06, 0.005);
    EXPECT_EQ(gauge(name)["arrival_time"], 0);
  }
}

TEST_F(Results, GroundThatWasNeverWetHasNoFloodLevel) {
  const std::vector<double> row{2, 2, 2, 2, NAN, NAN, NAN, NAN};
  const auto first_row = [](std::vector<double> values) {
    values.resize(8);
    return values;
  };
  for (const char* options :
       {"", "--set 'output.variables=[max_level]'",
        "--set 'output.variables=[max_flood_level]' --set scheme.precision=single"}) {
    run_case(pond, options);
    std::vector<double> map(8);
    gis().open_raster(scratch / "out/max_level.tif", std::nullopt)->read(0, 0, 0, map);
    EXPECT_LT(distance(map, row), 1e-6) << options;
  }
  run_case(pond, "--set mesh.rectangle.shape=quads --set initial.level=1.9");
  EXPECT_LT(
      distance(first_row(variable("max_flood_level")), {1.9, 1.9, 1.9, 1.9, NAN, NAN, NAN, NAN}),
      1e-9);
  EXPECT_EQ(variable("max_level")[7], 3.75);
}

TEST_F(Results, OverviewsAndStatisticsGoWithTheirMaps) {
  run_case(pond);
  for (const char* options : {"--resume --set time.end=3", "--overwrite"}) {
    scratch.shell(
        "cd out; touch max_depth.tif.ovr max_depth.tif.ovr.aux.xml max_speed.tif.aux.xml "
        "max_level.aux "
        "arrival_time.tif.MSK results.nc.aux.xml results.nc_0.ovr mine.tif.ovr max_depth.qml");
    ASSERT_EQ(run(options).status, 0);
    EXPECT_EQ(scratch.shell("cd out; find . -type f -empty | sort").out,
              "./max_depth.qml\n./mine.tif.ovr\n");
  }
}

TEST_F(Results, AStartThatFailsTouchesNothing) {
  run_case(pond);
  {
    const Hdf5Handle reader(
        H5Fopen((scratch / "out/results.nc").c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    expect_untouched("--resume --set time.end=3", "results.nc is open in another program");
    EXPECT_EQ(run("--overwrite").status, 0);
  }
  scratch.shell("rm out/report.html; mkdir out/report.html; touch out/report.html/notes");
  expect_untouched("--resume --set time.end=3", "report.html cannot be removed");
  expect_untouched("--overwrite", "report.html cannot be removed");
}

TEST_F(Results, CanBeReadButNotWrittenWhileTheRunGoesOn) {
  RunOptions options;
  options.folder = scratch / "out";
  options.device = device_under_test();
  for (const double end : {2, 4}) {
    CommandResult reader{-1, "", ""};
    options.on_progress = [&](const Progress& progress) {
      if (progress.time == end) {
        reader = scratch.shell("thalweg check out/results.nc && ! flock -xn out/results.nc true");
      }
      return true;
    };
    // A checkpoint waits for the frame that is being written.
    thalweg::run(scratch.read(pond, {"mesh.rectangle.shape=quads", "output.checkpoint_every=0.5",
                                     fmt::format("time.end={}", end)}),
                 options);
    EXPECT_EQ(reader.status, 0) << reader.error;
    options.resume = true;
  }
}

TEST_F(Results, ARunIsResumedByTheRulesThatItBeganWith) {
  const auto file = scratch.write(
      "case.yaml",
      "mesh:\n  rectangle: {x: [0, 9], y: [0, 9], cells: [9, 9]}\n  exclude: {circle: [4.5, 4.5, "
      "1]}\n"
      "initial: {depth: 1}\nboundaries: [{at: outline, type: level, value: 0.9}]\ntime: {end: 1}");
  RunOptions options;
  options.folder = scratch / "out";
  options.device = device_under_test();
  thalweg::run(read_case(file, {{}, {}, 1}), options);
  {
    const Hdf5Handle checkpoint(
        H5Fopen((scratch / "out/checkpoint.h5").c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
    ASSERT_GE(H5Ldelete(checkpoint, "run/case_rules", H5P_DEFAULT), 0);
  }
  for (const char* end : {"2", "3"}) {
    const CommandResult result = run(std::string("--resume --set time.end=") + end);
    EXPECT_EQ(result.status, 0) << result.error;
    EXPECT_THAT(result.error, HasSubstr("edges of holes"));
  }
}

TEST_F(Results, AShortFloodMayComeAfterManyDryYears) {
  const std::string gully = R"(
mesh: {rectangle: {x: [0, 3], y: [0, 1], cells: [12, 4]}}
bed: -x / 50
friction: {manning: 0.04}
boundaries:
  - {at: west, type: discharge, value: [[1e9, 0], [1000000010, 0.5], [1000000020, 0]]}
  - {at: east, type: free}
time: {end: 1000000030}
)";
  for (const std::string shape : {"raster", "triangles"}) {
    run_case(gully, "--set mesh.rectangle.shape=" + shape);
    EXPECT_NEAR(summary()["volume"]["inflow"], 5, 1e-4);
    const CommandResult collapse =
        run("--overwrite --set boundaries.0.value.1.1=1e20 --set mesh.rectangle.shape=" + shape);
    EXPECT_EQ(collapse.status, 3);
    EXPECT_THAT(collapse.error, HasSubstr("collapsed"));
    EXPECT_LT(summary()["steps"], 10000);
  }
}

TEST_F(Results, ManyGaugesKeepTheirOrderAndTheirValues) {
  std::string table = "name,x,y\n";
  for (int number = 3000; number > 0; --number) {
    table += fmt::format("g{},{},1\n", number, number % 4 * 5 + 1);
  }
  scratch.write("gauges.csv", table);
  run_case(pond, "--set 'output={gauges: gauges.csv, every: 2, report: false}'");
  const auto gauges =
      nlohmann::ordered_json::parse(read_text(scratch / "out/summary.json"))["gauges"];
  ASSERT_EQ(gauges.size(), 3000U);
  for (int number = 3000; const auto& entry : gauges.items()) {
    EXPECT_EQ(entry.key(), fmt::format("g{}", number));
    EXPECT_NEAR(entry.value()["max_depth"], 1.75 - 0.5 * (number-- % 4), 1e-12);
  }
}

}  // namespace
}  // namespace thalweg::testing
