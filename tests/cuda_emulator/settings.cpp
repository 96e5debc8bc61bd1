#include "settings.hpp"

#include "messages.hpp"

namespace emulator {
namespace {

void apply(Settings& chosen, const std::string& name, const std::string& value) {
  if (name == "reverse") {
    chosen.order = Order::reverse;
  } else if (name == "shuffle") {
    chosen.order = Order::shuffled;
    chosen.seed = value.empty() ? 1 : static_cast<unsigned>(std::stoul(value));
  } else if (name == "lanes-apart") {
    chosen.lanes_apart = true;
  } else if (name == "races") {
    chosen.races = true;
  } else if (name == "fuse") {
    chosen.fuse = true;
  } else if (name == "decode-all") {
    chosen.decode_all = true;
  } else if (name == "megabytes") {
    chosen.memory_bytes = std::stoul(value) * 1000000;
  } else if (name == "capability") {
    chosen.capability = std::stoi(value);
  } else if (name == "devices") {
    chosen.devices = std::stoi(value);
  } else if (name == "busy") {
    chosen.busy_device = std::stoi(value);
  } else if (name == "blocks") {
    chosen.most_blocks = static_cast<unsigned>(std::stoul(value));
  } else if (name == "coverage") {
    chosen.coverage_file = value;
  } else if (name == "counts") {
    chosen.counts_file = value;
  } else if (!name.empty()) {
    fault("CUDA_EMULATOR has an unknown switch, '", name, "'");
  }
}

Settings read_switches(const std::string& added) {
  Settings chosen;
  const char* text = std::getenv("CUDA_EMULATOR");
  std::istringstream list(join(text != nullptr ? text : "", ",", added));
  for (std::string item; std::getline(list, item, ',');) {
    const std::size_t sign = item.find('=');
    try {
      apply(chosen, item.substr(0, sign), sign == std::string::npos ? "" : item.substr(sign + 1));
    } catch (const std::logic_error&) {
      fault("CUDA_EMULATOR has a switch that needs a number, '", item, "'");
    }
  }
  return chosen;
}

Settings& current() {
  static auto* const chosen = new Settings(read_switches(""));  // Outlives exit handlers.
  return *chosen;
}

}  // namespace

const Settings& settings() { return current(); }

void add_switches(const std::string& switches) { current() = read_switches(switches); }

}  // namespace emulator
