// The switches, which come from the environment. README.md describes them.
#pragma once

#include <cstddef>
#include <string>

namespace emulator {

enum class Order { forward, reverse, shuffled };

struct Settings {
  Order order = Order::forward;
  unsigned seed = 1;
  bool lanes_apart = false;
  bool races = false;
  bool fuse = false;
  bool decode_all = false;
  std::size_t memory_bytes = std::size_t{40} << 30U;
  int capability = 80;
  int devices = 1;
  int busy_device = -1;
  unsigned most_blocks = ~0U;
  std::string counts_file;
  std::string coverage_file;
};

const Settings& settings();

/// Goes back to the environment's switches, with these beside them.
void add_switches(const std::string& switches);

}  // namespace emulator
