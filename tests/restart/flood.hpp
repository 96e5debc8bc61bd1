// A case with a little of everything, and ways to run it and to compare its results.
#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "formats/text.hpp"
#include "support/files.hpp"
#include "support/models.hpp"

namespace thalweg::testing {

class Flood : public ::testing::Test {
protected:
  static constexpr const char* on_raster =
      " --set mesh.rectangle.shape=raster --set 'mesh.rectangle.cells=[150, 70]'";

  Flood() {
    scratch.write("case.yaml", R"yaml(
mesh:
  rectangle: {x: [0, 60], y: [0, 30], cells: [44, 24], shape: irregular}
  exclude: {circle: [31, 14, 3]}
bed: "0.4 * sin(x / 3) * cos(y / 4) - 0.01 * x"
friction: {manning: "0.02 + 0.0005 * y"}
initial: {level: [{value: 0.9, where: "x + 0.3 * y < 30"}]}
scalars: [{name: dye, initial: "y > 15", decay: 0.01}]
rain: [{value: [[0, 900], [1.5, 100]], where: "y > 12"}]
inflows:
  - {at: {circle: [27, 14, 9]}, discharge: 2, concentrations: {dye: 1}}
  - {at: {circle: [55.01, 5.01, 0.001]}, discharge: 0.1}
infiltration: {green_ampt: {conductivity: 50, suction: 0.1, moisture_deficit: 0.3}}
boundaries:
  - {at: west, type: discharge, value: "20 + 5 * sin(t)", concentrations: {dye: 0.5}}
  - {at: south, type: rating, value: [[-0.5, 0], [1.5, 30]]}
  - {at: east, type: level, value: [[0, -0.6], [3, 0.2]]}
time: {end: 3}
output:
  every: 1
  gauge_every: 0.25
  gauges: [{name: near, x: 3, y: 4}, {name: far, x: 50, y: 27}]
  lines: [{name: across, line: [[24, -1], [26, 31]]}]
)yaml");
  }

  static std::string command(const std::string& out, const std::string& options) {
    return fmt::format("thalweg run case.yaml $device --out {} {}", out, options);
  }
  CommandResult run(const std::string& out, const std::string& options = "") const {
    return scratch.shell(command(out, options));
  }

  std::string text(const std::string& file) const { return read_bytes(scratch / file); }
  nlohmann::json summary(const std::string& out) const {
    return nlohmann::json::parse(text(out + "/summary.json"));
  }
  std::vector<double> variable(const std::string& out, const std::string& name) const {
    return read_variable(scratch / out / "results.nc", name);
  }

  void expect_same_fields(const std::string& first, const std::string& second) const {
    for (const char* name : {"time", "bed", "depth", "level", "velocity_x", "velocity_y", "dye",
                             "max_depth", "max_level", "max_speed", "max_depth_speed",
                             "arrival_time", "wave_arrival_time", "max_flood_level"}) {
      EXPECT_EQ(distance(variable(first, name), variable(second, name)), 0) << name;
    }
    for (const std::string file : {"/gauges.csv", "/results.xdmf"}) {
      EXPECT_TRUE(text(first + file) == text(second + file)) << file;
    }
    for (const char* key : {"status", "steps", "gauges"}) {
      EXPECT_EQ(summary(first)[key], summary(second)[key]);
    }
  }

  void expect_same_results(const std::string& first, const std::string& second) const {
    expect_same_fields(first, second);
    for (const std::string file : {"/balance.csv", "/lines.csv"}) {
      EXPECT_EQ(text(first + file), text(second + file));
    }
    for (const char* key : {"volume", "cell_updates", "step_limiters"}) {
      EXPECT_EQ(summary(first)[key], summary(second)[key]);
    }
  }

  Scratch scratch;
};

}  // namespace thalweg::testing
