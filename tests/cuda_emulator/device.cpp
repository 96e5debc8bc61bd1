#include "device.hpp"

#include <algorithm>
#include <fstream>

#include "limits.hpp"
#include "messages.hpp"
#include "settings.hpp"

namespace emulator {
namespace {

/// One end of a copy. Without a region it is the host's pageable memory.
struct Place {
  Region* region;
  std::byte* bytes;

  bool is_on_device() const { return region != nullptr && region->kind == Region::Kind::device; }
  std::uint8_t* written() const {
    return &region->written[std::size_t(bytes - region->bytes.data())];
  }
};

Place locate(const void* pointer, std::size_t bytes) {
  const auto address = reinterpret_cast<Address>(pointer);
  Region* region = memory().find(address);
  if (region == nullptr && !memory().is_on_device(address)) {
    return {nullptr, static_cast<std::byte*>(const_cast<void*>(pointer))};
  }
  if (region == nullptr || !region->holds(address, bytes)) {
    fault("a copy or fill of ", bytes, " bytes that ends ", memory().describe(address + bytes - 1));
  }
  return {region, &region->bytes[address - region->base]};
}

void check_direction(const Place& to, const Place& from, cudaMemcpyKind kind) {
  const auto fits = [](const Place& place, bool on_device) {
    return on_device ? place.region != nullptr : !place.is_on_device();
  };
  if (kind != cudaMemcpyDefault &&
      !(fits(to, kind == cudaMemcpyHostToDevice || kind == cudaMemcpyDeviceToDevice) &&
        fits(from, kind == cudaMemcpyDeviceToHost || kind == cudaMemcpyDeviceToDevice))) {
    fault("a copy whose pointers do not match its direction");
  }
}

/// Kokkos starts an allocation with a pointer and a label, which the host copies there at once.
void recognise_header(const Place& to, const Place& from, std::size_t bytes) {
  constexpr std::size_t header_bytes = 128;
  if (to.is_on_device() && to.bytes == to.region->bytes.data() && to.region->label.empty() &&
      bytes == header_bytes && from.region == nullptr) {
    const auto* label = reinterpret_cast<const char*>(from.bytes + sizeof(void*));
    const std::string text(label, strnlen(label, header_bytes - sizeof(void*)));
    if (text.size() > 2 && std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; })) {
      to.region->label = text;
      to.region->header_bytes = header_bytes;
    }
  }
}

void transfer(const Place& to, const Place& from, std::size_t bytes) {
  std::memmove(to.bytes, from.bytes, bytes);
  if (to.is_on_device() && from.is_on_device()) {
    std::memmove(to.written(), from.written(), bytes);
  } else if (to.is_on_device()) {
    std::memset(to.written(), 1, bytes);
  }
}

}  // namespace

Image& Device::image(const void* wrapper) {
  return images_.try_emplace(wrapper, wrapper).first->second;
}

void Device::register_kernel(const void* wrapper, const void* host, const char* name) {
  symbols_.try_emplace(host, Symbol{wrapper, name, true});
  if (settings().decode_all) {
    image(wrapper).kernel(name);
  }
}

void Device::register_variable(const void* wrapper, const void* host, const char* name) {
  symbols_.try_emplace(host, Symbol{wrapper, name});
}

Kernel& Device::kernel(const void* host) {
  if (!symbols_.contains(host)) {
    fault("a function was used as a kernel that is not registered as one");
  }
  return image(symbols_.at(host).wrapper).kernel(symbols_.at(host).name);
}

Address Device::variable(const void* host) {
  if (!symbols_.contains(host)) {
    fault("a variable was used as a device symbol that is not registered as one");
  }
  return image(symbols_.at(host).wrapper).variable(symbols_.at(host).name);
}

void Device::launch(const void* host, const Triple& grid, const Triple& block, void** arguments,
                    std::size_t shared_bytes) {
  Launch launch;
  launch.kernel = &kernel(host);
  launch.grid = grid;
  launch.block = block;
  launch.dynamic_shared_bytes = shared_bytes;
  launch.parameters.resize(launch.kernel->program.parameter_bytes);
  for (const Parameter& parameter : launch.kernel->program.parameters) {
    std::memcpy(&launch.parameters[parameter.offset], *arguments++, parameter.bytes);
  }
  check_limits(launch);
  if (launch.kernel->strides) {
    launch.grid[0] = std::min(launch.grid[0], settings().most_blocks);
  }
  symbols_.at(host).was_launched = true;
  queue_.emplace_back([queued = std::move(launch)]() mutable { execute(queued); });
}

void Device::copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                  bool asynchronous) {
  if (bytes == 0) {
    return;
  }
  const Place target = locate(to, bytes);
  const Place source = locate(from, bytes);
  check_direction(target, source, kind);
  recognise_header(target, source, bytes);
  calls[join("bytes from ", source.is_on_device() ? "device" : "host", " to ",
             target.is_on_device() ? "device" : "host")] += bytes;

  const bool within_device = target.is_on_device() && source.is_on_device();
  if (asynchronous && target.region != nullptr && source.region == nullptr) {
    // Pageable memory is staged before the call returns.
    queue_.emplace_back([=, staged = std::vector(source.bytes, source.bytes + bytes)]() mutable {
      transfer(target, {nullptr, staged.data()}, bytes);
    });
    return;
  }
  queue_.emplace_back([=] { transfer(target, source, bytes); });
  if (target.region == nullptr || !(asynchronous || within_device)) {
    synchronise();
  }
}

void Device::fill(void* to, int value, std::size_t bytes) {
  if (bytes == 0) {
    return;
  }
  const Place target = locate(to, bytes);
  if (target.region == nullptr) {
    fault("a fill of memory that is not the device's");
  }
  queue_.emplace_back([=] {
    std::memset(target.bytes, value, bytes);
    std::memset(target.written(), 1, bytes);
  });
}

void Device::synchronise() {
  calls["waits for queued work"] += static_cast<std::uint64_t>(!queue_.empty());
  for (; !queue_.empty(); queue_.pop_front()) {
    queue_.front()();
  }
}

void Device::write_counts() const {
  std::vector<const Kernel*> kernels;
  for (const auto& [wrapper, loaded] : images_) {
    for (const auto& [name, decoded] : loaded.kernels()) {
      kernels.push_back(&decoded);
    }
  }
  emulator::write_counts(settings().counts_file, kernels, calls);
}

void Device::write_coverage() const {
  std::string lines;
  for (const auto& [host, symbol] : symbols_) {
    if (symbol.is_kernel) {
      lines += join(symbol.was_launched ? "launched\t" : "idle\t", readable(symbol.name), '\n');
    }
  }
  // In one write, since other processes append to the same file.
  std::ofstream file;
  file.rdbuf()->pubsetbuf(nullptr, 0);
  file.open(settings().coverage_file, std::ios::app);
  if (!(file << lines).flush()) {
    fault("the coverage could not be written to ", settings().coverage_file);
  }
}

void* Device::expose(const void* pointer, std::size_t bytes, bool to_write) {
  const Place place = locate(pointer, bytes);
  if (to_write && place.is_on_device()) {
    std::memset(place.written(), 1, bytes);
  }
  return place.bytes;
}

Device& device() {
  static auto* const instance = new Device;  // Outlives exit handlers.
  return *instance;
}

}  // namespace emulator
