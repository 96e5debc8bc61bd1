// The case files of each release must open and run in every later one.
#include <gmock/gmock.h>

#include "output/balance_table.hpp"
#include "support/files.hpp"

namespace thalweg::testing {
namespace {

const std::filesystem::path released =
    std::filesystem::path(SOURCE_ROOT) / "tests/release/f36f3a7/cases";

TEST(ReleasedCases, OpenAndTakeSteps) {
  const std::filesystem::path data = data_file("malpasset").parent_path();
  if (data.empty()) {
    GTEST_SKIP() << "the benchmark data is not in THALWEG_DATA";
  }
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(released)) {
    if (entry.path().extension() == ".yaml") {
      SCOPED_TRACE(entry.path());
      const Simulation simulation = read_case(entry.path(), {{}, data});
      const auto engine = make_engine(simulation.model, device_under_test());
      const Balance first = engine->balance();
      EXPECT_GT(engine->advance_towards(simulation.end_time, 3).time, 0);
      EXPECT_LT(relative_volume_error(first, engine->balance()), 1e-11);
      ++count;
    }
  }
  EXPECT_EQ(count, 52);
}

/// One of each method, with the checks and the limits that it was released with.
TEST(ReleasedCases, StillMeetTheirLimits) {
  for (const char* name : {"dam-breaks/toro-1", "rivers/partial-dam-break", "mast/wes-flume",
                           "upwind/erosive-dam-breaks"}) {
    const CommandResult result =
        Scratch().shell("thalweg verify $device '" + (released / name).string() + ".yaml'");
    EXPECT_EQ(result.status, 0) << result.out << result.error;
  }
}

}  // namespace
}  // namespace thalweg::testing
