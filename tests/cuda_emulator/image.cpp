#include "image.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <memory>

#include "decode.hpp"
#include "messages.hpp"
#include "passes.hpp"
#include "settings.hpp"

namespace emulator {
namespace {

/// An initial value is a number, or the address of an earlier variable.
std::uint64_t value_of(ptx::Text text, const std::map<ptx::Text, Address>& globals) {
  if (ptx::is_number(text)) {
    return ptx::parse_number(text);
  }
  const ptx::Text name = text.starts_with("generic(") ? text.substr(8, text.size() - 9) : text;
  if (!globals.contains(name)) {
    fault("unknown initial value in PTX: ", text);
  }
  return globals.at(name);
}

}  // namespace

std::string readable(const std::string& mangled) {
  const std::unique_ptr<char, void (*)(void*)> demangled(
      abi::__cxa_demangle(mangled.c_str(), nullptr, nullptr, nullptr), std::free);
  std::string name = demangled ? demangled.get() : mangled;
  for (const std::string_view noise : {"(anonymous namespace)::", "void "}) {
    for (std::size_t at = 0; (at = name.find(noise)) != std::string::npos;) {
      name.erase(at, noise.size());
    }
  }
  const std::size_t template_end = name.rfind(">(");
  name = name.substr(0, template_end != std::string::npos ? template_end + 1 : name.find('('));
  for (std::size_t at = 0; (at = name.find("::")) != std::string::npos;) {
    const std::size_t first = name.find_last_of("<>(), ", at) + 1;
    name.replace(first, at + 2 - first, first == at ? "." : "");
  }
  return name;
}

Image::Image(const void* wrapper)
    : fatbin_(unpack(wrapper)), module_(ptx::parse_module(fatbin_.ptx)) {
  for (const ptx::Variable& variable : module_.variables) {
    if (variable.space == ".shared") {
      continue;
    }
    Region* region = memory().allocate(Region::Kind::device, variable.bytes);
    if (region == nullptr) {
      fault("the device has no room for the variable ", variable.name);
    }
    region->label = variable.name;
    std::ranges::fill(region->bytes, std::byte{0});
    std::ranges::fill(region->written, 1);
    for (std::size_t at = 0; at < variable.initial.size(); ++at) {
      const std::uint64_t value = value_of(variable.initial[at], globals_);
      std::memcpy(&region->bytes[at * variable.item_bytes], &value, variable.item_bytes);
    }
    globals_[variable.name] = region->base;
  }
}

Kernel& Image::kernel(const std::string& mangled_name) {
  const auto [entry, is_new] = kernels_.try_emplace(mangled_name);
  Kernel& kernel = entry->second;
  if (is_new) {
    kernel.name = readable(mangled_name);
    if (!module_.functions.contains(mangled_name) || !fatbin_.resources.contains(mangled_name)) {
      fault("there is no device code for ", kernel.name);
    }
    const ptx::Function& function = module_.functions.at(mangled_name);
    kernel.architecture = fatbin_.architecture;
    kernel.most_threads = function.most_threads;
    kernel.strides = function.body.find("%nctaid.x") != ptx::Text::npos;
    kernel.resources = fatbin_.resources.at(mangled_name);
    kernel.program = decode(module_, globals_, function);
    if (settings().fuse) {
      fuse_products(kernel.program);
    }
    order_blocks(kernel.program);
    share_slots(kernel.program);
  }
  return kernel;
}

}  // namespace emulator
