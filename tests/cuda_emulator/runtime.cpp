// The functions of CUDA's runtime library that nvcc's stubs and Kokkos call.
#pragma GCC visibility push(default)
#include <cuda_runtime_api.h>
#pragma GCC visibility pop

#include <utility>

#include "control.hpp"
#include "device.hpp"
#include "limits.hpp"
#include "messages.hpp"
#include "settings.hpp"

namespace emulator {
namespace {

void shut_down() {
  const std::lock_guard lock(device().mutex);
  device().synchronise();
  device().has_shut_down = true;
  if (!settings().counts_file.empty()) {
    device().write_counts();
  }
  if (!settings().coverage_file.empty()) {
    device().write_coverage();
  }
}

/// Like CUDA's, this runtime starts at the first call, and shuts down in an exit handler that it
/// registers then.
void start() { [[maybe_unused]] static const int status = std::atexit(shut_down); }

/// Runs and counts a call that needs no context on a device.
template <class Work>
cudaError_t query(const Work& work, const char* name = __builtin_FUNCTION()) {
  start();
  const std::lock_guard lock(device().mutex);
  ++device().calls[name];
  if (device().has_shut_down) {
    warn(name, " was called after the runtime had shut down");
    return cudaErrorCudartUnloading;
  }
  if constexpr (std::is_void_v<decltype(work())>) {
    work();
    return cudaSuccess;
  } else {
    const cudaError_t status = work();
    return status == cudaSuccess ? status : device().last_error = status;
  }
}

cudaError_t make_context() {
  if (device().number == settings().busy_device) {
    return cudaErrorDevicesUnavailable;
  }
  device().calls[join("contexts on device ", device().number)] = 1;
  return cudaSuccess;
}

/// Any other call makes a context on the current device, which takes memory there.
template <class Work>
cudaError_t call(const Work& work, const char* name = __builtin_FUNCTION()) {
  const cudaError_t status = query(make_context, "calls that need a context");
  return status == cudaSuccess ? query(work, name) : status;
}

bool exists(int number) { return number >= 0 && number < settings().devices; }

cudaError_t allocate(void** pointer, Region::Kind kind, std::size_t bytes) {
  const Region* region = bytes > 0 ? memory().allocate(kind, bytes) : nullptr;
  *pointer = region != nullptr ? std::bit_cast<void*>(region->base) : nullptr;
  return region != nullptr || bytes == 0 ? cudaSuccess : cudaErrorMemoryAllocation;
}

void release(void* pointer) {
  if (pointer != nullptr) {
    device().synchronise();
    memory().release(reinterpret_cast<Address>(pointer));
  }
}

void* in_symbol(const void* symbol, std::size_t offset) {
  return std::bit_cast<void*>(device().variable(symbol) + offset);
}

/// All streams share the one queue, so streams and events need no state.
template <class Handle>
Handle any_handle() {
  return reinterpret_cast<Handle>(&device());
}

struct Configuration {
  dim3 grid;
  dim3 block;
  std::size_t shared_bytes;
  cudaStream_t stream;
};

thread_local Configuration configuration;

}  // namespace
}  // namespace emulator

using namespace emulator;

// The names of these functions and of their parameters are CUDA's to choose.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
#pragma GCC visibility push(default)
extern "C" {

void** __cudaRegisterFatBinary(void* wrapper) { return static_cast<void**>(wrapper); }
void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}
char __cudaInitModule(void**) { return 1; }

void __cudaRegisterFunction(void** wrapper, const char* host, char*, const char* name, int, uint3*,
                            uint3*, dim3*, dim3*, int*) {
  device().register_kernel(wrapper, host, name);
}

void __cudaRegisterVar(void** wrapper, char* host, char*, const char* name, int, size_t, int, int) {
  device().register_variable(wrapper, host, name);
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared, cudaStream_t stream) {
  configuration = {grid, block, shared, stream};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* shared, void* stream) {
  *grid = configuration.grid;
  *block = configuration.block;
  *shared = configuration.shared_bytes;
  *static_cast<cudaStream_t*>(stream) = configuration.stream;
  return cudaSuccess;
}

cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* host) {
  *kernel = static_cast<cudaKernel_t>(const_cast<void*>(host));
  return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void* host, dim3 grid, dim3 block, void** arguments,
                             size_t shared, cudaStream_t) {
  return call([&] {
    device().launch(host, {grid.x, grid.y, grid.z}, {block.x, block.y, block.z}, arguments, shared);
  });
}

cudaError_t __cudaLaunchKernel(cudaKernel_t kernel, dim3 grid, dim3 block, void** arguments,
                               size_t shared, cudaStream_t stream) {
  return cudaLaunchKernel(kernel, grid, block, arguments, shared, stream);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* host) {
  return call([&] {
    const Kernel& kernel = device().kernel(host);
    *attributes = attributes_of(kernel);
    return kernel.architecture <= settings().capability ? cudaSuccess
                                                        : cudaErrorNoKernelImageForDevice;
  });
}

cudaError_t cudaFuncSetCacheConfig(const void* host, cudaFuncCache) {
  return call([&] { device().kernel(host); });
}

cudaError_t cudaDeviceSetCacheConfig(cudaFuncCache) {
  return call([] {});
}

cudaError_t cudaGetDeviceCount(int* count) {
  return query([&] { *count = settings().devices; });
}

