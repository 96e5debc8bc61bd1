// What differs between back ends and between Kokkos 3.4 and its successors.
#pragma once

#include <Kokkos_Core.hpp>
#include <cstdlib>
#include <type_traits>

// On a CPU each hot loop is flattened as a whole, which GCC does not do through a function whose
// inlining is forced. THALWEG_APART keeps long and rare code out of such a loop.
#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP)
#define THALWEG_ON_GPU
#define THALWEG_INLINE KOKKOS_FORCEINLINE_FUNCTION
#define THALWEG_FORCED KOKKOS_FORCEINLINE_FUNCTION
#define THALWEG_APART KOKKOS_INLINE_FUNCTION
#else
#define THALWEG_INLINE inline
#define THALWEG_FORCED __attribute__((always_inline)) inline
#define THALWEG_APART __attribute__((noinline))
#endif

// Loops over a cell's sides must unroll for their arrays to stay in registers.
#if defined(__CUDA_ARCH__) || defined(__clang__)
#define THALWEG_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__)
#define THALWEG_UNROLL
#else
#define THALWEG_UNROLL _Pragma("GCC unroll 16")
#endif

// THALWEG_DEVICE_FORM gives the kernels a GPU's shape: scalar values, a thread per cell, and
// memory that the host reaches only by copies. The tests also compile that shape for the CPU.
#if defined(THALWEG_ON_GPU) || defined(THALWEG_CHECKED)
#define THALWEG_DEVICE_FORM
#endif

namespace thalweg::kernels {

#ifdef THALWEG_DEVICE_FORM
inline constexpr bool device_form = true;
#else
inline constexpr bool device_form = false;
#endif

/// The threads of a GPU that run in step. The tests' form on the CPU stands in for AMD's.
#ifdef KOKKOS_ENABLE_CUDA
inline constexpr int wavefront_width = 32;
#else
inline constexpr int wavefront_width = 64;
#endif

/// Without a bound, HIP compiles for blocks of 1024 threads. That leaves a thread 64 registers on
/// gfx908, and the rest of a kernel's numbers would spill to memory.
#ifdef KOKKOS_ENABLE_HIP
using BlockBounds = Kokkos::LaunchBounds<4 * wavefront_width, 1>;
#else
using BlockBounds = Kokkos::LaunchBounds<>;
#endif

using ExecutionSpace = Kokkos::DefaultExecutionSpace;
using MemorySpace = ExecutionSpace::memory_space;
using Kokkos::Array;

/// `threads` may be 0 for the default. Kokkos stays up until the process ends.
inline void start_kokkos(int threads, int device) {
  if (Kokkos::is_initialized()) {
    return;
  }
#if KOKKOS_VERSION >= 30700
  Kokkos::InitializationSettings settings;
  settings.set_disable_warnings(true).set_device_id(device);
  if (threads > 0) {
    settings.set_num_threads(threads);
  }
#else
  Kokkos::InitArguments settings;
  settings.disable_warnings = true;
  settings.device_id = device;
  settings.num_threads = threads > 0 ? threads : -1;
#endif
  Kokkos::initialize(settings);
  // Registered after the GPU runtime's own handler, so that it runs before it.
  std::atexit([] { Kokkos::finalize(); });
}

inline int host_threads() { return Kokkos::DefaultHostExecutionSpace().concurrency(); }

}  // namespace thalweg::kernels
