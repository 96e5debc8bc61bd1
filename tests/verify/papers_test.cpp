// Checks without limits, and checks that are run by a paper's own scheme.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/files.hpp"

namespace thalweg::testing {
namespace {

class VerifyPapers : public ::testing::Test {
protected:
  CommandResult verify(const std::string& checks, const std::string& options = "") const {
    scratch.write("case.yaml", R"(
mesh: {rectangle: {x: [0, 20], y: [0, 1], cells: [40, 1]}}
initial: {depth: "x < 10 ? 1 : 0.5"}
time: {end: 1}
expect:
  exact: {riemann: {left: [1, 0], right: [0.5, 0], at: 10}}
  checks: [)" + checks + "]");
    return scratch.shell("thalweg verify case.yaml $device " + options);
  }

  nlohmann::json checks_of(const std::string& checks, const std::string& options = "") const {
    const CommandResult result = verify(checks, "--json " + options);
    EXPECT_EQ(result.status, 0) << result.error;
    return nlohmann::json::parse(result.out)[0]["checks"];
  }

  Scratch scratch;
};

TEST_F(VerifyPapers, ACheckWithoutALimitIsCountedApart) {
  const std::string both = "{error: depth}, {measure: volume_error, below: 1e-13}";
  EXPECT_THAT(verify(both).out,
              ::testing::HasSubstr("1 checks met, 0 not met; 0 of 1 cases skipped; 1 more"));
  const nlohmann::json checks = checks_of(both);
  EXPECT_TRUE(checks[0].at("met").is_null());
  EXPECT_EQ(checks[1]["met"], true);
  EXPECT_EQ(verify("{error: depth}").status, 0);
  // On dry ground this is 0 / 0.
  EXPECT_EQ(
      verify("{error: depth, norm: relative, set: ['expect.exact={depth: 0}', initial.depth=0]}")
          .status,
      1);
}

TEST_F(VerifyPapers, TheOverridesAsPrintedFollowTheChecksOwnAndMeetNoLimit) {
  const std::string checks =
      "{measure: steps, set: [time.end=0.5, time.step=0.0625], below: 8, paper: huang, "
      "as_printed: [time.step=0.03125]}, {error: depth, paper: arico}, {error: depth}";
  const nlohmann::json printed = checks_of(checks, "--as-printed");
  EXPECT_EQ(printed[0]["paper"], "huang");
  EXPECT_EQ(printed[0]["value"], 8);
  EXPECT_EQ(printed[0]["as_printed"]["value"], 16);
  EXPECT_EQ(printed[1]["as_printed"]["value"], printed[1]["value"]);
  EXPECT_TRUE(printed[2].at("as_printed").is_null());
  EXPECT_TRUE(checks_of(checks)[0].at("as_printed").is_null());
  EXPECT_THAT(verify(checks, "--as-printed").out, ::testing::ContainsRegex("8 +<= 8 +16 +ok"));
}

TEST_F(VerifyPapers, AnOrderTakesThePapersSchemeOnBothMeshesAndAYardstickDoesNot) {
  const std::string order = "{order: depth, against: ['mesh.rectangle.cells=[20, 1]'], ";
  const std::string first = "paper: huang, as_printed: [scheme.order=1]}";
  const nlohmann::json checks =
      checks_of(order + first + ", " + order + "set: [scheme.order=1]}, " +
                    "{error: depth, against: [title=same], " + first,
                "--as-printed");
  EXPECT_EQ(checks[0]["as_printed"]["value"], checks[1]["value"]);
  EXPECT_EQ(checks[2]["value"], 0);
  EXPECT_GT(checks[2]["as_printed"]["value"], 0);
}

TEST_F(VerifyPapers, ARunThatBreaksDownAsPrintedStopsNothing) {
  const std::string unstable = "{error: depth, paper: murillo, as_printed: [time.step=0.5]}, ";
  const std::string checks = unstable + unstable + "{measure: volume_error, below: 1e-13}";
  const nlohmann::json printed = checks_of(checks, "--as-printed");
  for (const int number : {0, 1}) {
    EXPECT_TRUE(printed[number]["as_printed"].at("value").is_null());
    EXPECT_NE(printed[number]["as_printed"].at("breakdown"), "");
  }
  EXPECT_EQ(printed[2]["met"], true);
  EXPECT_THAT(verify(checks, "--as-printed").out, ::testing::HasSubstr("broke down"));
  EXPECT_EQ(verify("{error: depth, set: [time.step=0.5]}").status, 3);
}

TEST_F(VerifyPapers, BadKeysAreRefused) {
  for (const auto& [check, cause] :
       {std::pair{"{error: depth, paper: hwang}", "huang"},
        {"{error: depth, as_printed: [scheme.order=1]}", "needs 'paper'"},
        {"{error: depth, paper: huang, as_printed: [rk4]}", "KEY=VALUE"},
        {"{error: depth, paper: huang, as_printed: [scheme.limitter=wbap]}", "limitter"}}) {
    const CommandResult result = verify(check, "--as-printed");
    EXPECT_EQ(result.status, 2) << check;
    EXPECT_THAT(result.error, ::testing::HasSubstr(cause));
  }
}

TEST_F(VerifyPapers, ASoundRunMakesNoWaterByClamping) {
  EXPECT_EQ(checks_of("{measure: clamped_volume, set: [initial.depth=0]}")[0]["value"], 0);
  ASSERT_EQ(scratch.shell("thalweg run case.yaml --out out --quiet $device").status, 0);
  EXPECT_EQ(
      nlohmann::json::parse(scratch.shell("cat out/summary.json").out)["volume"].at("clamped"), 0);
}

TEST_F(VerifyPapers, TheValuesForAPlotSayWhatTheyAre) {
  const nlohmann::json labels = checks_of("{error: discharge_x}")[0]["labels"];
  EXPECT_EQ(labels["position"], "x");
  EXPECT_EQ(labels["quantity"], "discharge_x");
  EXPECT_EQ(labels["units"], "m2 s-1");
  EXPECT_EQ(labels["reference"], "exact");
}

}  // namespace
}  // namespace thalweg::testing
