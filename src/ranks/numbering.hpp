// Which of the whole model's cells, open sides, crossings or gauges a rank has. It keeps their
// order.
#pragma once

#include "ranks/ranks.hpp"

namespace thalweg {

class Numbering {
public:
  /// Items that follow one another both here and in the whole.
  struct Span {
    Index whole;
    Index local;
    Index count;
    int owner;
  };

  /// Of the first item in the whole, their count, and the items.
  using PieceHandler = std::function<void(std::int64_t, std::int64_t, void*)>;

  /// Items must be added in their order.
  void add(Index whole, Index count, int owner);

  /// `none` if the rank does not have it.
  Index local(Index whole) const;
  Index whole(Index local) const;
  int owner(Index local) const { return span_of(local).owner; }

  const std::vector<Span>& spans() const { return spans_; }
  Index size() const { return spans_.empty() ? 0 : spans_.back().local + spans_.back().count; }

  /// Rank 0 gets the whole array piece by piece, each item from its owner. One that is empty comes
  /// as one piece too.
  void gather(Ranks& ranks, const void* items, std::size_t item_bytes,
              const PieceHandler& use) const;
  /// The same in one piece. The other ranks get nothing.
  std::vector<double> gather(Ranks& ranks, const std::vector<double>& values) const;

  /// Rank 0 gives the whole array piece by piece, and each rank takes what it has.
  void scatter(Ranks& ranks, void* items, std::size_t item_bytes, const PieceHandler& fill) const;

  Index whole_size = 0;

private:
  const Span& span_of(Index local) const;

  /// Calls `visit(first, count)` for each piece.
  template <class Visit>
  void for_pieces(const Visit& visit) const;

  /// Calls `visit(span)` for the spans, cut to a piece.
  template <class Visit>
  void for_spans_in(std::int64_t first, std::int64_t count, const Visit& visit) const;

  std::vector<Span> spans_;
};

}  // namespace thalweg
