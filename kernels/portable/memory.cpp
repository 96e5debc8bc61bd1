#include "portable/memory.hpp"

#include <sys/mman.h>

#include <algorithm>

namespace thalweg::kernels {
namespace {

using Words = Kokkos::View<std::uint32_t*, MemorySpace>;

/// On a CPU, pages are zeroed by giving them back, so ground that stays dry never takes them up.
/// They are huge ones: kernels walk a dozen arrays at once, and would wait on the page tables.
void clear(const Words& words) {
  constexpr std::size_t huge_page = std::size_t{1} << 21U;
  char* const first = reinterpret_cast<char*>(words.data());
  const std::size_t all = words.size() * sizeof(std::uint32_t);
  void* pages = first;
  std::size_t bytes = all;
  if (!device_form && std::align(huge_page, huge_page, pages, bytes) != nullptr) {
    bytes -= bytes % huge_page;
    madvise(pages, bytes, MADV_HUGEPAGE);
    if (madvise(pages, bytes, MADV_DONTNEED) == 0) {
      std::fill(first, static_cast<char*>(pages), 0);
      std::fill(static_cast<char*>(pages) + bytes, first + all, 0);
      return;
    }
  }
  Kokkos::deep_copy(words, 0);
}

template <class To, class From>
void copy_bytes(void* to, const void* from, std::size_t count) {
  Kokkos::deep_copy(Kokkos::View<char*, To, Kokkos::MemoryUnmanaged>(static_cast<char*>(to), count),
                    Kokkos::View<const char*, From, Kokkos::MemoryUnmanaged>(
                        static_cast<const char*>(from), count));
}

}  // namespace

void* DeviceMemory::allocate_bytes(const std::string& label, std::size_t bytes) {
  needed_bytes_ += bytes;
  exhausted_ = exhausted_ || needed_bytes_ > free_bytes_;
  if (exhausted_ || bytes == 0) {
    return nullptr;
  }
  try {
    const auto words =
        std::make_shared<Words>(Kokkos::view_alloc(Kokkos::WithoutInitializing, label),
                                (bytes + sizeof(std::uint32_t) - 1) / sizeof(std::uint32_t));
    clear(*words);
    owned_.push_back(words);
    return words->data();
  } catch (const std::exception&) {
    exhausted_ = true;
    return nullptr;
  }
}

void DeviceMemory::require_enough(const std::string& device_name) const {
  if (exhausted_) {
    const auto megabytes = [](std::size_t bytes) { return std::to_string(bytes / 1000000); };
    throw RunError("out of memory on " + device_name + ": this case needs " +
                   megabytes(needed_bytes_ + 999999) + " MB there, and " + megabytes(free_bytes_) +
                   " MB are free. Single precision (scheme.precision) needs about half.");
  }
}

void copy_to_device(void* to, const void* from, std::size_t bytes) {
  copy_bytes<MemorySpace, Kokkos::HostSpace>(to, from, bytes);
}

void copy_to_host(void* to, const void* from, std::size_t bytes) {
  copy_bytes<Kokkos::HostSpace, MemorySpace>(to, from, bytes);
}

}  // namespace thalweg::kernels
