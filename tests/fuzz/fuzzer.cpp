// libFuzzer's way into the parsers; `run` builds it.
#include <unistd.h>

#include <cstdlib>

#include "fuzz/parsers.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer asks for this name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // With -fork, several processes run at once.
  static const auto folder =
      std::filesystem::path(std::getenv("FUZZ_FOLDER")) / std::to_string(getpid());
  std::filesystem::create_directory(folder);
  thalweg::silence_warnings();
  thalweg::testing::parse_input({reinterpret_cast<const char*>(data), size}, folder);
  return 0;
}
