// The device as the host sees it: registered code, and one queue that runs as late as CUDA allows.
#pragma once

#include <driver_types.h>

#include <deque>
#include <functional>
#include <memory>
#include <mutex>

#include "image.hpp"

namespace emulator {

class Device {
public:
  /// `wrapper` stands for the object file, and `host` is the address that the host knows.
  void register_kernel(const void* wrapper, const void* host, const char* name);
  void register_variable(const void* wrapper, const void* host, const char* name);
  Kernel& kernel(const void* host);
  Address variable(const void* host);

  void launch(const void* host, const Triple& grid, const Triple& block, void** arguments,
              std::size_t shared_bytes);
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, bool asynchronous);
  void fill(void* to, int value, std::size_t bytes);

  /// Runs all that is queued.
  void synchronise();

  /// Where the host finds these bytes now. It does not wait for the queue.
  static void* expose(const void* pointer, std::size_t bytes, bool to_write);

  void write_counts() const;
  void write_coverage() const;

  std::mutex mutex;
  std::map<std::string, std::uint64_t> calls;
  cudaError_t last_error = cudaSuccess;
  int number = 0;  ///< Of the current device. All share one memory and one queue.
  bool has_shut_down = false;

private:
  struct Symbol {
    const void* wrapper;
    std::string name;
    bool is_kernel = false;
    bool was_launched = false;
  };

  Image& image(const void* wrapper);

  std::map<const void*, Symbol> symbols_;
  std::map<const void*, Image> images_;
  std::deque<std::function<void()>> queue_;
};

Device& device();

}  // namespace emulator
