// Device memory: who owns it, and the only ways between it and the host.
#pragma once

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
  THALWEG_INLINE Buffer part(std::size_t first, std::size_t count) const {
    return {items + first, count};
  }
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
    void* const items = allocate_bytes(label, count * sizeof(Item));
    return {static_cast<Item*>(items), items != nullptr ? count : 0};
  }

  std::size_t bytes() const { return needed_bytes_; }
  void require_enough(const std::string& device_name) const;

private:
  /// Null if there are none, or too many.
  void* allocate_bytes(const std::string& label, std::size_t bytes);

  std::vector<std::shared_ptr<void>> owned_;  ///< Kokkos views.
  std::size_t free_bytes_;
  std::size_t needed_bytes_ = 0;
  bool exhausted_ = false;
};

void copy_to_device(void* to, const void* from, std::size_t bytes);
void copy_to_host(void* to, const void* from, std::size_t bytes);

template <class Item>
void upload(const Buffer<Item>& buffer, const std::vector<Item>& items) {
  if (items.size() != buffer.size()) {
    throw std::logic_error("an upload does not fit its buffer");
  }
  copy_to_device(buffer.items, items.data(), items.size() * sizeof(Item));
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
  copy_to_host(items, buffer.items, count * sizeof(Item));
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
