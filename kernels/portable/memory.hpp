// Device memory: who owns it, and the only ways between it and the host.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "portable/kokkos.hpp"
#include "thalweg/errors.hpp"

namespace thalweg::kernels {

#ifdef THALWEG_CHECKED
/// A CPU lets the host touch "device" memory. The checked build knows who is asking.
inline thread_local bool inside_kernel = false;  // NOLINT(*-avoid-non-const-global-variables)
#endif

/// An array on the device, for kernels alone to read and write. The Kokkos view that owns it is in
/// DeviceMemory: a view for each type of item would take much of the time of a build.
template <class Item>
struct Buffer {
  Item* items = nullptr;
  std::size_t length = 0;

  THALWEG_INLINE Item& operator[](std::size_t index) const {
#ifdef THALWEG_CHECKED
    if (!inside_kernel || index >= length) {
      std::fputs(inside_kernel ? "Out of bounds\n" : "The host touched device memory\n", stderr);
      std::abort();
    }
#endif
    return items[index];
  }
  Buffer part(std::size_t first, std::size_t count) const { return {items + first, count}; }
  THALWEG_INLINE Item* begin() const { return items; }
  THALWEG_INLINE Item* end() const { return items + length; }
  THALWEG_INLINE std::size_t size() const { return length; }
  THALWEG_INLINE bool empty() const { return size() == 0; }
  std::size_t bytes() const { return size() * sizeof(Item); }
};

/// Owns a domain's buffers. Out of memory, it goes on counting, so the error can give the total.
class DeviceMemory {
public:
  explicit DeviceMemory(std::size_t free_bytes) : free_bytes_(free_bytes) {}

  /// Zeroed. Call require_enough() before using it.
  template <class Item>
  Buffer<Item> allocate(const std::string& label, std::size_t count) {
    const std::size_t bytes = count * sizeof(Item);
    needed_bytes_ += bytes;
    exhausted_ = exhausted_ || needed_bytes_ > free_bytes_;
    if (exhausted_ || count == 0) {
      return {};
    }
    try {
      owned_.emplace_back(Kokkos::view_alloc(Kokkos::WithoutInitializing, label),
                          (bytes + sizeof(Word) - 1) / sizeof(Word));
      clear(owned_.back());
    } catch (const std::exception&) {
      exhausted_ = true;
      return {};
    }
    return {reinterpret_cast<Item*>(owned_.back().data()), count};
  }

  std::size_t bytes() const { return needed_bytes_; }

  void require_enough(const std::string& device_name) const {
    if (exhausted_) {
      const auto megabytes = [](std::size_t bytes) { return std::to_string(bytes / 1000000); };
      throw RunError("out of memory on " + device_name + ": this case needs " +
                     megabytes(needed_bytes_ + 999999) + " MB there, and " +
                     megabytes(free_bytes_) +
                     " MB are free. Single precision (scheme.precision) needs about half.");
    }
  }

private:
  using Word = std::uint32_t;

  /// On a CPU, pages are zeroed by giving them back, so ground that stays dry never takes them up.
  /// They are huge ones: kernels walk a dozen arrays at once, and would wait on the page tables.
  static void clear(const Kokkos::View<Word*, MemorySpace>& words) {
    constexpr std::size_t huge_page = std::size_t{1} << 21U;
    void* pages = words.data();
    std::size_t bytes = words.size() * sizeof(Word);
    if (!device_form && std::align(huge_page, huge_page, pages, bytes) != nullptr) {
      bytes -= bytes % huge_page;
      madvise(pages, bytes, MADV_HUGEPAGE);
      if (madvise(pages, bytes, MADV_DONTNEED) == 0) {
        std::fill(words.data(), static_cast<Word*>(pages), 0);
        std::fill(static_cast<Word*>(pages) + bytes / sizeof(Word), words.data() + words.size(), 0);
        return;
      }
    }
    Kokkos::deep_copy(words, 0);
  }

  std::vector<Kokkos::View<Word*, MemorySpace>> owned_;
  std::size_t free_bytes_;
  std::size_t needed_bytes_ = 0;
  bool exhausted_ = false;
};

/// As bytes, so that Kokkos compiles one copy routine and not one for each type.
template <class To, class From>
void copy_bytes(void* to, const void* from, std::size_t count) {
  Kokkos::deep_copy(Kokkos::View<char*, To, Kokkos::MemoryUnmanaged>(static_cast<char*>(to), count),
                    Kokkos::View<const char*, From, Kokkos::MemoryUnmanaged>(
                        static_cast<const char*>(from), count));
}

template <class Item>
void upload(const Buffer<Item>& buffer, const std::vector<Item>& items) {
  if (items.size() != buffer.size()) {
    throw std::logic_error("an upload does not fit its buffer");
  }
  copy_bytes<MemorySpace, Kokkos::HostSpace>(buffer.items, items.data(),
                                             items.size() * sizeof(Item));
}

/// Calls `fill` with a pointer to as many zeroed items as the buffer has, and stores them there.
template <class Item, class Fill>
void fill_from_host(const Buffer<Item>& buffer, const Fill& fill) {
  if constexpr (device_form) {
    std::vector<Item> mirror(buffer.size());
    fill(mirror.data());
    upload(buffer, mirror);
  } else {
    fill(buffer.items);
  }
}

/// Copies the first `count` items. Waits for the device.
template <class Item>
void download(const Buffer<Item>& buffer, Item* items, std::size_t count) {
  copy_bytes<Kokkos::HostSpace, MemorySpace>(items, buffer.items, count * sizeof(Item));
}

template <class Item>
std::vector<Item> download(const Buffer<Item>& buffer, std::size_t count) {
  std::vector<Item> items(count);
  download(buffer, items.data(), count);
  return items;
}

/// Calls `read` with a pointer to the buffer's items.
template <class Item, class Read>
void read_on_host(const Buffer<Item>& buffer, const Read& read) {
  if constexpr (device_form) {
    read(download(buffer, buffer.size()).data());
  } else {
    read(buffer.items);
  }
}

template <class Item>
Item download_first(const Buffer<Item>& buffer) {
  Item item{};
  download(buffer, &item, 1);
  return item;
}

}  // namespace thalweg::kernels
