// Files and commands for tests.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "thalweg/simulation.hpp"

namespace thalweg::testing {

struct CommandResult {
  int status = 0;
  std::string out;
  std::string error;
};

/// A folder that is removed with all in it.
class Scratch {
public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& bytes) const;

  /// Writes case.yaml and reads it.
  Simulation read(const std::string& text, const std::vector<std::string>& overrides = {}) const;

  /// A shell command in this folder, where `thalweg` is the built command and `$device` the option
  /// for the device under test.
  CommandResult shell(const std::string& command) const;

private:
  std::filesystem::path folder_;
};

/// The message of the InputError that `action` throws; empty if it throws none.
std::string refusal(const std::function<void()>& action);

/// THALWEG_DEVICE, or the CPU.
DeviceRequest device_under_test();

/// A file under THALWEG_DATA; empty if it is not there.
std::filesystem::path data_file(const std::string& name);

/// All of a netCDF variable.
std::vector<double> read_variable(const std::filesystem::path& file, const std::string& name);

}  // namespace thalweg::testing
