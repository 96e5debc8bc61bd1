// The inputs that the fuzzer starts from, and those with which it once found a fault.
#include <gtest/gtest.h>

#include "formats/text.hpp"
#include "fuzz/parsers.hpp"
#include "support/files.hpp"

namespace thalweg::testing {
namespace {

TEST(KeptInputs, AreAcceptedOrRefusedAsTheirNamesSay) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(KEPT_INPUTS)) {
    const Scratch scratch;
    EXPECT_EQ(parse_input(read_bytes(entry.path()), scratch / ""),
              entry.path().filename().string().starts_with("good"))
        << entry.path();
    ++count;
  }
  EXPECT_GE(count, 10);
}

}  // namespace
}  // namespace thalweg::testing
