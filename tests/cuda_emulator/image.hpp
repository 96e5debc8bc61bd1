// The device code of one object file, loaded when it is first used.
#pragma once

#include <map>
#include <string>

#include "machine.hpp"
#include "ptx.hpp"

namespace emulator {

/// Demangled, and without namespaces and parameters.
std::string readable(const std::string& mangled);

class Image {
public:
  /// Also puts the variables on the device.
  explicit Image(const void* wrapper);
  Image(const Image&) = delete;

  Kernel& kernel(const std::string& mangled_name);
  Address variable(const std::string& mangled_name) const { return globals_.at(mangled_name); }

  /// Those that have been asked for.
  const std::map<std::string, Kernel>& kernels() const { return kernels_; }

private:
  Fatbin fatbin_;
  ptx::Module module_;
  std::map<ptx::Text, Address> globals_;
  std::map<std::string, Kernel> kernels_;
};

}  // namespace emulator