cudaError_t cudaSetDevice(int number) {
  return query([&] {
    device().number = exists(number) ? number : device().number;
    return exists(number) ? make_context() : cudaErrorInvalidDevice;
  });
}

cudaError_t cudaGetDevice(int* number) {
  return query([&] { *number = device().number; });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int number) {
  return query([&] {
    *properties = device_properties();
    return exists(number) ? cudaSuccess : cudaErrorInvalidDevice;
  });
}

cudaError_t cudaGetLastError() {
  const std::lock_guard lock(device().mutex);
  return std::exchange(device().last_error, cudaSuccess);
}

const char* cudaGetErrorString(cudaError_t status) {
  static const auto* const texts = new std::map<cudaError_t, const char*>{
      {cudaSuccess, "no error"},
      {cudaErrorMemoryAllocation, "out of memory"},
      {cudaErrorInvalidDevice, "invalid device ordinal"},
      {cudaErrorDevicesUnavailable, "the device is busy or unavailable"},
      {cudaErrorCudartUnloading, "driver shutting down"},
      {cudaErrorNoKernelImageForDevice, "no kernel image for the device"}};
  return texts->contains(status) ? texts->at(status) : "unknown error";
}

const char* cudaGetErrorName(cudaError_t status) { return cudaGetErrorString(status); }

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  return call([&] {
    *total = settings().memory_bytes;
    *free = *total - memory().used_bytes();
  });
}

cudaError_t cudaMalloc(void** pointer, size_t bytes) {
  return call([&] { return allocate(pointer, Region::Kind::device, bytes); });
}

cudaError_t cudaMallocManaged(void** pointer, size_t bytes, unsigned) {
  return call([&] { return allocate(pointer, Region::Kind::managed, bytes); });
}

cudaError_t cudaHostAlloc(void** pointer, size_t bytes, unsigned) {
  return call([&] { return allocate(pointer, Region::Kind::pinned, bytes); });
}

cudaError_t cudaMallocHost(void** pointer, size_t bytes) {
  return cudaHostAlloc(pointer, bytes, 0);
}

cudaError_t cudaFree(void* pointer) {
  return call([&] { release(pointer); });
}

cudaError_t cudaFreeHost(void* pointer) {
  return call([&] { release(pointer); });
}

cudaError_t cudaMemcpy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind) {
  return call([&] { device().copy(to, from, bytes, kind, false); });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t) {
  return call([&] { device().copy(to, from, bytes, kind, true); });
}

cudaError_t cudaMemcpyToSymbol(const void* symbol, const void* from, size_t bytes, size_t offset,
                               cudaMemcpyKind kind) {
  return call([&] { device().copy(in_symbol(symbol, offset), from, bytes, kind, false); });
}

cudaError_t cudaMemcpyToSymbolAsync(const void* symbol, const void* from, size_t bytes,
                                    size_t offset, cudaMemcpyKind kind, cudaStream_t) {
  return call([&] { device().copy(in_symbol(symbol, offset), from, bytes, kind, true); });
}

cudaError_t cudaMemset(void* to, int value, size_t bytes) {
  return call([&] { device().fill(to, value, bytes); });
}

cudaError_t cudaMemsetAsync(void* to, int value, size_t bytes, cudaStream_t) {
  return call([&] { device().fill(to, value, bytes); });
}

cudaError_t cudaDeviceSynchronize() {
  return call([] { device().synchronise(); });
}

cudaError_t cudaStreamCreate(cudaStream_t* stream) {
  return call([&] { *stream = any_handle<cudaStream_t>(); });
}

cudaError_t cudaStreamDestroy(cudaStream_t) {
  return call([] {});
}

cudaError_t cudaStreamSynchronize(cudaStream_t) {
  return call([] { device().synchronise(); });
}

cudaError_t cudaEventCreate(cudaEvent_t* event) {
  return call([&] { *event = any_handle<cudaEvent_t>(); });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned) {
  return cudaEventCreate(event);
}

cudaError_t cudaEventDestroy(cudaEvent_t) {
  return call([] {});
}

cudaError_t cudaEventRecord(cudaEvent_t, cudaStream_t) {
  return call([] {});
}

cudaError_t cudaEventSynchronize(cudaEvent_t) {
  return call([] { device().synchronise(); });
}

// Kokkos links against these, and calls them only for textures and managed memory.

cudaChannelFormatDesc cudaCreateChannelDesc(int, int, int, int, cudaChannelFormatKind) {
  fault(__func__, " is not supported");
}

cudaError_t cudaCreateTextureObject(cudaTextureObject_t*, const cudaResourceDesc*,
                                    const cudaTextureDesc*, const cudaResourceViewDesc*) {
  fault(__func__, " is not supported");
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes*, const void*) {
  fault(__func__, " is not supported");
}

cudaError_t cudaMemPrefetchAsync(const void*, size_t, cudaMemLocation, unsigned, cudaStream_t) {
  fault(__func__, " is not supported");
}

void cuda_emulator_add_switches(const char* switches) {
  const std::lock_guard lock(device().mutex);
  device().synchronise();
  add_switches(switches);
}

void* cuda_emulator_expose(const void* pointer, std::size_t bytes, bool to_write) {
  const std::lock_guard lock(device().mutex);
  return Device::expose(pointer, bytes, to_write);
}

}  // extern "C"
#pragma GCC visibility pop
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
