#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// From the numbers that a file gives its nodes, in any order and with gaps, to their places in it.
/// `Source` has a fail(cause) that names the line.
template <class Source>
class NodeNumbers {
public:
  explicit NodeNumbers(const Source& source) : source_(source) {}

  /// Numbers usually count up from 1, and then need no table.
  void add(std::int64_t number) {
    const Index node = added_++;
    if (number == node + 1 && counted_ == node) {
      ++counted_;
    } else if ((number >= 1 && number <= counted_) || !others_.emplace(number, node).second) {
      source_.fail("node " + std::to_string(number) + " is defined twice");
    }
  }

  Index operator()(std::int64_t number, const std::string& user = "an element") const {
    if (number >= 1 && number <= counted_) {
      return static_cast<Index>(number - 1);
    }
    const auto found = others_.find(number);
    if (found == others_.end()) {
      source_.fail(user + " uses node " + std::to_string(number) + ", which is not defined");
    }
    return found->second;
  }

private:
  const Source& source_;
  Index added_ = 0;
  Index counted_ = 0;
  std::unordered_map<std::int64_t, Index> others_;
};

}  // namespace thalweg
