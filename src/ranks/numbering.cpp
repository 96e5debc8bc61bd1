#include "ranks/numbering.hpp"

#include <algorithm>
#include <cstring>

namespace thalweg {

void Numbering::add(Index whole, Index count, int owner) {
  if (spans_.empty() || spans_.back().owner != owner ||
      spans_.back().whole + spans_.back().count != whole) {
    spans_.push_back({whole, size(), 0, owner});
  }
  spans_.back().count += count;
}

Index Numbering::local(Index whole) const {
  const auto span = std::partition_point(spans_.begin(), spans_.end(), [&](const Span& one) {
    return one.whole + one.count <= whole;
  });
  return span != spans_.end() && span->whole <= whole ? span->local + (whole - span->whole) : none;
}

const Numbering::Span& Numbering::span_of(Index local) const {
  return *std::partition_point(spans_.begin(), spans_.end(),
                               [&](const Span& one) { return one.local + one.count <= local; });
}

Index Numbering::whole(Index local) const {
  const Span& span = span_of(local);
  return span.whole + (local - span.local);
}

template <class Visit>
void Numbering::for_pieces(const Visit& visit) const {
  constexpr std::int64_t piece = 1 << 17;
  for (std::int64_t first = 0; first == 0 || first < whole_size; first += piece) {
    visit(first, std::min(piece, whole_size - first));
  }
}

template <class Visit>
void Numbering::for_spans_in(std::int64_t first, std::int64_t count, const Visit& visit) const {
  auto span = std::partition_point(spans_.begin(), spans_.end(),
                                   [&](const Span& one) { return one.whole + one.count <= first; });
  for (; span != spans_.end() && span->whole < first + count; ++span) {
    const auto begin = static_cast<Index>(std::max<std::int64_t>(span->whole, first));
    const auto end =
        static_cast<Index>(std::min<std::int64_t>(span->whole + span->count, first + count));
    visit(Span{begin, span->local + (begin - span->whole), end - begin, span->owner});
  }
}

void Numbering::gather(Ranks& ranks, const void* items, std::size_t item_bytes,
                       const PieceHandler& use) const {
  std::vector<std::uint64_t> words;
  for_pieces([&](std::int64_t first, std::int64_t count) {
    words.assign(count * item_bytes / sizeof(std::uint64_t) + 1, 0);
    for_spans_in(first, count, [&](const Span& span) {
      if (span.owner == ranks.rank()) {
        std::memcpy(reinterpret_cast<char*>(words.data()) + (span.whole - first) * item_bytes,
                    static_cast<const char*>(items) + span.local * item_bytes,
                    span.count * item_bytes);
      }
    });
    ranks.merge(words);
    if (ranks.leads()) {
      use(first, count, words.data());
    }
  });
}

std::vector<double> Numbering::gather(Ranks& ranks, const std::vector<double>& values) const {
  std::vector<double> all;
  gather(ranks, values.data(), sizeof(double), [&](std::int64_t, std::int64_t count, void* piece) {
    std::copy_n(static_cast<const double*>(piece), count, std::back_inserter(all));
  });
  return all;
}

void Numbering::scatter(Ranks& ranks, void* items, std::size_t item_bytes,
                        const PieceHandler& fill) const {
  std::vector<char> bytes;
  for_pieces([&](std::int64_t first, std::int64_t count) {
    bytes.resize(count * item_bytes);
    if (ranks.leads()) {
      fill(first, count, bytes.data());
    }
    ranks.broadcast(bytes.data(), bytes.size());
    for_spans_in(first, count, [&](const Span& span) {
      std::memcpy(static_cast<char*>(items) + span.local * item_bytes,
                  bytes.data() + (span.whole - first) * item_bytes, span.count * item_bytes);
    });
  });
}

}  // namespace thalweg
