#include "formats/table.hpp"

#include <gmock/gmock.h>

#include "support/files.hpp"

namespace thalweg::testing {
namespace {

using ::testing::DoubleEq;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<double> times_and_values(const std::string& bytes) {
  const Scratch scratch;
  const Table table(scratch.write("table.csv", bytes), {{"time", "t"}, {}});
  std::vector<double> all = table.numbers(table.expected(0), Quantity::time);
  for (const double value : table.numbers(table.expected(1), Quantity::length)) {
    all.push_back(value);
  }
  return all;
}

std::string utf16(const std::string& text) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : text) {
    bytes += {letter, '\0'};
  }
  return bytes;
}

TEST(Table, EveryWayOfSavingGivesTheSameNumbers) {
  for (const std::string& bytes : std::vector<std::string>{
           "time,level\n0,1.5\n90,-2\n", "0,1.5\n90,-2",
           "\xEF\xBB\xBFtime,level\r\n0,1.5\r\n90,-2\r\n", "time,level\r0,1.5\r90,-2\r",
           utf16("time\tlevel\r\n0\t1.5\r\n90\t-2\r\n"), "Zeit;H\xF6he\n0;1,5\n90;-2\n",
           "\"Time\",\"Level\"\n\"0\",\"1,5\"\n\"90\",\"-2\"\n",
           "Flood of 2024\n\nTIME , Level\n 0 , +1.5 \n,\n9e1,\u22122\n\n",
           "# a remark\n# time level\n0   1.5\n90  -2\n",
           "Time (min)    Water level (cm)\n0\t150\n1.5\t-200\n",
           "level_mm,time_h,\n1500,0,\n-2000,0.025,\n", "0 1,5\n90 -2,0\n",
           "Time（min）,Level［cm］\n0,150\n1.5,-200\n", "Minutes,h\n0,1.5\n1.5,-2\n",
           "t/min;\"z, cm\"\n0;150\n1,5;-200\n",
           "Time (min) since noon,Level (cm)*\n0,150\n1.5,-200\n", "t/s,Level u/s\n0,1.5\n90,-2\n",
           ",Zeit,,Level (mAOD)\n,0,,1.5\n,90,,-2\n"}) {
    EXPECT_THAT(times_and_values(bytes), ElementsAre(0, DoubleEq(90), DoubleEq(1.5), DoubleEq(-2)))
        << bytes;
  }
}

TEST(Table, WhatCannotBeReadForSureIsRefused) {
  for (const auto& refused : std::vector<std::pair<std::string, std::string>>{
           {"time,level\n0,1\n1,x\n", "table.csv:3: expected a number in column 2, found 'x'"},
           {"0,1o\n1,2\n", "table.csv:1: expected a number"},
           {"time,level\n0,1\n1\n2,3\n", "table.csv:3: expected 2 columns, found 1"},
           {"time,level\n0,1,5\n1,2,5\n", "table.csv:2: expected 2 columns, found 3"},
           {"time,level\n0,nan\n", "found 'nan'"},
           {"time,level\n0,\"1,234\"\n", "could be decimal or stand for thousands"},
           {"time;level\n0;1,5\n1.000;2\n", "could be decimal or stand for thousands"},
           {"time (weeks),level\n0,1\n", "has the unit 'weeks'"},
           {"time,level\n", "no rows of numbers"}}) {
    EXPECT_THAT(refusal([&] { times_and_values(refused.first); }), HasSubstr(refused.second));
  }
}

}  // namespace
}  // namespace thalweg::testing
