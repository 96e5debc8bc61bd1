// libFuzzer's way into the parsers; `run` builds it.
#include <cstdlib>

#include "fuzz/parsers.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer asks for this name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const folder = std::getenv("FUZZ_FOLDER");
  thalweg::silence_warnings();
  thalweg::testing::parse_input({reinterpret_cast<const char*>(data), size}, folder);
  return 0;
}
