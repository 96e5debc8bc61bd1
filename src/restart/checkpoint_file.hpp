// checkpoint.h5 as a store of named arrays, each with a checksum.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "restart/hdf5_handle.hpp"
#include "thalweg/state.hpp"

namespace thalweg {

inline constexpr std::int64_t checkpoint_format = 1;

/// Failures throw RunError.
class CheckpointWriter final : public StateWriter {
public:
  CheckpointWriter(std::filesystem::path path, const std::string& case_text);

  void write(const StateArray& array, std::int64_t first, std::int64_t count,
             const void* items) override;

  template <class Number>
  void put(const std::string& name, const std::vector<Number>& numbers) {
    write(StateArray::of<Number>(name, numbers.size()), 0, std::ssize(numbers), numbers.data());
  }

  void close();

private:
  void require(bool done) const;
  void create(const StateArray& array);
  void annotate(hid_t object, const char* name, hid_t type, const void* value) const;

  std::filesystem::path path_;
  Hdf5Handle file_;
  Hdf5Handle dataset_;
  std::uint64_t checksum_ = 0;
};

/// Failures throw InputError, and so does a format that is newer than this version's.
class CheckpointReader final : public StateReader {
public:
  explicit CheckpointReader(std::filesystem::path path);

  void read(const StateArray& array, std::int64_t first, std::int64_t count, void* items) override;

  /// An array, or a group of them.
  bool has(const std::string& name) override;

  template <class Number>
  std::vector<Number> get(const std::string& name) {
    std::vector<Number> numbers(length(name));
    read(StateArray::of<Number>(name, numbers.size()), 0, std::ssize(numbers), numbers.data());
    return numbers;
  }

  template <class Number>
  Number get_one(const std::string& name) {
    Number number{};
    read(StateArray::of<Number>(name, 1), 0, 1, &number);
    return number;
  }

private:
  void require(bool sound, const std::string& what) const;
  std::int64_t length(const std::string& name) const;

  std::filesystem::path path_;
  Hdf5Handle file_;
  Hdf5Handle dataset_;
  std::uint64_t checksum_ = 0;
};

}  // namespace thalweg
