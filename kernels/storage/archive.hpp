// Saves a domain's state or restores it. One list of its arrays serves both ways, so the two cannot
// drift apart. The names are part of the checkpoint's format. Host code.
#pragma once

#include <cstring>
#include <initializer_list>
#include <type_traits>

#include "storage/placement.hpp"
#include "thalweg/state.hpp"

namespace thalweg::kernels {

class Archive {
public:
  using Per = StateArray::Per;

  /// It has either a writer or a reader. All its names get the `prefix`.
  Archive(const Placement& placement, Index cell_count, std::string prefix, StateWriter* writer,
          StateReader* reader)
      : placement_(placement),
        cell_count_(cell_count),
        prefix_(std::move(prefix)),
        writer_(writer),
        reader_(reader) {}

  bool restoring() const { return reader_ != nullptr; }

  /// Whether it is restoring a state from before that array was added.
  bool lacks(const std::string& name) const { return restoring() && !reader_->has(prefix_ + name); }

  template <class Number>
  void numbers(const std::string& name, Per per, Number* items, std::size_t count) const {
    const StateArray array = StateArray::of<Number>(prefix_ + name, count, per);
    if (restoring()) {
      reader_->read(array, 0, array.length, items);
    } else {
      writer_->write(array, 0, array.length, items);
    }
  }

  template <class Number>
  void number(const std::string& name, Number& value, Per per = Per::run) const {
    numbers(name, per, &value, 1);
  }

  /// Calls `use` with a pointer to the buffer's items, which it may change if it is restoring.
  template <class Item, class Use>
  void on_host(const Buffer<Item>& buffer, const Use& use) const {
    if constexpr (device_form) {
      std::vector<Item> mirror = download(buffer, buffer.size());
      use(mirror.data());
      if (restoring()) {
        upload(buffer, mirror);
      }
    } else {
      use(buffer.items);
    }
  }

  /// A whole buffer, in its own order.
  void all(const std::string& name, Per per, const Buffer<double>& buffer) const {
    on_host(buffer, [&](double* items) { numbers(name, per, items, buffer.size()); });
  }

  /// A number per cell, which `get(place)` gives and `set(place, number)` takes.
  template <class Get, class Set>
  void cells(const std::string& name, const Get& get, const Set& set) const {
    std::vector<std::decay_t<decltype(get(0))>> values(cell_count_);
    if (!restoring()) {
      placement_.for_cells([&](Index cell, Index place) { values[cell] = get(place); });
    }
    numbers(name, Per::cell, values.data(), values.size());
    if (restoring()) {
      placement_.for_cells([&](Index cell, Index place) { set(place, values[cell]); });
    }
  }

  /// The same, where `at(place)` is a reference to it.
  template <class At>
  void cells(const std::string& name, const At& at) const {
    cells(name, at, [&](Index place, auto value) { put(at(place), value); });
  }

  /// Nothing, if the buffer is empty.
  template <class Number>
  void column(const std::string& name, const Buffer<Number>& buffer) const {
    if (!buffer.empty()) {
      on_host(buffer, [&](Number* items) {
        cells(name, [&](Index place) -> Number& { return items[place]; });
      });
    }
  }

  /// A name for each of the pointers into an item that `members_of(item)` gives.
  template <class Item, class Members>
  void members(std::initializer_list<const char*> names, const Buffer<Item>& buffer,
               const Members& members_of) const {
    on_host(buffer, [&](Item* items) {
      std::size_t number = 0;
      for (const char* name : names) {
        cells(
            name, [&](Index place) -> auto& { return *members_of(items[place])[number]; });
        ++number;
      }
    });
  }

  /// Leaves alone what is right already, so that memory for dry ground stays untouched.
  template <class Number>
  static void put(Number& stored, Number value) {
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the sign of a zero counts.
    if (std::memcmp(&stored, &value, sizeof(Number)) != 0) {
      stored = value;
    }
  }

private:
  const Placement& placement_;
  Index cell_count_;
  std::string prefix_;
  StateWriter* writer_;
  StateReader* reader_;
};

}  // namespace thalweg::kernels
