// Dates in series, limits on a case, and all its problems at once.
#include <gmock/gmock.h>

#include <algorithm>

#include "support/files.hpp"

namespace thalweg::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const std::string small_plain =
    "mesh: {rectangle: {x: [0, 4], y: [0, 1], cells: [4, 1]}}\ntime: {end: 1}\n";

std::vector<double> knots_of(const std::string& table,
                             const std::vector<std::string>& overrides = {}) {
  const Scratch scratch;
  scratch.write("flow.csv", table);
  scratch.write("other.csv", "2024-02-28 00:00,1\n");
  const Model model =
      scratch.read(small_plain + "inflows: [{at: x > 0, discharge: {file: flow.csv}}]", overrides)
          .model;
  std::vector<double> numbers;
  for (const Series::Knot knot : model.inflows[0].discharge.knots) {
    numbers.insert(numbers.end(), {knot.argument, knot.value});
  }
  return numbers;
}

// From 23:30 on 28 February of a leap year to 13:00 on 1 March is 37.5 hours.
TEST(Dates, EveryWayOfWritingThemGivesTheSameSeries) {
  for (const char* table :
       {"time,flow\n2024-02-28 23:30,1.5\n2024-03-01 13:00,2\n",
        "2024-02-28T23:30:00Z,1.5\n2024-03-01T14:00:00.000+01:00,2\n",
        "Date,Time,Flow\n28/02/2024,23:30,1.5\n01/03/2024,13:00,2\n",
        "Datum;Zeit;Abfluss\n28.02.2024;23:30:00;1,5\n01.03.2024;13:00:00;2\n",
        "Gauge 12\nflow,timestamp\n1.5,2/28/2024 11:30 PM\n2,3/1/2024 1:00 pm\n",
        "date time flow\n2024/02/28 23:30 1.5\n2024/03/01 13:00 2\n",
        "datetime flow\n2/28/2024 11:30 PM 1.5\n3/1/2024 1:00 PM 2\n",
        "28-Feb-2024 23:30\t1.5\n01MAR2024 13:00\t2\n",
        "\"February 28, 2024 23:30\",1.5\n\"March 1, 2024 13:00\",2\n",
        "time,flow\n0:00:00,1.5\n37:30:00,2\n", "time,flow\nh,l/s\n0,1500\n37.5,2000\n",
        "Zeit;Abfluss\n[min];[m3/s]\n0;1,5\n2250;2\n"}) {
    EXPECT_THAT(knots_of(table), ElementsAre(0, 1.5, 135000, 2)) << table;
  }
}

TEST(Dates, CountFromTheStartOfTheRun) {
  const std::string table = "01/02/2024,1\n02/02/2024,2\n";
  EXPECT_THAT(
      knots_of(table, {"time.start=2024-02-01 06:00", "inflows.0.discharge.dates=day_first"}),
      ElementsAre(-21600, 1, 64800, 2));
  EXPECT_THAT(knots_of(table, {"inflows.0.discharge.dates=month_first"}),
              ElementsAre(0, 1, 31 * 86400, 2));
}

TEST(Dates, ThatCouldMeanTwoThingsAreRefused) {
  const auto refused = [](const std::string& table,
                          const std::vector<std::string>& overrides = {}) {
    return refusal([&] { knots_of(table, overrides); });
  };
  EXPECT_THAT(refused("01/02/2024,1\n02/02/2024,2\n"),
              HasSubstr("flow.csv:1: '01/02/2024' could have the day first or the month"));
  EXPECT_THAT(refused("13/02/2024,1\n02/14/2024,2\n"), HasSubstr("flow.csv:2: expected a date"));
  EXPECT_THAT(refused("2023-02-28,1\n2023-02-29,2\n"), HasSubstr("flow.csv:2: expected a date"));
  EXPECT_THAT(refused("01/02/24,1\n"), HasSubstr("a year of four digits"));
  EXPECT_THAT(refused("00:00,1\n00:15,1\n"), HasSubstr("h:mm:ss"));
  EXPECT_THAT(refused("2024-02-28 00:00Z,1\n", {"time.start=2024-02-28"}), HasSubstr("time zone"));
  EXPECT_THAT(refused("2024-02-28 01:00,1\n", {"rain={file: other.csv}"}),
              HasSubstr("say when the run starts"));
  EXPECT_THAT(refused("0,1\n", {"time.start=01/02/2024"}), HasSubstr("with the year first"));
}

TEST(Problems, AreAllReportedAtOnceAndEachOnce) {
  const std::string message = refusal([] {
    Scratch().read(small_plain + R"(fricton: {manning: 1}
physics: {gravity: -1}
rain: x
boundaries:
  - {at: wets, type: free}
  - {at: east, type: levle, value: 1}
  - {at: north, type: level}
output: {gauges: [{name: a, x: 5, y: 0}, {name: b, x: 1, y: 0.5}, {name: c, x: 6, y: 0}]})");
  });
  EXPECT_THAT(message,
              AllOf(HasSubstr(":3: fricton: unknown key. Did you mean 'friction'?"),
                    HasSubstr(":4: physics.gravity"), HasSubstr(":5: rain"),
                    HasSubstr(":7: boundaries.0.at"), HasSubstr(":8: boundaries.1.type"),
                    HasSubstr(":9: boundaries.2"), HasSubstr("gauge 'a'"), HasSubstr("gauge 'c'")));
  EXPECT_EQ(std::count(message.begin(), message.end(), '\n'), 7) << message;
}

TEST(Problems, AStrayCommaIsRefusedWithItsLine) {
  EXPECT_THAT(refusal([] { Scratch().read("# A case\n, time: 1"); }),
              HasSubstr("case.yaml:2: this is not valid YAML: a comma"));
}

TEST(Dates, GiveTheResultsTheirStart) {
  const Scratch scratch;
  scratch.write("rain.csv", "1965-03-01T06:00:01.25+01:00,1\n");
  EXPECT_EQ(scratch.read(small_plain).start_date, "1970-01-01 00:00:00");
  EXPECT_EQ(scratch.read(small_plain + "rain: {file: rain.csv}").start_date,
            "1965-03-01 05:00:01.250000");
}

TEST(Problems, AnAliasBombIsRefused) {
  std::string text = small_plain + "bed:\n  - &a0 [{value: 1}]\n";
  for (int level = 1; level < 25; ++level) {
    const std::string item = "{add: *a" + std::to_string(level - 1) + "}";
    text.append("  - &a")
        .append(std::to_string(level))
        .append(" [")
        .append(item)
        .append(", ")
        .append(item)
        .append(", ")
        .append(item)
        .append("]\n");
  }
  EXPECT_THAT(refusal([&] { Scratch().read(text); }), HasSubstr("aliases stand for more than"));
  EXPECT_NE(refusal([&] { Scratch().read(small_plain + "bed: " + std::string(100000, '[')); }), "");
}

}  // namespace
}  // namespace thalweg::testing
