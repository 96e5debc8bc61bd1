// Checkpoints hold numbers that are made with these, so they may never change.
#pragma once

#include <cstdint>
#include <string_view>

namespace thalweg {

/// Mixes the bits of the two, by the finaliser of SplitMix64 (Steele, Lea and Flood 2014).
inline std::uint64_t scramble(std::uint64_t bits, std::uint64_t position) {
  bits += 0x9E3779B97F4A7C15U * (position + 1);
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31U);
}

inline std::uint64_t scramble(std::string_view text) {
  std::uint64_t bits = 0;
  for (const char letter : text) {
    bits = scramble(bits, static_cast<unsigned char>(letter));
  }
  return bits;
}

}  // namespace thalweg
