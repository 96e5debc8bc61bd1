// Carries the arrays of the ranks' engines to and from rank 0, as those of one engine.
#pragma once

#include "ranks/share.hpp"

namespace thalweg {

class SharedState final : public StateWriter, public StateReader {
public:
  /// Only rank 0 has a writer, or a reader.
  SharedState(const Share& share, Ranks& ranks, StateWriter* writer, StateReader* reader)
      : share_(share), ranks_(ranks), writer_(writer), reader_(reader) {}

  // An engine gives and takes each array in one piece.
  void write(const StateArray& array, std::int64_t first, std::int64_t count,
             const void* items) override;
  void read(const StateArray& array, std::int64_t first, std::int64_t count, void* items) override;
  bool has(const std::string& name) override;

private:
  /// Null for an array that is not divided.
  const Numbering* numbering_of(const StateArray& array) const;

  const Share& share_;
  Ranks& ranks_;
  StateWriter* writer_;
  StateReader* reader_;
};

}  // namespace thalweg
